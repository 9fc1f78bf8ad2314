import { defineConfig } from "@playwright/test";
import type { Engine } from "./browsers/programs.ts";
import { launchOptions } from "./harness/browser.ts";
import type { Options } from "./harness/index.ts";

// Workers inherit this, so that runs at the same time keep out of each other's results.
process.env.ROWAN_RUN ??= String(process.pid);

export default defineConfig<Options, { engine: Engine }>({
  testDir: "tests",
  outputDir: `test-results/${process.env.ROWAN_RUN}`,
  globalSetup: "./harness/setup.ts",
  fullyParallel: true,
  workers: "100%",
  forbidOnly: Boolean(process.env.CI),
  reporter: "dot",
  timeout: 60_000,
  expect: { timeout: 10_000 },
  use: { launchOptions: launchOptions(), actionTimeout: 10_000 },
  projects: [
    { name: "batched", use: { applier: "batched" } },
    // Tests tagged @once do not depend on the way in which DOM ops are applied.
    { name: "direct", use: { applier: "direct" }, grepInvert: /@once/ },
    // Each of these runs in one worker, which starts its browser once.
    { name: "firefox", use: { engine: "firefox" }, testDir: "browsers", fullyParallel: false },
    { name: "webkit", use: { engine: "webkit" }, testDir: "browsers", fullyParallel: false },
  ],
});
