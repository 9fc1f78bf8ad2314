import type { Page } from "@playwright/test";
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import path from "node:path";
import { expect, repo, test } from "../harness/index.ts";

const APP = {
  "app.rowan": `
    relation item(id: int) => (name: string, price: float) from "items.csv"
    view dear(name) => (price) { item(_, name: name, price: price), price > 1 }
    component Main() {
      <input on:input={load item from "/api?q={event.value}"}/>
      <button on:click={pick_file("item")}>Open</button>
      <button on:click={download("dear")}>Download</button>
      <output>{loading("item") ? "loading" : load_error("item") ?? "ready"}</output>
      @query item(_, name: name) { <p>{name}</p> }
    }`,
  "public/items.csv": "ID,Name,Price\n1,tea,2.5\n",
};

async function pick(page: Page, name: string, buffer: Buffer): Promise<void> {
  const chooser = page.waitForEvent("filechooser");
  await page.getByRole("button", { name: "Open" }).click();
  await (await chooser).setFiles({ name, mimeType: "text/csv", buffer });
}

test("from, a picked file and a download @once", async ({ page, open }) => {
  await open(APP, { base: "/shop/" });
  await expect(page.locator("p")).toHaveText(["tea"]);

  await pick(page, "mine.csv", Buffer.from("Preise\r\n\r\nid;name;price\r\n1;Caf\xE9;1.234,5\r\n2;=1+1;3\r\n", "latin1"));
  await expect(page.locator("p")).toHaveText(["=1+1", "Café"]);
  await pick(page, "bad.csv", Buffer.from("id,name,price\n1,x,free"));
  await expect(page.locator("output")).toContainText('bad.csv: row 2, column "price": "free" is not a float');

  const started = page.waitForEvent("download");
  await page.getByRole("button", { name: "Download" }).click();
  const download = await started;
  expect(download.suggestedFilename()).toBe("dear.csv");
  expect(await readFile(await download.path(), "utf8")).toBe("\uFEFFname,price\r\n'=1+1,3\r\nCafé,1234.5\r\n");

  await expect(page.evaluate(() => rowan.load("item", "id\n1"))).rejects.toThrow('no column "name"');
  await page.evaluate(() => rowan.load("item", new Blob(['[{"id": 7, "name": "rice", "price": 4}]'])));
  await expect(page.locator("output")).toHaveText("ready");
  expect(await page.evaluate(() => rowan.csv("item").text())).toBe("id,name,price\r\n7,rice,4\r\n");
});

test("a prerendered page keeps its rows while the app starts @once", async ({ page, serve }) => {
  const site = await serve(APP, { base: "/shop/" });
  await page.addInitScript(() => {
    addEventListener("DOMContentLoaded", () => document.querySelector("p")!.addEventListener("probe", () => (document.title = "kept")));
  });
  await site.visit(page);
  await page.locator("p").dispatchEvent("probe");
  await expect(page).toHaveTitle("kept");
});

test("the latest request wins, and a failed one keeps the rows @once", async ({ page, open }) => {
  await open(APP, {
    intercept: (request, response) => {
      const query = new URL(request.url!, "http://localhost").searchParams.get("q");
      if (query === "broken") response.writeHead(500).end();
      else if (query && query !== "never") response.end(JSON.stringify({ items: [[1, query, 1]] }));
      return query !== null;
    },
  });
  await page.fill("input", "never");
  await expect(page.locator("output")).toHaveText("loading");
  await page.fill("input", "a&b é");
  await expect(page.locator("output")).toHaveText("ready");
  await page.fill("input", "broken");
  await expect(page.locator("output")).toContainText("status 500");
  await expect(page.locator("p")).toHaveText(["a&b é"]);
});

const CHINOOK = path.join(process.env.ROWAN_TEST_DATA || path.join(repo, "../shared/data"), "chinook");

test("the Chinook files load as they are @once", async ({ page, open }) => {
  test.skip(!existsSync(CHINOOK), `there is no ${CHINOOK}; set ROWAN_TEST_DATA to the folder that holds chinook`);
  const program = `
    relation track(track_id: int) => (name: string, composer: string?, unit_price: float) from "data/Track.csv"
    relation artist(artist_id: int) => (name: string) from "data/Artist.csv"
    relation invoice(invoice_id: int) => (
      invoice_date: time, billing_address: string, billing_state: string?, billing_postal_code: string?, total: float,
    ) from "data/Invoice.csv"
    component Main() {
      <p>{count { track(_) }} tracks, {count { track(id), track(id).composer == none }} with no composer</p>
      <p>{track(1).composer}</p>
      <p>{artist(6).name}</p>
      <p>{fixed(sum(t) { invoice(_, total: t) }, 2)}</p>
    }`;
  await open(program, {
    async intercept({ url = "" }, response) {
      if (url.startsWith("/data/")) response.end(await readFile(path.join(CHINOOK, path.basename(url))));
      return response.writableEnded;
    },
  });
  await expect(page.locator("p")).toHaveText([
    "3503 tracks, 977 with no composer",
    "Angus Young, Malcolm Young, Brian Johnson",
    "Antônio Carlos Jobim",
    "2328.60",
  ]);
  const second = await page.evaluate(() => rowan.rows("invoice")[1]);
  expect(second).toEqual([2, new Date(2021, 0, 2), "Ullevålsveien 14", null, "0171", 3.96]);
});
