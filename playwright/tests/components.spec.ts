import type { Page } from "@playwright/test";
import { example, expect, expectAccessible, test } from "../harness/index.ts";

const demo = (page: Page, name: string) => page.getByRole("region", { name, exact: true });

async function press(page: Page, ...keys: string[]): Promise<void> {
  for (const key of keys) await page.keyboard.press(key);
}

/** The option that a focused combobox or chart points at. */
const activeOption = (page: Page) =>
  page.evaluate(() => {
    const option = document.activeElement?.ariaActiveDescendantElement;
    return option?.ariaLabel ?? option?.textContent;
  });

test("table, charts and virtual list by keyboard @once", async ({ page, open }) => {
  await open(example("components"));

  await test.step("table", async () => {
    const table = demo(page, "Data table");
    const names = table.getByRole("rowheader");
    await press(page, "Tab", "Tab", "Tab", "Enter");
    await expect(names).toHaveText(["Earth", "Jupiter", "Mars", "Mercury", "Neptune"]);
    await press(page, "Space");
    await expect(table.getByRole("columnheader", { name: "Name" })).toHaveAttribute("aria-sort", "descending");
    await expect(names.first()).toHaveText("Venus");

    await press(page, "Tab", "Tab", "Tab", "Space");
    await expect(table.getByLabel("Select all rows")).toBeChecked({ indeterminate: true });
    await table.getByLabel("Next page").press("Enter");
    await press(page, "Enter");
    await expect(table.getByRole("status")).toHaveText("6–8 of 8");
    await expect(names).toHaveText(["Mars", "Jupiter", "Earth"]);

    await table.getByRole("searchbox").pressSequentially("GIANT");
    await expect(names).toHaveText(["Uranus", "Saturn", "Neptune", "Jupiter"]);
    await press(page, "Tab", "Space");
    await expect(table.getByText("5 selected")).toBeVisible();
    await press(page, "Space");
    await expect(table.getByText("1 selected")).toBeVisible();
  });

  await test.step("charts", async () => {
    await page.getByRole("listbox", { name: "Loaves sold" }).focus();
    await press(page, "ArrowRight", "Enter", "End", "ArrowLeft", "Space");
    expect(await activeOption(page)).toBe("Sat: 173");
    await expect(demo(page, "Bar chart").getByRole("option", { selected: true })).toHaveCount(2);
    await expect(page.getByText("245 loaves")).toBeVisible();

    await press(page, "Tab", "ArrowRight", "ArrowRight", "ArrowRight");
    await expect(page.locator(".rw-chart-tip")).toHaveText("3:00 −3°");
    await page.setViewportSize({ width: 400, height: 700 });
    const plot = page.getByRole("listbox", { name: "Temperature" });
    await expect(plot).toHaveAttribute("viewBox", `0 0 ${Math.trunc((await plot.boundingBox())!.width)} 200`);
  });

  await test.step("virtual list", async () => {
    const list = page.getByRole("group", { name: "Squares" });
    await list.press("End");
    await expect(list.getByText("10,000,000,000")).toBeInViewport();
    expect(await list.getByRole("listitem").count()).toBeLessThan(30);
    await press(page, "Tab", "Enter");
    await expect(list.getByText("50,000²")).toBeInViewport();
  });
});

