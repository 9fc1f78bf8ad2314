// What every app relies on, in Firefox and WebKit. The rest of the suite runs in Chromium alone.

import { expect } from "@playwright/test";
import { example, Folder } from "../harness/tools.ts";
import { test } from "./fixtures.ts";
import { KEYS, type Tab } from "./tab.ts";

const APP = {
  "public/cities.csv": "name,people\nOslo,709000\nÅlesund,67000\n",
  "main.ts": `
const note = (problem: unknown) => (document.body.dataset.problems += String(problem));
document.body.dataset.problems = "";
console.error = note;
addEventListener("error", (event) => note(event.message));
addEventListener("unhandledrejection", (event) => note(event.reason));`,
  "app.rowan": `
relation city(name: string) => (people: int) from "cities.csv"
stored relation note(id: int) => string
state draft: string = ""
state phone: string = "123 456"
state text: string = ""
state on: bool = false
state busy: bool = false

func spaced(d: string) => trim("{substr(d, 0, 3)} {substr(d, 3, 3)} {substr(d, 6)}")
on visit(), location().path == "/old" { navigate("/city/Oslo") }

component Main() {
  <form on:submit.prevent={insert note(fresh()) => draft(); set draft = ""}>
    <input id="draft" name="style" bind:value={draft()}/>
    @if !busy() { <button id="add" on:click={set busy = true}>Add</button> }
  </form>
  <ul>@query note(_id) => words { <li>{words}</li> }</ul>
  <input id="phone" value={phone()} on:input={set phone = spaced(replace(event.value, " ", ""))}/>
  <div id="text" contenteditable on:input={set text = upper(event.value)} style="min-height: 1em">{text()}</div>
  <input id="on" type="checkbox" checked={on()} on:click.prevent={set on = !on()}/>
  <input id="step" type="range" max="1000" value={param("n") ?? "0"} on:input={navigate("?n={event.value}")}/>
  <button id="pick" on:click={pick_file(city)}>Pick</button>
  <button id="save" on:click={download(city)}>Save</button>
  <a href="/old">Go</a>
  <output>{draft()}</output>
  @route "/city/{name}" { <h1>{name} {city(name).people}</h1> } @else { <h1>{count { city(_) }} cities</h1> }
}`,
};

async function expectNoProblems(tab: Tab): Promise<void> {
  expect(await tab.evaluate(() => document.body.dataset.problems)).toBe("");
}

test("a prerendered page is taken over with what was typed in it, and typing goes on", async ({ tab, serve }) => {
  let release!: () => void;
  const released = new Promise<void>((resolve) => (release = resolve));
  const url = await serve(APP, { intercept: ({ url }) => url!.endsWith(".wasm") && released.then(() => false) });
  await tab.driver.goTo(url);
  await tab.expect("h1", "2 cities");
  await tab.click("#draft");
  await tab.type("ear");
  await tab.evaluate(() => void Object.assign(document.querySelector("h1")!, { isPrerendered: true }));
  release();
  await tab.ready();
  await tab.type("ly");
  await tab.expect("output", "early");
  expect(await tab.evaluate(() => "isPrerendered" in document.querySelector("h1")!)).toBe(true);

  await tab.click("#add");
  await tab.expect("li", "early");
  await tab.click("#phone");
  await tab.type(`${KEYS.home}${KEYS.right}90`);
  await tab.expect("#phone", "190 234 56");
  await tab.click("#text");
  await tab.type("ad");
  // Firefox's driver cannot move the caret in editable text.
  await tab.evaluate(() => getSelection()!.modify("move", "backward", "character"));
  await tab.type("bc");
  await tab.expect("#text", "ABCD");
  await tab.click("#on");
  await tab.expect("#on:checked", "on");
  await expectNoProblems(tab);
});

