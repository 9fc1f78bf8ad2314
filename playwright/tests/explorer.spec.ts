import type { Page } from "@playwright/test";
import { example, expect, expectAccessible, test } from "../harness/index.ts";
import type { Folder } from "../harness/tools.ts";

const figure = (page: Page, name: string) => page.locator(".totals > div", { has: page.getByText(name, { exact: true }) }).locator("dd");
const option = (page: Page, name: string) => page.locator(".facet label", { hasText: name });
const column = (page: Page, n: number) => page.locator(`tbody td:nth-child(${n})`);
const number = (text: string | null) => Number(text!.replace(/[^\d.]/g, ""));

/** The ids of the rows that are drawn, and the place of the first in the whole table. */
const drawn = (page: Page) =>
  page.locator("tbody tr").evaluateAll((rows) => ({
    first: Number(rows[0]!.ariaRowIndex) - 2,
    ids: rows.map((row) => Number(row.querySelector("input")!.ariaLabel!.split(" ").at(-1))),
  }));

/** Opens the explorer, and waits until its sample has been made. */
async function openSample(page: Page, open: (app: Folder) => Promise<unknown>): Promise<void> {
  await open(example("explorer"));
  await page.getByRole("progressbar").waitFor({ state: "detached" });
  await expect(figure(page, "Sales")).toHaveText("100,000");
}

test("filter, scroll, sort, edit and undo 100,000 sales, with the feed @once", async ({ page, open }) => {
  await openSample(page, open);

  await test.step("the facets agree with the rows", async () => {
    await option(page, "Iberia").click();
    await option(page, "Online").click();
    await page.getByRole("searchbox").fill("tea");
    const expected = await page.evaluate(() => {
      const teas = ["Earl Grey", "Sencha", "Rooibos", "Matcha", "Glass teapot"];
      const passes = ([, , shop, product, channel]: RowanValue[]) =>
        ["Madrid", "Lisbon", "Porto"].includes(String(shop)) && teas.includes(String(product)) && channel === "Online";
      return rowan.rows("sale").filter(passes).map(([id]) => id).toReversed();
    });
    const count = expected.length.toLocaleString("en");
    await expect(figure(page, "Sales")).toHaveText(count);
    await expect(option(page, "Online")).toContainText(count);
    await expect(option(page, "Oslo").locator(".count")).toHaveText("0");

    for (const row of [0, expected.length / 2, expected.length]) {
      await page.getByRole("group", { name: "Rows" }).evaluate((list, top) => list.scrollTo({ top }), row * 40);
      await expect.poll(async () => Math.abs((await drawn(page)).first - row)).toBeLessThan(30);
      const { first, ids } = await drawn(page);
      expect(ids.length).toBeGreaterThan(15);
      expect(ids).toEqual(expected.slice(first, first + ids.length));
    }

    const month = (name: string) => page.getByRole("listbox", { name: "Revenue by month" }).getByRole("option", { name });
    await month("Jan 2025").hover();
    await page.mouse.down();
    // During a drag the brush covers the page, which Playwright would otherwise wait out.
    await month("Mar 2025").hover({ force: true });
    await page.mouse.up();
    const inRange = await page.evaluate((ids) => {
      const wanted = new Set(ids);
      const fits = ([id, date]: [number, Date]) => wanted.has(id) && date.getFullYear() === 2025 && date.getMonth() < 3;
      return rowan.rows<[number, Date]>("sale").filter(fits).length;
    }, expected);
    await expect(figure(page, "Sales")).toHaveText(inRange.toLocaleString("en"));
    await expect(column(page, 1).first()).toContainText(/(Jan|Feb|Mar) 2025/);
    await page.getByRole("button", { name: "Clear all" }).click();
    await expect(figure(page, "Sales")).toHaveText("100,000");
  });

  await test.step("an edit reaches the totals, and undo passes over the feed", async () => {
    const revenue = number(await figure(page, "Revenue").textContent());
    const units = page.getByLabel("Units of sale 99999");
    const [before, price] = [Number(await units.inputValue()), Number(await page.getByLabel("Price of sale 99999").inputValue())];
    await units.fill("lots");
    await units.press("Enter");
    await expect(page.getByText("“lots” is not")).toBeVisible();
    await expect(units).toHaveValue(String(before));
    await units.fill(String(before + 1000));
    await units.press("Enter");
    expect(number(await figure(page, "Revenue").textContent())).toBe(revenue + 1000 * price);

    await page.getByRole("button", { name: "Live" }).click();
    await expect(page.getByLabel("Units of sale 100001")).toBeVisible();
    await page.getByRole("button", { name: "Live" }).click();
    await page.keyboard.press("ControlOrMeta+z");
    await expect(units).toHaveValue(String(before));
    await expect(page.getByLabel("Units of sale 100001")).toBeVisible();

    await page.keyboard.press("ControlOrMeta+Shift+z");
    await page.getByRole("button", { name: "Total" }).click();
    expect((await drawn(page)).ids[0]).toBe(99999);
  });

  await expectAccessible(page);
});

test("the visitor's own CSV, on a phone in the dark @once", async ({ page, open }) => {
  await page.setViewportSize({ width: 390, height: 780 });
  await page.emulateMedia({ colorScheme: "dark" });
  await openSample(page, open);
  const upload = async (text: string) => {
    await page.getByRole("button", { name: "Your CSV" }).click();
    const chooser = page.waitForEvent("filechooser");
    await page.getByRole("button", { name: "Choose a file" }).click();
    await (await chooser).setFiles({ name: "mine.csv", mimeType: "text/csv", buffer: Buffer.from(text) });
  };
  const header = "Id,Date,Shop,Product,Channel,Units,Price\n";

  await upload(`${header}1,2023-05-02,Oslo,Sencha,Online,two,10`);
  await expect(page.getByRole("alert")).toContainText('row 2, column "Units"');
  await expect(figure(page, "Sales")).toHaveText("100,000");

  await upload(`${header}1,2023-05-02,Oslo,Sencha,Online,2,10\n2,2023-08-09,Harbour stall,Lemonade,Market,3,2.5`);
  await expect(column(page, 2)).toHaveText(["Lemonade", "Sencha"]);
  await page.getByRole("button", { name: "Filters" }).click();
  await page.getByRole("group", { name: "Region" }).getByText("Other").click();
  await expect(figure(page, "Average sale")).toHaveText("€7.50");
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
  await expectAccessible(page);
});

test("a million sales arrive with progress, and the last can be scrolled to @once", async ({ page, open }) => {
  test.slow();
  await openSample(page, open);
  await page.getByLabel("Sample").selectOption("1000000");
  const painted = await page.evaluate(async () => {
    const shares = new Set<number>();
    for (let bar; (bar = document.querySelector("progress")); await new Promise(requestAnimationFrame)) shares.add(bar.value);
    return shares.size;
  });
  expect(painted, "the different shares that frames have shown").toBeGreaterThan(20);
  await expect(figure(page, "Sales")).toHaveText("1,000,000");
  await page.getByRole("group", { name: "Rows" }).evaluate((list) => list.scrollTo({ top: list.scrollHeight }));
  await page.getByRole("group", { name: "Rows" }).scrollIntoViewIfNeeded();
  await expect(page.getByLabel("Units of sale 1", { exact: true })).toBeInViewport();
});
