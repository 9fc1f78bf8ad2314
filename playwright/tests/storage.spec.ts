// Stored relations in a real IndexedDB, between real tabs. The rules of the rebase itself are tested in Go.

import type { BrowserContext, Page } from "@playwright/test";
import { readFile } from "node:fs/promises";
import path from "node:path";
import { expect, ready, repo, test, type Site } from "../harness/index.ts";

const NOTES = `
  stored state n: int = 0
  stored relation note(id: int) => (text: string)
  event bump()
  event add(text: string)
  on bump() { set n = n() + 1 }
  on add(text) { insert note(fresh()) => (text); set n = n() + 1 }
  component Main() {
    <button id="bump" on:click={set n = n() + 1}>{n()}</button>
    <p id="tabs">{count { sessions(_) }}</p>
    <button on:click={export_data()}>Export</button>
    <button on:click={import_data()}>Import</button>
  }`;

const rows = (page: Page, name: string) => page.evaluate((relation) => rowan.rows(relation), name);
const saved = (page: Page) => page.evaluate(() => rowan.saved());

async function newTab(context: BrowserContext, site: Site): Promise<Page> {
  const page = await context.newPage();
  await site.visit(page);
  return page;
}

async function reload(page: Page): Promise<void> {
  await page.reload();
  await ready(page);
}

test("three tabs each add 1 two hundred times at once @once", async ({ page, context, open }) => {
  const site = await open(NOTES);
  const tabs = [page, await newTab(context, site), await newTab(context, site)];
  const addMany = async () => {
    for (let i = 0; i < 200; i++) {
      if (i % 2) rowan.emit("bump");
      else document.getElementById("bump")!.click();
      if (i % 5 === 0) await new Promise((resolve) => setTimeout(resolve));
    }
    await rowan.saved();
  };
  await Promise.all(tabs.map((tab) => tab.evaluate(addMany)));
  for (const tab of tabs) await expect(tab.locator("#bump")).toHaveText("600");
  await reload(page);
  await expect(page.locator("#bump")).toHaveText("600");
});

/** Writes without end, and resolves to all that had been written when the last of some waits for saved() began. */
async function keepWriting({ name, waits }: { name: string; waits: number }): Promise<string[]> {
  const written: string[] = [];
  const write = () => rowan.emit("add", written[written.push(`${name} ${written.length}`) - 1]!);
  setInterval(write, 1);
  let confirmed: string[] = [];
  for (let i = 0; i < waits; i++) {
    write();
    confirmed = [...written];
    await rowan.saved();
  }
  return confirmed;
}

test("tabs closed in the middle of writing lose nothing that was saved @once", async ({ page, context, open }) => {
  const site = await open(NOTES);
  const confirmed: string[] = [];
  const writeAndClose = async (name: string, waits: number) => {
    const tab = await newTab(context, site);
    confirmed.push(...(await tab.evaluate(keepWriting, { name, waits })));
    await tab.close();
  };
  await Promise.all([writeAndClose("a", 3), writeAndClose("b", 17)]);
  await Promise.all([writeAndClose("c", 11), writeAndClose("d", 1)]);
  await expect(page.locator("#tabs")).toHaveText("1");
  await page.evaluate(() => rowan.emit("add", "survivor"));
  await saved(page);

  const late = await newTab(context, site);
  const notes = await rows(late, "note");
  expect(notes.map(([, text]) => text)).toEqual(expect.arrayContaining([...confirmed, "survivor"]));
  expect(await rows(late, "n"), "each transaction is whole, and no id repeats").toEqual([[notes.length]]);
  expect(await rows(page, "note")).toEqual(notes);
});

test("what is written just before the page is left is kept @once", async ({ page, open }) => {
  const site = await open({
    "app.rowan": `${NOTES}
      event leave()
      on leave() { add("last"); navigate("/../blank") }`,
  }, { base: "/app/" });
  await page.evaluate(() => {
    rowan.emit("bump");
    location.reload();
  });
  await page.waitForEvent("load");
  await ready(page);
  await expect(page.locator("#bump")).toHaveText("1");

  // A transaction of the test's own keeps the app's write waiting, as a slow disk would.
  await page.evaluate(async () => {
    const request = indexedDB.open("rowan:/app/");
    await new Promise((resolve) => request.addEventListener("success", resolve));
    const log = request.result.transaction("log", "readwrite").objectStore("log");
    const until = Date.now() + 300;
    const stall = () => Date.now() < until && log.count().addEventListener("success", stall);
    stall();
    rowan.emit("leave");
  });
  await expect(page.getByText("Outside the site")).toBeVisible();
  await site.visit(page);
  await expect(page.locator("#bump")).toHaveText("2");
});

test("sessions drops a tab that crashes @once", async ({ page, context, open }) => {
  const other = await newTab(context, await open(NOTES));
  for (const tab of [page, other]) await expect(tab.locator("#tabs")).toHaveText("2");
  const protocol = await context.newCDPSession(other);
  protocol.send("Page.crash").catch(() => "it has no one left to answer");
  await expect(page.locator("#tabs")).toHaveText("1");
});

test("sessions works without Web Locks @once", async ({ page, context, open }) => {
  await context.addInitScript(() => Reflect.deleteProperty(Navigator.prototype, "locks"));
  const other = await newTab(context, await open(NOTES));
  for (const tab of [page, other]) await expect(tab.locator("#tabs")).toHaveText("2");
  await other.goto("about:blank");
  await expect(page.locator("#tabs")).toHaveText("1");
});

