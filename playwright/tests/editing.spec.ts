// What the visitor is in the middle of when the app answers: typing, clicking, picking and submitting.

import type { Page } from "@playwright/test";
import { expect, test } from "../harness/index.ts";

const APP = `
import ui "rowan/components"

state phone: string = "123 456"
state note: string = ""
state loud: string = "AD"
state on: bool = false
state size: string = "s"
state stage: string = "ready"
state sent: string = ""
state amount: float = 7
state at: time? = time("2024-03-05 14:30")
state email: string = "taken"
state refused: string
relation topping(name: string)
fact topping("off the menu")

func spaced(d: string) => trim("{substr(d, 0, 3)} {substr(d, 3, 3)} {substr(d, 6)}")

component Main() {
  <input id="phone" value={phone()} on:input={set phone = spaced(replace(event.value, " ", ""))}/>
  <div id="note" contenteditable on:input={set note = event.value}>{note()}</div>
  <div id="bound" contenteditable bind:value={note()}/>
  <li id="loud" contenteditable on:input={set loud = upper(event.value)}>{loud()}</li>

  <input id="on" type="checkbox" checked={on()} on:click.prevent={set on = !on()}/>
  @query s in split("s m", " ") { <input id={s} type="radio" name="size" checked={size() == s} on:click.prevent={set size = s}/> }
  <form on:submit.prevent={set sent = "{sent()}{event.submitter.value};"}>
    @if stage() == "ready" { <button value="removed" on:click={set stage = "removed"}>Remove</button> }
    <button value="disabled" disabled={stage() == "disabled"} on:click={set stage = "disabled"}>Disable</button>
    <button value="saved" type={stage() == "editing" ? "submit" : "button"} on:click={set stage = stage() == "editing" ? "" : "editing"}>Edit</button>
    <input id="checked" bind:value={amount()}/>
  </form>

  <input id="amount" inputmode="decimal" bind:value={amount()}/>
  <input id="day" type="date" bind:value={at()}/>
  <select multiple bind:selected={topping}><option>ham</option><option>egg</option><option>corn</option></select>
  @query name in split("ham egg", " ") { <input id={name} type="checkbox" value={name} bind:selected={topping}/> }
  <form on:submit.prevent={set refused = starts_with(email(), "taken") ? "In use" : none}>
    <ui.TextField label="Email" value={email()} server_error={refused()}/>
  </form>
  <p id="at">{at()}</p>
}`;

const state = (page: Page, name: string) => page.evaluate((relation) => rowan.rows(relation)[0]?.[0], name);

async function press(page: Page, keys: string): Promise<void> {
  for (const key of keys.split(" ")) await page.keyboard.press(key);
}

test.beforeEach(({ open }) => open(APP));

test("the caret follows a rewrite, in a field and in editable text", async ({ page }) => {
  await page.focus("#phone");
  await press(page, "Home ArrowRight 9 0");
  await expect(page.locator("#phone")).toHaveValue("190 234 56");
  await press(page, "7 ArrowLeft Backspace Backspace");
  await expect(page.locator("#phone")).toHaveValue("197 234 56");

  await page.focus("#note");
  await press(page, "a b c ArrowLeft Enter x");
  expect(await state(page, "note")).toBe("ab\nxc");
  await page.evaluate(() => rowan.insert("note", [["new"]]));
  await expect(page.locator("#note")).toHaveText("new");
  await page.focus("#bound");
  await press(page, "End e r");
  await expect(page.locator("#note")).toHaveText("newer");

  await page.focus("#loud");
  await press(page, "Home ArrowRight b c");
  await expect(page.locator("#loud")).toHaveText("ABCD");
});

test("a click keeps its meaning when its handler changes the control @once", async ({ page }) => {
  for (const checked of [true, false]) {
    await page.click("#on");
    await page.evaluate(() => new Promise(requestAnimationFrame));
    expect(await page.isChecked("#on")).toBe(checked);
  }
  await page.click("#m");
  await expect(page.locator("#m")).toBeChecked();

  for (const name of ["Remove", "Disable", "Edit", "Edit"]) await page.getByRole("button", { name }).click();
  expect(await state(page, "sent")).toBe("removed;disabled;saved;");
  await expect(page.getByRole("button", { includeHidden: true })).toHaveCount(2);
});

test("a field does not show one value and hold another @once", async ({ page }) => {
  const amount = page.locator("#amount");
  await amount.clear();
  await amount.pressSequentially("12,50");
  await amount.blur();
  expect([await amount.inputValue(), await state(page, "amount")]).toEqual(["12,50", 12.5]);
  await amount.fill("3x");
  await amount.blur();
  await expect(amount).toHaveValue("12.5");

  await page.fill("#checked", "3x");
  await page.getByRole("button", { name: "Disable" }).click();
  await expect(page.locator("#checked:invalid")).toBeFocused();
  expect(await state(page, "sent")).toBe("");
  await page.fill("#checked", "3");
  await expect(page.locator("#checked:invalid")).toHaveCount(0);

  await page.focus("#day");
  await press(page, "0 4 0 9");
  await expect(page.locator("#at")).toHaveText("2024-04-09 14:30:00");
});

test("a select and checkboxes share a set, and a server's error lasts until the next edit", async ({ page }) => {
  const toppings = () => page.evaluate(() => rowan.rows<[string]>("topping").flat().toSorted());
  await page.selectOption("select", ["ham", "corn"]);
  expect(await toppings()).toEqual(["corn", "ham", "off the menu"]);
  await page.uncheck("#ham");
  await page.check("#egg");
  await expect(page.locator("select")).toHaveValues(["egg", "corn"]);
  await page.selectOption("select", []);
  expect(await toppings()).toEqual(["off the menu"]);

  await page.getByLabel("Email").focus();
  for (const [keys, message] of [["End Enter", "In use"], ["2", ""], ["Enter", "In use"], ["Home a Enter", ""]] as const) {
    await press(page, keys);
    await expect(page.locator(".rw-field-message")).toHaveText(message);
  }
});
