// Binaries that lack the optional parts of the runtime. Other tests share one binary that has them all.

import { example, expect, ready, test } from "../harness/index.ts";

test.describe("@once", () => {
  // A lean binary may have to be compiled first.
  test.slow();

  test("the whole JavaScript API works in an app that uses no optional part", async ({ page, open }) => {
    await open(
      `relation city(id: int) => (name: string)
      component Main() { @query city(_) => (name) { <p>{name}</p> } }`,
      { lean: true },
    );
    const [csv, refusal] = await page.evaluate(async () => {
      await rowan.load("city", "id,name\n1,Oslo\n");
      await rowan.load("city", new File(['[{"id": 2, "name": "Lima"}]'], "cities.json"));
      rowan.emit("undo");
      await rowan.saved();
      const refusal = await rowan.importData(await rowan.exportData()).catch(String);
      return [await rowan.csv("city").text(), refusal];
    });
    expect(csv).toContain("2,Lima");
    expect(refusal).toContain("holds none of this app's stored relations");
    await expect(page.locator("p")).toHaveText(["Lima"]);
  });

  test("TodoMVC keeps its items with only the parts that it uses", async ({ page, open }) => {
    await open(example("todomvc"), { lean: true });
    await page.locator(".new-todo").fill("milk");
    await page.keyboard.press("Enter");
    await page.evaluate(() => rowan.saved());
    await page.reload();
    await ready(page);
    await expect(page.locator(".todo-list label")).toHaveText(["milk"]);
  });
});
