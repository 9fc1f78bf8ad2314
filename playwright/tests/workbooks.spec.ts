import { readdir, readFile } from "node:fs/promises";
import path from "node:path";
import { zipSync } from "../../jsbridge/workbook/libraries.js";
import { unpack } from "../../jsbridge/workbook/unpack.ts";
import { expect, repo, test } from "../harness/index.ts";

const BOOK = path.join(repo, "internal/workbook/testdata/book");

/** Zips the workbook that the Go tests read too, with one text in it replaced by another. */
async function pack(old = "", text = ""): Promise<Uint8Array<ArrayBuffer>> {
  const parts: Record<string, Uint8Array> = {};
  for (const name of await readdir(BOOK, { recursive: true })) {
    if (!/\.(xml|rels)$/.test(name)) continue;
    const content = await readFile(path.join(BOOK, name), "utf8");
    parts[name.replaceAll(path.sep, "/").replace("types.xml", "[Content_Types].xml")] = Buffer.from(content.replace(old, text));
  }
  return zipSync(parts, { level: 1 });
}

test("the browser's reader gives the text that Go's does, within the same limits @once", async () => {
  const sheets = await unpack(await pack());
  expect(sheets.map(([name, text]) => `== ${name}\n${text}\n`).join("")).toBe(await readFile(`${BOOK}.txt`, "utf8"));
  expect((await unpack(await pack('date1904="0"', 'date1904="1"')))[1]![1]).toContain("\t2028-02-01\t");
  await expect(unpack((await pack()).slice(0, 500))).rejects.toThrow("not an .xlsx workbook");
  await expect(unpack(await pack('r="A7"', 'r="XFD1048576"'))).rejects.toThrow("spans more than 20 million cells");

  const bomb = Buffer.from(zipSync({ "xl/a.xml": new Uint8Array(257 * 2 ** 20) }, { level: 1 }));
  await expect(unpack(bomb)).rejects.toThrow("more than 256 MB");
  // These are the two places where the archive declares the part's size.
  for (const at of [22, bomb.lastIndexOf("PK\x01\x02") + 24]) bomb.writeUInt32LE(10, at);
  await expect(unpack(bomb)).rejects.toThrow("more than 256 MB");
});

test("an app fetches the reader when it meets a workbook, and a long load lets it paint @once", async ({ page, open }) => {
  const fetched: string[] = [];
  const warnings: string[] = [];
  page.on("request", (request) => fetched.push(request.url()));
  page.on("console", (message) => message.type() === "warning" && warnings.push(message.text()));
  const program = `
    relation sale(id: int) => (name: string, sold: time?, price: float?) zone "America/New_York"
    component Main() {
      <button on:click={load sale from "sales.xlsx" sheet "Sales"}>Load</button>
      <output>{count { sale(_) }} {load_warning(sale)}</output>
      @query load_progress(sale) => done { <progress value={done}/> }
    }`;
  const workbook = await pack();
  await open(program, {
    base: "/shop/",
    intercept: ({ url = "" }, response) => url.endsWith(".xlsx") && response.end(workbook).writableEnded,
  });
  expect(fetched.join()).not.toContain("workbook");

  await page.getByRole("button").click();
  await expect(page.locator("output")).toHaveText('3 sales.xlsx: row 7, "Total", was skipped as a row of totals');
  expect(warnings.join()).toContain("warning: loading sale from sales.xlsx: row 7");
  expect(await page.evaluate(() => rowan.rows("sale")[0])).toEqual([1, 'Zoë & "Bo"\nJr', new Date("2024-01-31T05:00Z"), 1.234]);

  const painted = await page.evaluate(async () => {
    const rows = Array.from({ length: 400_000 }, (_, i) => `${i},name ${i},1 Jul 2024 10:${10 + (i % 50)},$${i}.50\n`);
    const shown = new Set<string>();
    const look = () => {
      const bar = document.querySelector("progress");
      if (bar) shown.add(`${bar.value} ${document.querySelector("output")!.textContent!.split(" ")[0]}`);
      requestAnimationFrame(look);
    };
    look();
    await rowan.load("sale", `id,name,sold,price\n${rows.join("")}`);
    return { shown: [...shown], after: document.querySelector("output")!.textContent };
  });
  expect(painted.after).toBe("400000 ");
  expect(painted.shown.length).toBeGreaterThan(1);
  for (const frame of painted.shown) expect(frame).toMatch(/^0(\.\d+)? 3$/);
  await expect(page.locator("progress")).toHaveCount(0);
});
