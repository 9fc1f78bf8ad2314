// One browser for each worker, on a display of its own. Each test has a new server, and so an origin with nothing stored.

import { test as plain } from "@playwright/test";
import { mkdtemp } from "node:fs/promises";
import path from "node:path";
import { host, type Host, type Intercept } from "../harness/host.ts";
import { buildApp, type Source } from "../harness/tools.ts";
import { startFirefox } from "./firefox.ts";
import { missingFor, Program, type Engine } from "./programs.ts";
import { Tab } from "./tab.ts";
import { startWebKit } from "./webkit.ts";

interface Fixtures {
  /** Builds an app for production, serves it until the test ends, and gives its URL. */
  serve: (source: Source, hosting?: { intercept?: Intercept; policy?: string }) => Promise<string>;
}

export const test = plain.extend<Fixtures, { engine: Engine; tab: Tab }>({
  engine: ["firefox", { option: true, scope: "worker" }],

  tab: [
    async ({ engine }, use) => {
      const missing = missingFor(engine).join(", ");
      if (missing && process.env.CI) throw new Error(`The tests in ${engine} need ${missing}.`);
      plain.skip(missing !== "", `The tests in ${engine} need ${missing}.`);

      const screen = new Program("Xvfb", ["-displayfd", "1", "-screen", "0", "1280x900x24", "-nolisten", "tcp", "-noreset"]);
      try {
        const display = `:${await screen.printed(/^(\d+)\n/m)}`;
        const home = await mkdtemp(path.join(process.env.ROWAN_SCRATCH!, `${engine}-`));
        const driver = await (engine === "firefox" ? startFirefox : startWebKit)(display, home);
        await use(new Tab(driver, display));
        await driver.quit();
      } finally {
        await screen.stop("SIGTERM");
      }
    },
    { scope: "worker", timeout: 120_000 },
  ],

  serve: async ({ tab }, use) => {
    const servers: Host[] = [];
    await use(async (source, { intercept, policy } = {}) => {
      const server = await host(intercept, policy);
      servers.push(server);
      server.mount(await buildApp(process.env.ROWAN_SCRATCH!, source, "/sub/path/"), "/sub/path/");
      return `${server.origin}/sub/path/`;
    });
    await tab.driver.goTo("about:blank");
    for (const server of servers) server.close();
  },
});