function writeLog(entries: string[]): Promise<unknown> {
  return new Promise((resolve) => {
    const request = indexedDB.open("rowan:/", 1);
    request.addEventListener("upgradeneeded", () => {
      const log = request.result.createObjectStore("log");
      entries.forEach((entry, i) => log.add(new TextEncoder().encode(entry), 41 + i));
    });
    request.addEventListener("success", () => resolve(request.result.close()));
  });
}

test("a database of format version 1 opens @once", async ({ page, serve }) => {
  const site = await serve({
    "app.rowan": `
      stored relation note(id: int) => (title: string, score: float, done: bool, due: time?)
      stored relation tag(note: int, name: string)
      stored state theme: string = "light"
      component Main() { <p>{theme()}</p> }`,
    "public/blank.html": "<!doctype html><title>Blank</title>",
  });
  const fixture = await readFile(path.join(repo, "runtime/internal/codec/stored/testdata/version1.jsonl"), "utf8");
  await page.goto(site.url("/blank.html"));
  await page.evaluate(writeLog, fixture.trim().split("\n"));
  await site.visit(page);
  await expect(page.locator("p")).toHaveText("dark");
  expect(await rows(page, "tag")).toEqual([[3, "home"]]);
  expect(await rows(page, "note")).toEqual([
    [1, 'Grüße "☃"\n', 0.5, false, new Date("2024-01-31")],
    [3, "third", 2.25, false, new Date(-1)],
    [9007199254740993n, "", -3, true, null],
  ]);
});

test("a column is added while the older program is still open @once", async ({ page, context, open }) => {
  const site = await open(NOTES);
  await page.evaluate(() => rowan.insert("note", [[1, "old"]]));
  await saved(page);
  const deployed = await site.deploy("stored relation note(id: int) => (stars: int?, text: string)\ncomponent Main() { <p/> }");
  const newer = await newTab(context, deployed);
  expect(await rows(newer, "note")).toEqual([[1, null, "old"]]);
  await newer.evaluate(() => rowan.insert("note", [[1, 5, "starred"]]));
  await expect.poll(() => rows(page, "note")).toEqual([[1, "starred"]]);
  await page.evaluate(() => rowan.insert("note", [[1, "edited"]]));
  await expect.poll(() => rows(newer, "note")).toEqual([[1, 5, "edited"]]);
});

test("two apps on one origin share nothing @once", async ({ page, context, open }) => {
  const site = await open(NOTES, { base: "/one/" });
  await page.click("#bump");
  await saved(page);
  const other = await newTab(context, await site.deploy(NOTES, "/two/"));
  await expect(other.locator("#bump")).toHaveText("0");
  await expect(other.locator("#tabs")).toHaveText("1");
});

test("full storage is shown, and saving goes on when there is room @once", async ({ page, context, serve, problems }) => {
  const site = await serve(NOTES);
  const { origin } = new URL(site.url());
  const protocol = await context.newCDPSession(page);
  // Chromium remembers how much room there was, so the quota is set before the first write.
  await protocol.send("Storage.overrideQuotaForOrigin", { origin, quotaSize: 100_000 });
  await site.visit(page);
  await saved(page);
  await page.evaluate(() => rowan.insert("note", Array.from({ length: 9000 }, (_, id) => [id, crypto.randomUUID()])));
  await expect(saved(page)).rejects.toThrow("storage is full");
  await expect(page.getByRole("alert")).toContainText("not being saved");
  await problems.expect(/not being saved/);
  await page.click("#bump");

  await protocol.send("Storage.overrideQuotaForOrigin", { origin });
  await saved(page);
  await expect(page.getByRole("alert")).toHaveCount(0);
  await reload(page);
  await expect(page.locator("#bump")).toHaveText("1");
  expect(await rows(page, "note")).toHaveLength(9000);
});

test("with storage blocked the app runs in memory, and offers a copy @once", async ({ page, open, problems }) => {
  await page.addInitScript(() => {
    IDBFactory.prototype.open = () => {
      throw new DOMException("Access denied", "SecurityError");
    };
  });
  await open(NOTES);
  await problems.expect(/not being saved.*Access denied/);
  await page.evaluate(() => rowan.emit("add", "rescued"));
  await expect(page.locator("#bump")).toHaveText("1");
  const download = page.waitForEvent("download");
  await page.getByRole("alert").getByRole("button", { name: "Download a copy" }).click();
  expect(await readFile(await (await download).path(), "utf8")).toContain('"rescued"');
});

test("export and import @once", async ({ page, context, open }) => {
  const site = await open(NOTES);
  await page.evaluate(() => rowan.insert("note", [[1, "kept"]]));
  const download = page.waitForEvent("download");
  await page.getByRole("button", { name: "Export" }).click();
  const file = await (await download).path();

  const other = await newTab(context, site);
  await other.evaluate(() => rowan.replace("note", [[2, "later"]]));
  const later = await other.evaluate(async () => (await rowan.exportData()).text());
  const chooser = other.waitForEvent("filechooser");
  await other.getByRole("button", { name: "Import" }).click();
  await (await chooser).setFiles(file);
  for (const tab of [other, page]) await expect.poll(() => rows(tab, "note")).toEqual([[1, "kept"]]);

  await expect(page.evaluate((text) => rowan.importData(text), later.slice(0, -9))).rejects.toThrow("not valid JSON");
  await page.evaluate((text) => rowan.importData(text), later);
  expect(await rows(page, "note")).toEqual([[2, "later"]]);
});
