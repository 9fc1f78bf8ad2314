// What a change of address does to the history, the focus and a screen reader.

import type { Page } from "@playwright/test";
import { launchOptions } from "../harness/browser.ts";
import { expect, test } from "../harness/index.ts";

// Playwright lifts the browser's limit on history calls.
test.use({ launchOptions: { ...launchOptions(), ignoreDefaultArgs: ["--disable-ipc-flooding-protection"] } });

const APP = `
on visit(), location().path == "/old" { navigate("/new") }

component Main() {
  <nav>@query to in split("/ /old /titled /titled#end /form", " ") { <a href={to}>{to}</a> }</nav>
  <input id="search" value={param("q")} on:input={replace_location("?q={url_encode(event.value)}")}/>
  <input id="pushes" type="range" max="1000" value={param("n") ?? "0"} on:input={navigate("?n={event.value}")}/>
  <input id="path" on:input={navigate("/find/{event.value}")}/>
  <output>{location().path} {param("q")}{param("n")}</output>
  @route "/titled" {
    <head><title>A title</title></head>
    <h2 id="end">End</h2><button>After</button>
  } @else @route "/form" { <input id="first" autofocus/> } @else { <h1>At {location().path}</h1> }
}`;

const follow = (page: Page, name: string) => page.getByRole("link", { name, exact: true }).click();
const entries = (page: Page) => page.evaluate(() => history.length);

test("replace_location and a redirect add no entry to the history @once", async ({ page, open }) => {
  const site = await open(APP);
  const before = await entries(page);
  await page.locator("#search").pressSequentially("a b&c");
  await expect(page).toHaveURL(/\?q=a%20b%26c$/);
  expect(await entries(page)).toBe(before);

  await follow(page, "/old");
  await expect(page).toHaveURL(/\/new$/);
  await page.goBack();
  await expect(page.locator("output")).toHaveText("/ a b&c");

  await site.visit(page, "/old");
  await expect(page.locator("output")).toHaveText("/new");
  expect(await entries(page)).toBe(before + 1);
});

test("a new page is announced and resets the focus, unless something has a better claim to it @once", async ({ page, open }) => {
  await open(APP);
  const spoken = page.locator("[aria-live]");
  await follow(page, "/titled");
  await expect(spoken).toHaveText("A title");
  await page.keyboard.press("Tab");
  await expect(page.getByRole("link").first()).toBeFocused();
  await follow(page, "/old");
  await expect(spoken).toHaveText("At /new");

  await follow(page, "/titled#end");
  await expect(page.locator("#end")).toBeFocused();
  await page.keyboard.press("Tab");
  await expect(page.getByRole("button")).toBeFocused();
  await follow(page, "/form");
  await expect(page.locator("#first")).toBeFocused();

  await page.locator("#path").pressSequentially("abc");
  await expect(spoken).toHaveText("At /find/abc");
  await page.goBack();
  await expect(spoken).toHaveText("At /find/ab");
});

test("the app follows a slider in the address at once, and the address bar catches up @once", async ({ page, open }) => {
  await open(APP);
  const shown = await page.locator("#pushes").evaluate((slider: HTMLInputElement) => {
    for (let step = 0; step < 300; step++) {
      slider.stepUp();
      slider.dispatchEvent(new Event("input", { bubbles: true }));
    }
    return [slider.value, document.querySelector("output")!.textContent];
  });
  expect(shown).toEqual(["300", "/ 300"]);
  await expect(page).toHaveURL(/\?n=300$/);
  await follow(page, "/titled");
  await page.goBack();
  await expect(page.locator("output")).toHaveText("/ 300");

  // Another script has used up the browser's allowance.
  await page.evaluate(() => {
    for (let call = 0; call < 300; call++) history.replaceState(history.state, "");
  });
  await follow(page, "/form");
  await expect(page.locator("output")).toHaveText("/form");
  await expect(page).toHaveURL(/\/form$/, { timeout: 20_000 });
});
