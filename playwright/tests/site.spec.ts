// The project's site, as built for a path below the root.

import { AxeBuilder } from "@axe-core/playwright";
import type { Page } from "@playwright/test";
import { existsSync } from "node:fs";
import { readdir, readFile } from "node:fs/promises";
import path from "node:path";
import { expect, Folder, ready, repo, test, type Site } from "../harness/index.ts";

const SITE = new Folder("site");
const base = "/sub/path/";

const link = (page: Page, name: string | RegExp) => page.getByRole("link", { name }).first();
const button = (page: Page, name: string) => page.getByRole("button", { name });
const editor = (page: Page) => page.getByRole("textbox", { name: "Source" });
const stage = (page: Page) => page.frameLocator("iframe");

type Violations = Awaited<ReturnType<AxeBuilder["analyze"]>>["violations"];

/** Frames are left out, as each example has a test of its own. */
const AXE_OPTIONS = { iframes: false, resultTypes: ["violations" as const] };

function expectNone(violations: Violations, where: string): void {
  expect.soft(violations.map(({ id, nodes }) => `${id}: ${nodes[0]?.html}`), where).toEqual([]);
}

async function expectAccessibleInBothSchemes(page: Page): Promise<void> {
  for (const colorScheme of ["dark", "light"] as const) {
    await page.emulateMedia({ colorScheme });
    expectNone((await new AxeBuilder({ page }).setLegacyMode().options(AXE_OPTIONS).analyze()).violations, page.url());
  }
}

/** Runs the axe that an earlier check left in the page, and without contrast, which pages share: both are slow. */
async function expectStillAccessible(page: Page): Promise<void> {
  const options = JSON.stringify({ ...AXE_OPTIONS, rules: { "color-contrast": { enabled: false } } });
  expectNone(await page.evaluate(`axe.run({ exclude: ["pre > code"] }, ${options}).then((found) => found.violations)`), page.url());
}

async function listedPages(site: Site): Promise<{ path: string; title: string }[]> {
  return JSON.parse(await readFile(path.join(site.folder, "content/pages.json"), "utf8"));
}

// One worker, and so one build.
test.describe.configure({ mode: "default", timeout: 180_000 });

test.describe("the site @once", () => {
  test("every document and example has a prerendered page, and no link is broken", async ({ serve }) => {
    const { folder } = await serve(SITE, { base });
    const documents = (await readdir(path.join(repo, "docs"))).filter((name) => name.endsWith(".md"));
    const examples = (await readdir(path.join(repo, "site/examples"))).filter((name) => !name.includes("."));
    for (const page of [...documents.map((name) => `docs/${path.parse(name).name}`), ...examples.map((name) => `gallery/${name}`)]) {
      expect(await readFile(path.join(folder, page, "index.html"), "utf8"), page).toContain('class="neighbours"');
    }

    const broken: string[] = [];
    const pages = (await readdir(folder, { recursive: true })).filter((name) => name.endsWith("index.html") && !name.startsWith("examples"));
    for (const page of pages) {
      const address = new URL(base + page, "http://site.test");
      for (const [, written] of (await readFile(path.join(folder, page), "utf8")).matchAll(/<\w[^<>]* (?:href|src)="([^"]*)"/g)) {
        const { origin, pathname, hash } = new URL(written!, address);
        if (origin !== address.origin) continue;
        const file = path.join(folder, pathname.slice(base.length).replace(/(^|\/)$/, "$1index.html"));
        const isThere = pathname.startsWith(base) && existsSync(file);
        const anchor = hash.startsWith("#code=") || pathname.includes("/stage/") ? "" : decodeURIComponent(hash.slice(1));
        if (!isThere || (anchor && !(await readFile(file, "utf8")).includes(` id="${anchor}"`))) broken.push(`${page}: ${written}`);
      }
    }
    expect(pages.length).toBeGreaterThan(documents.length + examples.length);
    expect(broken).toEqual([]);
  });

  test("from the landing page through the manual, with no reload", async ({ page, open }) => {
    const binaries: string[] = [];
    page.on("request", (request) => request.url().endsWith(".wasm") && binaries.push(request.url()));
    await open(SITE, { base });
    await button(page, "Apples").click({ clickCount: 4 });
    await expect(page.getByRole("row")).toHaveText([/4 × Apples/, /2 × Pears/, /3.50/]);
    await expect(page.locator(".sample .keyword").first()).toHaveText("relation");
    await expectAccessibleInBothSchemes(page);

    await link(page, "Manual").click();
    await link(page, /^Routing/).click();
    await expect(page).toHaveTitle("Routing · Rowan");
    await expectAccessibleInBothSchemes(page);
    await page.getByRole("searchbox").fill("content-security POLICY");
    await link(page, /^Content-Security-Policy/).click();
    await expect(page.getByRole("heading", { name: "Content-Security-Policy" })).toBeInViewport();
    await page.goBack();
    await expect(page.getByRole("heading", { level: 1 })).toHaveText("Routing");
    expect(binaries).toHaveLength(1);
  });

  test("the gallery runs an example with its source, and opens a demo in the playground", async ({ page, open }) => {
    await open(SITE, { base, path: "/gallery/" });
    await link(page, /^Counter/).click();
    await stage(page).getByRole("button", { name: "Count" }).click();
    await expect(stage(page).getByRole("status")).toHaveText("1");
    await page.getByRole("tab", { name: "style.css" }).click();
    await expect(page.getByRole("tabpanel")).toContainText("@import");

    await link(page, "Gallery").click();
    await link(page, /^Tabs/).click();
    await expect(stage(page).getByRole("tablist")).toBeVisible();
    await link(page, "Open in the playground").click();
    await expect(editor(page)).toHaveValue(/<ui.Tabs/);
    await expect(stage(page).getByRole("tablist")).toHaveCSS("display", "flex");
  });

  test("every page is accessible, and fits a phone", async ({ page, open }) => {
    await page.route(`**${base}examples/**`, (route) => route.fulfill({ contentType: "text/html", body: "" }));
    await page.setViewportSize({ width: 360, height: 740 });
    const site = await open(SITE, { base, path: "/gallery/" });
    await expectAccessibleInBothSchemes(page);
    for (const { path: address, title } of [...(await listedPages(site)).slice(1), { path: "/docs", title: "The manual" }]) {
      await page.evaluate((to) => rowan.emit("navigate", to), address);
      await page.getByRole("heading", { level: 1, name: title, exact: true }).waitFor();
      await page.waitForFunction(() => rowan.rows("loading").length === 0);
      await expectStillAccessible(page);
      expect.soft(await page.evaluate(() => document.documentElement.scrollWidth), address).toBe(360);
    }
  });

  test("an unknown address says so", async ({ page, serve }) => {
    await page.goto((await serve(SITE, { base })).url("/docs/nothing/"));
    await expect(page.getByRole("heading")).toHaveText("There is no such page");
  });
});

