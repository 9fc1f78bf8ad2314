// Starting on hosts that get things wrong.

import { readFile } from "node:fs/promises";
import path from "node:path";
import { expect, test, type Site } from "../harness/index.ts";

const APP = `
state clicks: int = 0
component Main() { <button on:click={set clicks = clicks() + 1}>{clicks()}</button> }`;

test.describe("@once", () => {
  test("the binary may come with the wrong type and no length", async ({ page, serve }) => {
    const site: Site = await serve(APP, {
      async intercept({ url = "" }, response) {
        if (!url.endsWith(".wasm")) return false;
        response.writeHead(200, { "Content-Type": "text/plain", "Transfer-Encoding": "chunked" });
        response.end(await readFile(path.join(site.folder, url)));
        return true;
      },
    });
    await site.visit(page);
    await page.getByRole("button").click();
    await expect(page.getByRole("button")).toHaveText("1");
  });

  test("an image that failed before the start is heard of, once", async ({ page, open }) => {
    await open(`
      state failures: int = 0
      component Main() { <img alt="" src="/missing.png" on:error={set failures = failures() + 1}/><p>{failures()}</p> }`);
    await expect(page.locator("p")).toHaveText("1");
  });

  test("stored rows are read while the binary loads, and again if another tab writes meanwhile", async ({ page, context, open }) => {
    const site = await open(`
      stored state score: int = 0
      state first: int = -1
      event add()
      on add() { set score = score() + 1 }
      on start() { set first = score() }
      component Main() { <p>{first()}</p> }`);
    const late = await context.newPage();
    let release!: () => void;
    const released = new Promise<void>((resolve) => (release = resolve));
    await late.route("**/*.wasm", (route) => released.then(() => route.continue()));
    await late.addInitScript(() => {
      const { getAll } = IDBObjectStore.prototype;
      IDBObjectStore.prototype.getAll = function (...args) {
        const request = getAll.apply(this, args);
        request.addEventListener("success", () => (document.documentElement.dataset.read = "yes"));
        return request;
      };
      // A channel hears a message after those that were made before it, so this one is made after the loader's.
      addEventListener("DOMContentLoaded", () => {
        const channel = new BroadcastChannel("rowan:/:log");
        channel.addEventListener("message", () => (document.documentElement.dataset.heard = "yes"));
      });
    });
    await page.evaluate(() => rowan.saved());
    await late.goto(site.url(), { waitUntil: "domcontentloaded" });
    await expect(late.locator("html")).toHaveAttribute("data-read");
    await page.evaluate(() => (rowan.emit("add"), rowan.saved()));
    await expect(late.locator("html")).toHaveAttribute("data-heard");
    release();
    await expect(late.locator("p")).toHaveText("1");
  });

  const faults = [
    { name: "a missing binary", files: /\.wasm$/, status: 404, message: /\.wasm could not be fetched \(status 404\)/ },
    { name: "a page in place of the binary", files: /\.wasm$/, status: 200, message: /CompileError/ },
    { name: "a page in place of the plan", files: /\.plan$/, status: 200, message: /compiled program is damaged/ },
  ];
  for (const { name, files, status, message } of faults) {
    test(`${name} shows a message`, async ({ page, serve, problems }) => {
      const site = await serve(APP);
      await page.route(files, (route) => route.fulfill({ status, body: "<!doctype html>" }));
      await page.goto(site.url());
      await expect(page.getByRole("alert")).toContainText("This app could not start");
      await expect(page.getByRole("alert")).toContainText(message);
      await expect(page.evaluate(() => rowan.ready)).rejects.toThrow(message);
      await problems.expect(/could not start/);
    });
  }

  test("a main.ts that throws does not keep the app from starting", async ({ page, open, problems }) => {
    await open({ "app.rowan": APP, "main.ts": `throw new Error("a faulty script");` });
    await problems.expect(/a faulty script/);
    await page.getByRole("button").click();
    await expect(page.getByRole("button")).toHaveText("1");
  });
});