test("fields, combobox, dialog and toasts by keyboard", async ({ page, open }) => {
  await page.clock.install();
  await open(example("components"));

  await test.step("fields", async () => {
    const form = demo(page, "Form fields");
    await form.getByLabel("Email").pressSequentially("shop");
    await expect(form.getByLabel("Email")).toHaveAccessibleDescription("For the receipt.");
    await press(page, "Tab", "ArrowUp");
    await expect(form.getByLabel("Email")).toHaveAccessibleDescription("Enter an address with an @.");
    await expect(form.locator("[aria-invalid=true]")).toHaveCount(1);
    await press(page, "Enter");
    await expect(form.locator("[aria-invalid=true]")).toHaveCount(3);
    await expect(form.getByLabel("Email")).toBeFocused();
    await press(page, "End");
    await page.keyboard.type("@example.com");
    await press(page, "Enter", "n", "Tab", "Space", "Tab", "Space", "Enter");
    await expect(form.getByRole("group", { name: "Extras" }).getByLabel("Card")).toBeChecked();
    await expect(form.getByRole("status")).toHaveText("Ordered 2 for shop@example.com");
  });

  await test.step("combobox", async () => {
    const box = page.getByRole("combobox", { name: "Destination" });
    const options = demo(page, "Combobox").getByRole("option");
    await box.pressSequentially("sa");
    await expect(options).toHaveText(["São Paulo", "Osaka"]);
    await press(page, "ArrowDown", "Enter");
    await expect(box).toHaveValue("Osaka");
    await expect(box).toHaveAttribute("aria-expanded", "false");

    await press(page, "ArrowDown", "ArrowUp");
    expect(await activeOption(page)).toBe("Nairobi");
    await press(page, ...Array<string>(9).fill("ArrowUp"));
    await expect(options.filter({ hasText: "Zürich" })).toBeInViewport();
    await press(page, "x");
    await expect(page.getByText("No matches")).toBeVisible();
    await press(page, "Enter", "Escape");
    await expect(box).toHaveValue("Osaka");

    await box.click();
    await options.filter({ hasText: "Lima" }).click();
    await expect(page.getByText("Flying to Lima.")).toBeVisible();
    await press(page, "ControlOrMeta+a", "Delete", "Tab");
    await expect(page.getByText("Flying to nowhere yet.")).toBeVisible();
  });

  await test.step("dialog", async () => {
    const opener = page.getByRole("button", { name: "Rename…" });
    await opener.press("Enter");
    await expect(page.locator("dialog:modal").getByLabel("Name")).toBeFocused();
    await press(page, "Escape");
    await expect(page.locator("dialog")).toHaveCount(0);
    await press(page, "Enter", "ControlOrMeta+a", "X", "Enter");
    await expect(demo(page, "Dialog").getByText("X", { exact: true })).toBeVisible();
    await expect(opener).toBeFocused();
  });

  await test.step("toasts", async () => {
    const toasts = page.getByText("Saved at");
    await press(page, "Tab", "Enter", "Enter", "Tab");
    await expect(toasts).toHaveCount(2);
    await page.clock.fastForward(7000);
    await expect(toasts, "the one with the focus waits").toHaveCount(1);
    await press(page, "Escape");
    await expect(toasts).toHaveCount(0);
  });
});

test("tree, tabs and disclosure by keyboard @once", async ({ page, open }) => {
  await open(example("components"));

  await test.step("tree", async () => {
    const item = (name: string) => page.getByRole("treeitem", { name, exact: true });
    await page.getByRole("combobox", { name: "Destination" }).focus();
    const moves = [
      ["Tab", "Birch"],
      ["ArrowDown", "Rose family"],
      ["ArrowRight", "Rose family"],
      ["ArrowRight", "Hawthorn"],
      ["End", "Conifers"],
      ["ArrowDown", "Conifers"],
      ["ArrowUp", "Rowan"],
      ["Enter", "Rowan"],
      ["ArrowLeft", "Rose family"],
      ["ArrowLeft", "Rose family"],
      ["ArrowDown", "Conifers"],
      ["Home", "Broadleaves"],
    ] as const;
    for (const [key, name] of moves) {
      await press(page, key);
      await expect(item(name), `after ${key}`).toBeFocused();
    }
    await expect(page.getByText("You chose Rowan.")).toBeVisible();
    await press(page, "Tab", "Shift+Tab");
    await expect(item("Broadleaves"), "the selected item is hidden").toBeFocused();
    await item("Rose family").locator("svg").click();
    await expect(item("Rowan")).toHaveAttribute("aria-selected", "true");
    await expect(item("Rose family")).toBeFocused();
  });

  await test.step("type-ahead in the tree", async () => {
    const item = (name: string) => page.getByRole("treeitem", { name, exact: true });
    // The clock moves only when it is told to, so that a busy machine makes no pause in the typing.
    await page.clock.install();
    await page.clock.pauseAt(Date.now() + 60_000);
    const moves = [
      ["b", "Broadleaves"],
      ["b", "Birch"],
      ["Home", "Broadleaves"],
      ["r", "Rose family"],
      ["o", "Rose family"],
      ["w", "Rowan"],
      ["ArrowUp", "Hawthorn"],
      ["C", "Conifers"],
    ] as const;
    for (const [key, name] of moves) {
      await press(page, key);
      await page.clock.runFor(500);
      await expect(item(name), `after ${key}`).toBeFocused();
    }
    await page.clock.runFor(500);
    await press(page, "h");
    await page.clock.runFor(10);
    await expect(item("Hawthorn"), "a pause starts a new search").toBeFocused();
    await page.clock.resume();
  });

  await test.step("tabs", async () => {
    await press(page, "Tab", "ArrowLeft");
    await expect(page.getByRole("tabpanel", { name: "Berries" })).toContainText("Scarlet");
    await press(page, "Home", "ArrowRight");
    await expect(page.getByRole("tab", { name: "Flowers", selected: true })).toBeFocused();
    await press(page, "Tab");
    await expect(page.getByRole("tabpanel", { name: "Flowers" })).toBeFocused();
  });

  await test.step("disclosure", async () => {
    await press(page, "Tab", "Enter", "Tab", "Space");
    await expect(page.getByText("Within two working days.")).toBeHidden();
    await expect(page.getByText("within thirty days")).toBeVisible();
  });
});