test.describe("the playground @once", () => {
  const path = "/playground/";

  test("compiles as you type, marks errors, and tells what each change did", async ({ page, open }) => {
    await open(SITE, { base, path });
    await stage(page).getByRole("button", { name: "Pears" }).click();
    await expect(page.getByRole("list", { name: "Rows" })).toContainText('basket("Pears") => 2 → 3');
    await expect(page.getByRole("list", { name: "DOM ops" })).toContainText('<th> "2.25"');
    await stage(page).getByRole("button", { name: "Plums" }).click();
    await expect(page.getByRole("list", { name: "DOM ops" })).toContainText("create <tr>");
    await button(page, 'add("Pears")').click();
    await expect(page.getByRole("list", { name: "Rows" })).toContainText("2 → 3");

    await editor(page).fill((await editor(page).inputValue()).replace("total(), 2", "totl(), 2"));
    await expect(page.locator(".lines .error:not(.remark)")).toHaveText("totl");
    await expect(stage(page).getByRole("row").last()).toHaveText("Total2.50");
    await expectAccessibleInBothSchemes(page);
    await button(page, "Line 26").click();
    for (const key of ["ArrowRight", "ArrowRight", "ArrowRight", "a", "Home", "Enter"]) await page.keyboard.press(key);
    await page.keyboard.type("<tr><td>Typed</td></tr>");
    await expect(stage(page).getByRole("row")).toHaveText([/3 × Pears/, /Plums/, "Typed", /2.50/]);
    await expect(page.getByText("No problems")).toBeVisible();

    await page.getByRole("combobox").selectOption("Recursion");
    await stage(page).getByLabel("Oslo – Hamar").uncheck();
    await expect(stage(page).locator("b")).toHaveText(["Bergen"]);
    await page.goBack();
    await expect(editor(page)).toHaveValue(/Typed/);
  });

  test("a shared program waits to be run, and is kept from the site", async ({ page, context, open, problems }) => {
    const program = `stored state n: int = 0 // “é”
relation file(id: int)
component Main() {
  <button on:click={set n = n() + 1}>Count {n()}</button>
  <button on:click={load file from "/secret.csv"}>Load</button>
  <button on:click={navigate("/../../")}>Leave</button>
  <a href="../../" target="_top">Top</a> <a href="/inner">Inner</a> <a href="#part">Part</a> <output>{location().path}{location().hash}</output>
  <img src="/secret.png" alt=""/>
}`;
    await context.grantPermissions(["clipboard-read", "clipboard-write"]);
    const site = await open(SITE, {
      base,
      path,
      intercept({ url = "" }) {
        expect.soft(url).not.toContain("secret");
        return false;
      },
    });
    await expect(page.getByText("No problems")).toBeVisible();
    await editor(page).fill(program);
    await button(page, "Share").click();
    await expect(page.getByRole("status")).toHaveText("The link is copied.");
    const shared = await page.evaluate(() => navigator.clipboard.readText());

    await page.goto("about:blank");
    await page.goto(shared);
    await expect(editor(page)).toHaveValue(program);
    await expect(page.locator("iframe")).toHaveCount(0);
    await button(page, "Run it").click();
    for (const name of ["Count 0", "Load"]) await stage(page).getByRole("button", { name }).click();
    await expect(page.getByRole("alert")).toContainText("cannot fetch");
    await stage(page).getByRole("button", { name: "Leave" }).click();
    await expect(page.getByRole("alert")).toContainText("only to its own paths");
    for (const name of ["Top", "Inner"]) await stage(page).getByRole("link", { name }).click();
    await expect(stage(page).getByRole("status")).toHaveText("/inner");
    await stage(page).getByRole("link", { name: "Part" }).click();
    await expect(stage(page).getByRole("status")).toHaveText("/inner#part");
    const reach = await stage(page).locator("body").evaluate(() => {
      const isRefused = (read: () => unknown) => Promise.resolve().then(read).then(() => false, () => true);
      return Promise.all([origin, isRefused(() => parent.document), isRefused(() => localStorage)]);
    });
    expect(reach).toEqual(["null", true, true]);
    expect(page.url()).toBe(shared);
    expect(await page.evaluate(() => indexedDB.databases())).toEqual([]);
    await problems.expect(/secret.png.*Content Security Policy/);

    await page.goto(site.url(`${path}#code=damaged`));
    await ready(page);
    await expect(page.getByRole("status")).toContainText("The link could not be opened");
  });
});