test("stored rows survive a reload, and two tabs share them", async ({ tab, serve }) => {
  const { driver } = tab;
  const add = async (words: string) => {
    await tab.click("#draft");
    await tab.type(words + KEYS.enter);
  };
  const url = await serve(APP);
  await tab.visit(url);
  await add("one");
  await tab.expect("li", "one");
  await driver.reload();
  await tab.ready();
  await tab.expect("li", "one");

  const first = await driver.currentTab();
  await driver.switchTo(await driver.newTab());
  await tab.visit(url);
  await add("two");
  await tab.expect("li", "one", "two");
  await tab.evaluate(() => rowan.saved());
  await driver.closeTab();
  await driver.switchTo(first);
  await tab.expect("li", "one", "two");
  await expectNoProblems(tab);
});

test("a file is picked and downloaded", async ({ tab, serve }) => {
  await tab.visit(await serve(APP));
  // No protocol reaches the browser's own dialogs for files, so the page stands in for them.
  await tab.evaluate(() => {
    HTMLInputElement.prototype.click = function () {
      const chosen = new DataTransfer();
      chosen.items.add(new File(["\uFEFFname;people\r\nTromsø;78000\r\n"], "more.csv"));
      this.files = chosen.files;
      this.dispatchEvent(new Event("change"));
    };
    URL.createObjectURL = (file) => {
      void (file as File).text().then((text) => (document.body.dataset.saved = text));
      return "blob:";
    };
    HTMLAnchorElement.prototype.click = () => {};
  });
  await tab.click("#pick");
  await tab.expect("h1", "1 cities");
  await tab.click("#save");
  await expect.poll(() => tab.evaluate(() => document.body.dataset.saved)).toMatch(/name,people\s+Tromsø,78000/);
  await expectNoProblems(tab);
});

test("links, a redirect, Back, a deep link and a slider in the address", async ({ tab, serve }) => {
  const url = await serve(APP);
  const expectAddress = (path: string) => expect.poll(() => tab.evaluate(() => location.href)).toBe(url + path);
  await tab.visit(url);
  await tab.click("a");
  await tab.expect("h1, [aria-live]", "Oslo 709000", "Oslo 709000");
  await expectAddress("city/Oslo");
  await tab.evaluate(() => history.back());
  await tab.expect("h1", "2 cities");

  await tab.evaluate(() => {
    const slider = document.querySelector<HTMLInputElement>("#step")!;
    for (let step = 0; step < 300; step++) {
      slider.stepUp();
      slider.dispatchEvent(new Event("input", { bubbles: true }));
    }
  });
  await expectAddress("?n=300");
  await expectNoProblems(tab);

  await tab.visit(`${url}city/%C3%85lesund`);
  await tab.expect("h1", "Ålesund 67000");
});

test("a card is dragged to another lane", async ({ tab, serve }) => {
  await tab.visit(await serve(example("kanban")));
  const [card, lane] = ['[data-lane="1"] li:first-child .title', '[data-lane="2"]'];
  const title = await tab.evaluate((selector) => document.querySelector(selector)!.textContent, card);
  await tab.drag(card, `${lane} h2`, { lifted: ".dragged", accepted: `${lane}.target` });
  await tab.expect(`${lane} li:last-child .title`, title);
  await tab.expect(".dragged, .target");
});

test("the playground runs a program in a frame with an origin of its own", async ({ tab, serve }) => {
  test.slow(); // it builds the whole site
  // In a sandboxed frame, WebKit takes 'self' to mean the frame's own origin, so the policy must name the host.
  const url = await serve(new Folder("site"), { policy: "script-src http://127.0.0.1:* 'wasm-unsafe-eval'" });
  await tab.visit(`${url}playground/`);
  await tab.expect("iframe", "");
  const program = "state n: int = 0\ncomponent Main() { <p use:timer={50} on:tick={set n = 1}>{n()}</p> }";
  await tab.evaluate((source) => rowan.emit("begin", source, true), program);
  await expect.poll(() => tab.evaluate(() => rowan.rows("report.transaction").length), { timeout: 30_000 }).toBeGreaterThan(0);
  expect(await tab.evaluate(() => document.querySelector("iframe")!.contentDocument)).toBeNull();
});
