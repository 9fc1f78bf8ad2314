import { readFile } from "node:fs/promises";
import path from "node:path";
import { repo } from "../../harness/index.ts";
import { COUNTER, expect, overlay, test } from "./fixtures.ts";

test("broken Rowan shows its line and hint, over the last good version @once", async ({ develop, page }) => {
  const server = await develop({ "app.rowan": COUNTER });
  const counter = page.locator("#app button");
  await counter.click();

  await server.edit("app.rowan", "First", "{totl()}");
  await expect(overlay(page).locator(".place")).toHaveText("app.rowan:3:8");
  await expect(overlay(page).locator(".source")).toContainText("<h1>{totl()}</h1>");
  await expect(overlay(page).locator("mark")).toHaveText("totl");
  await expect(overlay(page).locator(".hint")).toContainText("total");
  expect(server.log).toContain("app.rowan:3:8: ");
  await counter.click();

  await server.edit("app.rowan", "totl", "total");
  await expect(overlay(page)).toHaveCount(0);
  await expect(page.getByRole("heading")).toHaveText("2");
});

test("an app that is broken from the start appears once it is mended @once", async ({ develop, page }) => {
  const server = await develop({ "app.rowan": COUNTER.replace("</h1>", "</h2>") });
  await expect(overlay(page)).toContainText("app.rowan:3:");
  await server.edit("app.rowan", "</h2>", "</h1>");
  await expect(page.getByRole("heading")).toHaveText("First");
});

test("broken TypeScript is shown, and the fix reloads with the data @once", async ({ develop, page }) => {
  const server = await develop({ "app.rowan": COUNTER, "main.ts": 'document.title = "one";\n' });
  await page.getByRole("button").click();

  await server.edit("main.ts", '"one"', "");
  await expect(overlay(page).locator(".place")).toHaveText("main.ts:1:18");
  await expect(overlay(page).locator(".source")).toContainText("document.title = ;");

  await server.edit("main.ts", "document.title = ;", 'import "./gone.ts";\ndocument.title = "two";');
  await expect(overlay(page).locator(".hint")).toContainText("relative to the file");

  await server.write({ "gone.ts": "" });
  await expect(page).toHaveTitle("two");
  await expect(page.getByRole("button")).toHaveText("1");

  await page.reload();
  await expect(page.getByRole("button")).toHaveText("0");
});

test("broken Go is shown, and the fix runs a new binary with the data @once", async ({ develop, page }) => {
  test.slow();
  const read = (name: string) => readFile(path.join(repo, name), "utf8");
  const rowan = "github.com/rowan-ui/rowan";
  const server = await develop({
    "app.rowan": COUNTER,
    "go.mod": `${(await read("go.mod")).replace(`module ${rowan}`, "module app")}
require ${rowan} v0.0.0
replace ${rowan} => ${JSON.stringify(repo)}
`,
    "go.sum": await read("go.sum"),
    "main.go": await read("wasm/main.go"),
    "greet.go": 'package main\n\nfunc init() { println("one") }\n',
  });
  await page.getByRole("button").click();

  await server.edit("greet.go", '"one"', "missing");
  await expect(overlay(page).locator(".place")).toHaveText("greet.go:3:23", { timeout: 60_000 });
  await expect(overlay(page).locator(".source")).toContainText("println(missing)");
  await expect(overlay(page).locator(".hint")).toContainText("spelling");

  const greeted = page.waitForEvent("console", { predicate: (message) => message.text() === "two", timeout: 60_000 });
  await server.edit("greet.go", "missing", '"two"');
  await greeted;
  await expect(page.getByRole("button")).toHaveText("1");
  await expect(overlay(page)).toHaveCount(0);
});

test("an error at run time shows its Rowan line until the next save @once", async ({ develop, page, problems }) => {
  const server = await develop({
    "app.rowan": `relation ratio(id: int) => int
state divisor: int = 0
component Main() {
  <button on:click={insert ratio(1) => 1 / divisor()}>Divide</button>
}
`,
  });
  await page.getByRole("button").click();
  await problems.expect(/app\.rowan:4:/);
  await expect(overlay(page).locator(".source")).toContainText("insert ratio(1) => 1 / divisor()");

  await server.edit("app.rowan", "1 / divisor()", "divisor()");
  await expect(overlay(page)).toHaveCount(0);
});

test("a load's warnings are shown, and never keep an error out of sight @once", async ({ develop, page, problems }) => {
  await develop({
    "app.rowan": `relation city(id: int) => (name: string) from "cities.csv"
state divisor: int = 0
component Main() {
  <button on:click={insert city(1 / divisor()) => ("Nowhere")}>Divide</button>
}
`,
    "public/cities.csv": "id,name\n1,Oslo\n1,Oslo\n",
  });
  await expect(overlay(page).getByRole("heading")).toHaveText("The app reported a warning");
  await expect(overlay(page).locator(".message")).toContainText("cities.csv");
  await expect(overlay(page).locator(".source")).toContainText("relation city");

  await page.evaluate(async () => {
    for (let i = 0; i < 6; i++) await rowan.load("city", new File(["id,name\n1,Oslo\n1,Oslo\n"], `more-${i}.csv`));
  });
  await expect(overlay(page).locator(".message")).toHaveCount(5);

  await page.getByRole("button", { name: "Divide" }).click();
  await problems.expect(/app\.rowan:4:/);
  await expect(overlay(page).getByRole("heading")).toHaveText("The app reported an error");
  await expect(overlay(page).locator(".source").first()).toContainText("1 / divisor()");
});
