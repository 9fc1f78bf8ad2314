// The fixtures that the tests share. Import `test` and `expect` from here.

import { AxeBuilder } from "@axe-core/playwright";
import { test as plain, expect, type Page } from "@playwright/test";
import { host, type Host, type Intercept } from "./host.ts";
import { Problems } from "./problems.ts";
import { buildApp, Folder, type Source } from "./tools.ts";

export { expect };
export { devserver, example, Folder, repo, writeApp, type Source } from "./tools.ts";

export interface Options {
  /** The way in which pages apply DOM ops. Each project sets one. */
  applier: "batched" | "direct";
}

export interface Hosting {
  /** The path to build for and serve under, with a slash at both ends. */
  base?: string;
  intercept?: Intercept;
  /** Another Content-Security-Policy than the usual one. */
  policy?: string;
  /** Whether the binary is to have only the parts that the app uses, as it does in a build with no flags. */
  lean?: boolean;
}

/** A built app, being served. */
export interface Site {
  /** Where its files are. */
  folder: string;
  /** The URL of a path within the app, such as "/album/1?tab=2#top", with this project's applier selected. */
  url(path?: string): string;
  /** Goes there, and waits until the app is ready. */
  visit(page: Page, path?: string): Promise<void>;
  /** Builds another app for the same origin: beside this one, or in its place if `base` is left out. */
  deploy(source: Source, base?: string): Promise<Site>;
}

interface Fixtures {
  /** Builds an app for production, and serves it until the test ends. */
  serve: (source: Source, hosting?: Hosting) => Promise<Site>;
  /** Serves an app, and visits it in `page`. */
  open: (source: Source, options?: Hosting & { path?: string }) => Promise<Site>;
  problems: Problems;
}

/** Waits until the app in `page` has started. */
export async function ready(page: Page): Promise<void> {
  await page.evaluate(() => rowan.ready);
}

/** Fails on anything that axe finds wrong with the page as it is now. */
export async function expectAccessible(page: Page): Promise<void> {
  const { violations } = await new AxeBuilder({ page }).setLegacyMode().analyze();
  expect(violations.map(({ id, nodes }) => `${id}: ${nodes.map((node) => node.html).join(" ")}`)).toEqual([]);
}

async function deploy(server: Host, source: Source, base: string, applier: Options["applier"], lean?: boolean): Promise<Site> {
  const folder = await buildApp(process.env.ROWAN_SCRATCH!, source, base, lean);
  server.mount(folder, base);
  const url = (path = "/") => {
    const address = new URL(path.replace(/^\//, ""), server.origin + base);
    if (applier === "direct") address.search += `${address.search ? "&" : ""}rowan-dom=direct`;
    return address.href;
  };
  const visit = async (page: Page, path?: string) => {
    await page.goto(url(path));
    await ready(page);
  };
  return { folder, url, visit, deploy: (other, at = base) => deploy(server, other, at, applier, lean) };
}

export const test = plain.extend<Options & Fixtures>({
  applier: ["batched", { option: true }],

  serve: async ({ applier }, use) => {
    const hosts: Host[] = [];
    await use(async (source, { base = source instanceof Folder ? source.base : "/", intercept, policy, lean } = {}) => {
      const server = await host(intercept, policy);
      hosts.push(server);
      return deploy(server, source, base, applier, lean);
    });
    for (const server of hosts) server.close();
  },

  open: async ({ serve, page }, use) => {
    await use(async (source, options = {}) => {
      const site = await serve(source, options);
      await site.visit(page, options.path);
      return site;
    });
  },

  problems: [
    async ({ context }, use) => {
      const problems = new Problems(context);
      await use(problems);
      expect(problems.unexpected, "errors on the console").toEqual([]);
    },
    { auto: true },
  ],
});
