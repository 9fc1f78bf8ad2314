import type { Page } from "@playwright/test";
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import path from "node:path";
import { example, expect, expectAccessible, test } from "../harness/index.ts";
import { repo } from "../harness/tools.ts";

const FLIGHTS = path.join(process.env.ROWAN_TEST_DATA ?? path.join(repo, "../shared/data"), "vega-datasets/flights-200k.json");

interface Flight {
  delay: number;
  distance: number;
  time: number;
}

/** Opens a file, picks two bars, and compares the page with what the file's own rows give. */
async function explore(page: Page, buffer: Buffer): Promise<void> {
  const flights = JSON.parse(buffer.toString()) as Flight[];
  const count = (some: Flight[]) => some.length.toLocaleString("en");
  const bar = (chart: string, label: string) => page.getByRole("listbox", { name: chart }).getByRole("option", { name: new RegExp(`^${label}:`) });

  const chooser = page.waitForEvent("filechooser");
  await page.getByRole("button", { name: "Open a file" }).click();
  await (await chooser).setFiles({ name: "flights.json", mimeType: "application/json", buffer });
  await page.getByText(`${count(flights)} of ${count(flights)} flights`).waitFor();

  await bar("Flights by hour", "17:00").click();
  await bar("Flights by delay", "-15").click();
  const atFive = flights.filter(({ time }) => time >= 17 && time < 18);
  const early = atFive.filter(({ delay }) => delay >= -15 && delay < 0);
  const mean = early.reduce((sum, { delay }) => sum + delay, 0) / early.length;
  await expect(page.getByRole("status")).toHaveText(`${count(early)} of ${count(flights)} flights, with a mean delay of ${mean.toFixed(1)} minutes`);
  await expect(bar("Flights by delay", "30")).toHaveAccessibleName(`30: ${count(atFive.filter(({ delay }) => delay >= 30 && delay < 45))}`);
}

test("a file with no ids, and with rows that repeat @once", async ({ page, open }) => {
  await open(example("delays"));
  await expect(page.getByRole("status")).toContainText("5,000 of 5,000 flights");
  const flights = Array.from({ length: 600 }, (_, i) => ({ delay: (i % 10) * 7 - 20, distance: 300, time: 16.5 + (i % 3) / 2 }));
  await explore(page, Buffer.from(JSON.stringify(flights)));
  await expectAccessible(page);
});

test("200,000 real flights @once", async ({ page, open }) => {
  test.skip(!existsSync(FLIGHTS), "flights-200k.json, from npm's vega-datasets, is not in ../shared/data/vega-datasets");
  await open(example("delays"));
  await explore(page, await readFile(FLIGHTS));
});
