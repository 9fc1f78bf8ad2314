// Saving rests on two things that each browser does in its own way: refusing an append that comes second, and keeping
// what a page writes as it goes.

import { expect } from "@playwright/test";
import { test } from "./fixtures.ts";

const COUNTER = `
  stored state n: int = 0
  stored relation padding(n: int) => string
  event bump()
  on bump() { set n = n() + 1; insert padding(n() % 3) => repeat(str(n()), 2000) }
  component Main() { <p>{n()}</p> }`;

test("no update is lost between frames that write at once, nor as the page goes", async ({ tab, serve }) => {
  const url = await serve(COUNTER);
  await tab.visit(url);
  await tab.evaluate(async () => {
    const frame = Object.assign(document.createElement("iframe"), { src: location.href });
    await new Promise((resolve) => document.body.appendChild(frame).addEventListener("load", resolve));
    const apps = [rowan, (frame.contentWindow as typeof window).rowan];
    await Promise.all(apps.map((app) => app.ready));
    for (let i = 0; i < 20; i++) await Promise.all(apps.map((app) => (app.emit("bump"), app.saved())));
    frame.remove();
  });
  await tab.expect("p", "40");

  await tab.evaluate(() => addEventListener("pagehide", () => rowan.emit("bump")));
  await tab.driver.reload();
  await tab.ready();
  expect(await tab.evaluate(() => rowan.rows("n"))).toEqual([[41]]);
});
