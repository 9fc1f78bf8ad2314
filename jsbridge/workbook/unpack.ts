// Unpacks xlsx files. The loader imports this only when it meets one. internal/workbook does the same outside a
// browser, and the two must give the same text, which seam.Sheet describes.

import { readXlsxFile, Unzip, UnzipInflate, unzipSync, zipSync, type Cell } from "./libraries.js";

/** The same as seam.MaxUnpacked. */
const MAX_UNPACKED = 256 * 2 ** 20;
/** How many rows times columns a sheet may span, since the library fills the gaps between its cells. */
const MAX_AREA = 20e6;
/** How much is inflated between two looks at the limit. It can grow a thousandfold. */
const CHUNK = 16 * 2 ** 10;

class TooLarge extends Error {}

function checkSize(size: number): void {
  if (size > MAX_UNPACKED) throw new TooLarge(`the workbook unpacks to more than ${MAX_UNPACKED / 2 ** 20} MB; save the sheet as CSV`);
}

/** Gives an archive's XML parts. The sizes that it declares refuse it at once, but they may be false. */
async function inflate(archive: Uint8Array): Promise<Record<string, Uint8Array>> {
  let declared = 0;
  unzipSync(archive, {
    filter({ originalSize }) {
      checkSize((declared += originalSize));
      return false;
    },
  });

  const chunks = new Map<string, Uint8Array<ArrayBuffer>[]>();
  let size = 0;
  let failure: unknown;
  const unzip = new Unzip((part) => {
    if (!/\.(xml|rels)$/.test(part.name)) return;
    const held: Uint8Array<ArrayBuffer>[] = [];
    chunks.set(part.name, held);
    part.ondata = (error, chunk) => {
      failure ??= error;
      if (error) return;
      held.push(chunk);
      size += chunk.length;
    };
    part.start();
  });
  unzip.register(UnzipInflate);
  for (let at = 0; at < archive.length; at += CHUNK) {
    unzip.push(archive.subarray(at, at + CHUNK), at + CHUNK >= archive.length);
    if (failure) throw failure;
    checkSize(size);
  }
  const joined = [...chunks].map(async ([name, held]) => [name, new Uint8Array(await new Blob(held).arrayBuffer())] as const);
  return Object.fromEntries(await Promise.all(joined));
}

/** Measures a sheet by the addresses in its XML, such as r="C7". Empty cells do not count. */
function checkArea(xml: string): void {
  if (!xml.includes("sheetData")) return;
  let rows = 0;
  let columns = 1;
  let lastRow = 0;
  for (const [, letters, digits, empty] of xml.matchAll(/ r="([A-Z]*)(\d+)"[^<>]{0,200}?(\/?)>/g)) {
    lastRow = Math.max(lastRow, Number(digits));
    if (empty || !letters) continue;
    rows = Math.max(rows, Number(digits));
    columns = Math.max(columns, [...letters].reduce((column, letter) => column * 26 + letter.charCodeAt(0) - 64, 0));
  }
  if (Math.max(rows * columns, lastRow) > MAX_AREA) {
    throw new TooLarge(`a sheet spans more than ${MAX_AREA / 1e6} million cells; delete those far outside its table, or save it as CSV`);
  }
}

/** Marks the dates that a sheet spells out, which the library would otherwise shift by the viewer's zone. */
function inUTC(xml: string): string {
  return xml.replace(/( t="d"[^<>]{0,200}><(?:\w+:)?v>[\d-]+T[\d:.]+)</g, "$1Z<");
}

/** Gives a date, or a time of day if that is all it is. */
function spellDate(date: Date): string {
  // A whole second is seldom an exact fraction of a day.
  const rounded = new Date(date.getTime() + (date.getUTCMilliseconds() === 999 ? 1 : 0));
  const text = rounded.toISOString().replace(/(\.000)?Z$/, "");
  return text.startsWith("1899-12-30T") ? text.slice(11) : text.replace(/T00:00:00$/, "");
}

/** Keeps every digit of a whole number. */
function parseNumber(raw: string): bigint | number {
  return /^-?\d{16,}$/.test(raw) ? BigInt(raw) : Number(raw);
}

function cellText(cell: Cell): string {
  if (typeof cell === "string") return `"${cell.replaceAll('"', '""')}"`;
  return cell instanceof Date ? spellDate(cell) : String(cell ?? "");
}

function lineOf(row: Cell[]): string {
  const cells = row.slice(0, row.findLastIndex((cell) => cell !== null) + 1);
  return cells.map(cellText).join("\t");
}

/** Gives the name and the text of each sheet, in the order of their tabs. */
export async function unpack(workbook: Uint8Array): Promise<[name: string, text: string][]> {
  try {
    const parts = await inflate(workbook);
    for (const [name, part] of Object.entries(parts)) {
      const xml = new TextDecoder().decode(part);
      checkArea(xml);
      if (xml.includes(' t="d"')) parts[name] = new TextEncoder().encode(inUTC(xml));
    }
    // The library would inflate large parts in workers made from blobs, which a Content-Security-Policy may forbid.
    const sheets = await readXlsxFile(zipSync(parts, { level: 0 }).buffer, { parseNumber });
    return sheets.map(({ sheet, data = [] }) => [sheet, data.map(lineOf).join("\n")]);
  } catch (cause) {
    if (cause instanceof TooLarge) throw new Error(cause.message, { cause });
    throw new Error("this is an archive, but not an .xlsx workbook that can be read; save the sheet as .xlsx or CSV", { cause });
  }
}