test("brush, menu, draft and languages @once", async ({ page, open }) => {
  await open(example("components"));

  await test.step("brush", async () => {
    const chart = demo(page, "Time chart");
    const status = chart.getByRole("status");
    await chart.scrollIntoViewIfNeeded();
    const moveTo = async (day: string, below = 0) => {
      const box = (await chart.getByRole("option", { name: `${day}, 2024` }).locator(".rw-chart-slot").boundingBox())!;
      await page.mouse.move(box.x + box.width / 2, box.y + 40 + below, { steps: 3 });
    };
    const drag = async (from: string, to: string) => {
      await moveTo(from);
      await page.mouse.down();
      await moveTo(to, 200);
      await page.mouse.up();
    };
    await drag("Feb 10", "Feb 1");
    await expect(status, "a drag can leave the chart").toHaveText("10 days from Feb 1");
    await drag("Feb 5", "Mar 30");
    await expect(status, "the range stops at the edge").toHaveText("10 days from Mar 22");
    await chart.getByRole("slider", { name: "Start of the range" }).hover();
    await page.mouse.down();
    await moveTo("Mar 12");
    await page.mouse.up();
    await press(page, "ArrowRight");
    await expect(status).toHaveText("19 days from Mar 13");
    await chart.getByRole("option", { name: "Jan 9, 2024" }).click();
    await expect(status).toContainText("Drag across");
    await chart.getByRole("option", { name: "Jan 9, 2024" }).click();
    await expect(status).toHaveText("1 day from Jan 9");
  });

  await test.step("menu", async () => {
    const status = demo(page, "Menu").getByRole("status");
    const button = page.getByRole("button", { name: "Actions for plan.pdf" });
    await button.press("ArrowUp");
    expect(await activeOption(page)).toBe("Remove");
    const [above, below] = [(await button.boundingBox())!, (await page.getByRole("menu").boundingBox())!].toSorted((a, b) => a.y - b.y);
    expect(below!.y - above!.y - above!.height, "the gap between the button and its list").toBeCloseTo(4, 0);
    await press(page, "s", "Enter");
    await expect(status, "an unavailable item does nothing").toContainText("Nothing");
    await press(page, "Home", "ArrowDown", "Space");
    await expect(status).toHaveText("You chose to copy plan.pdf.");
    await expect(page.getByRole("menu")).toHaveCount(0);
    await expect(button).toBeFocused();
    await press(page, "Enter", "Escape");
    await expect(button).toBeFocused();
    await button.click();
    await button.click();
    await expect(page.getByRole("menu")).toHaveCount(0);
    await button.click();
    await page.getByRole("menuitem", { name: "Archive" }).click();
    await expect(status).toHaveText("You chose to archive plan.pdf.");
    await press(page, "Enter", "Tab");
    await expect(page.getByLabel("Language", { exact: true })).toBeFocused();
    await expect(page.getByRole("menu")).toHaveCount(0);
  });

  await test.step("draft", async () => {
    const draft = demo(page, "Draft");
    await expect(draft.getByLabel("Baked since")).toHaveValue("2024-03-01");
    await draft.getByLabel("Batch").fill("0");
    await draft.getByLabel("Notes").fill("One\nTwo");
    await draft.getByRole("button", { name: "Save" }).click();
    await expect(draft.getByRole("status")).toHaveText("Saved: 12 of Dark rye");
    await draft.getByRole("button", { name: "Cancel" }).click();
    await expect(draft.getByLabel("Notes")).toHaveValue(/^Rests/);
    await press(page, "Tab", "Tab", "ArrowUp", "Enter");
    await expect(draft.getByRole("status")).toHaveText("Saved: 13 of Dark rye");
  });

  await test.step("languages", async () => {
    const rows = demo(page, "Languages").getByRole("status");
    await expect(rows).toHaveText("1–10 of 48,250");
    await page.getByLabel("Language", { exact: true }).selectOption("es");
    await expect(rows).toHaveText("1–10 de 48.250");
  });
});

test("accessible in light and dark @once", async ({ page, open }) => {
  await open(example("components"));
  await page.getByRole("button", { name: "Save a copy" }).click();
  await page.getByRole("button", { name: "Order" }).click();
  await page.getByRole("combobox", { name: "Destination" }).click();
  await expectAccessible(page);
  await page.getByRole("button", { name: "Actions for plan.pdf" }).click();
  await page.emulateMedia({ colorScheme: "dark" });
  await expectAccessible(page);
  await page.getByRole("button", { name: "Rename…" }).click();
  await expectAccessible(page);
});
