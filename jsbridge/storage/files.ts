// Files to and from the visitor.

import { doc } from "../loader/dom/native.ts";

/** How many milliseconds the browser has to start reading a download. */
const DOWNLOAD_LIFE = 60_000;

/** The same as tabular.MaxSize, so that a larger file is refused before it is in memory. */
const MAX_FILE = 256 * 2 ** 20;

/** Safari drops the choice if the field has been collected. */
let field: HTMLInputElement | undefined;

/** Asks for a file. The browser only allows it while the visitor's click or key press is being handled. */
export function pickFile(accept: string, picked: (file: File) => void): void {
  field = Object.assign(doc.createElement("input"), { type: "file", accept });
  field.addEventListener("change", () => {
    const file = field?.files?.[0];
    if (file) picked(file);
  });
  field.click();
}

function checkSize(size: number): void {
  if (size > MAX_FILE) throw new Error(`the file is larger than ${MAX_FILE / 2 ** 20} MB`);
}

export async function bytesOf(file: Blob): Promise<Uint8Array> {
  checkSize(file.size);
  return new Uint8Array(await file.arrayBuffer());
}

/** A Blob would do too, but its bytes go to another process and back. */
export async function bytesOfText(text: string): Promise<Uint8Array> {
  checkSize(text.length);
  // Most files are all ASCII, and to encode into room of the right size spares the browser a pass and a copy.
  const encoder = new TextEncoder();
  const ascii = new Uint8Array(text.length);
  return encoder.encodeInto(text, ascii).read === text.length ? ascii : encoder.encode(text);
}

/** Makes a file of CSV or JSON, as its name says. */
export function fileOf(name: string, data: Uint8Array<ArrayBuffer>): File {
  return new File([data], name, { type: name.endsWith(".csv") ? "text/csv" : "application/json" });
}

export function download(file: File): void {
  const href = URL.createObjectURL(file);
  Object.assign(doc.createElement("a"), { href, download: file.name }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_LIFE);
}
