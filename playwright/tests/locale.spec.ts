import { readFileSync } from "node:fs";
import { expect, test } from "../harness/index.ts";

const APP = `
relation amount(x: float, currency: string)
relation moment(style: string) => time
view numbers(x, c) => (format_number(x), format_number(x, 1), format_percent(x), format_money(x, c)) { amount(x, c) }
view dates(style) => format_date(t, style) { moment(style) => t }
component Main() {
  <input aria-label="Locale" bind:value={locale()}/>
  <p>{viewer_locale()}: {format_number(9007199254740993)}, {format_date(time("2026-07-15T23:30Z"), "datetime")}</p>
}`;

/** The texts that Go writes where there is no Intl. Its tests read the same file. */
const BUILT_IN = new URL("../../runtime/internal/model/library/testdata/locales.json", import.meta.url);
type Expected = { numbers: [number, string, ...string[]][]; dates: [string, string][] };

test.use({ locale: "de-DE", timezoneId: "Europe/Berlin" });

test("texts follow the viewer's locale until the app sets another @once", async ({ page, open }) => {
  await open(APP);
  const german = "de-DE: 9.007.199.254.740.993, 16.07.2026, 01:30";
  await expect(page.locator("p")).toHaveText(german);
  const ownLanguage = await page.evaluate(() => document.documentElement.lang);
  await page.getByLabel("Locale").fill("en-IN");
  await expect(page.locator("html")).toHaveAttribute("lang", "en-IN");
  await expect(page.locator("p")).toContainText("9,00,71,99,25,47,40,993, 16 Jul 2026");
  await page.getByLabel("Locale").fill("not a tag");
  await expect(page.locator("p")).toHaveText(german);
  await expect(page.locator("html")).toHaveAttribute("lang", ownLanguage);
});

test("Go's stand-in for Intl writes what the browser does @once", async ({ page, open, browserName }) => {
  test.skip(browserName !== "chromium", "browsers differ in their release of the locale data");
  await open(APP);
  for (const [locale, expected] of Object.entries<Expected>(JSON.parse(readFileSync(BUILT_IN, "utf8")))) {
    const written = await page.evaluate(([tag, { numbers, dates }]) => {
      rowan.insert("rowan.locale", [[tag]]);
      rowan.replace("amount", numbers.map(([x, currency]) => [x, currency]));
      rowan.replace("moment", dates.map(([style]) => [style, new Date(2006, 8, 2, 15, 4)]));
      return { numbers: rowan.rows("numbers"), dates: rowan.rows("dates") };
    }, [locale, expected] as const);
    expect(written).toEqual(expected);
  }
});
