// Bundles the peers' apps for production into OUT/peers/APP/PEER/main.js, and the probes into OUT/probes.
// It runs as a process of its own, because what it imports is installed only for the benchmark.

import { transformAsync } from "@babel/core";
import { build, type Plugin } from "esbuild";
import { readFile } from "node:fs/promises";
import path from "node:path";

const out = process.argv[2]!;

/** Solid's JSX needs Solid's own compiler. Types are left for esbuild to strip. */
const solid: Plugin = {
  name: "solid",
  setup(bundler) {
    bundler.onLoad({ filter: /solid\.tsx$/ }, async ({ path: filename }) => {
      const compiled = await transformAsync(await readFile(filename, "utf8"), {
        filename,
        cwd: import.meta.dirname,
        presets: [["babel-preset-solid", { omitNestedClosingTags: true }]],
        parserOpts: { plugins: ["jsx", "typescript"] },
      });
      return { contents: compiled!.code!, loader: "ts" };
    });
  },
};

await build({
  absWorkingDir: import.meta.dirname,
  entryPoints: [
    "table/plain.ts",
    "table/solid.tsx",
    "table/react.tsx",
    "report/solid.tsx",
    "report/tanstack.ts",
    "machines/solid.tsx",
    "typeahead/plain.ts",
    "flights/*.ts",
    "sales/*.ts",
  ],
  entryNames: "[dir]/[name]/main",
  outdir: path.join(out, "peers"),
  bundle: true,
  format: "esm",
  minify: true,
  define: { "process.env.NODE_ENV": '"production"' },
  loader: { ".wasm": "file" },
  plugins: [solid],
});

await build({
  absWorkingDir: import.meta.dirname,
  entryPoints: ["../probes/*.ts"],
  outdir: path.join(out, "probes"),
  bundle: true,
  globalName: "probe",
  footer: { js: "globalThis.probe = probe;" },
});
