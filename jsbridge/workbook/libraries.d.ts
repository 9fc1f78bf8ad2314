// What unpack.ts uses of read-excel-file and fflate. vendor.sh makes libraries.js from them.

export type Cell = string | number | bigint | boolean | Date | null;

export function readXlsxFile(
  file: ArrayBuffer,
  options: { parseNumber(raw: string): number | bigint },
): Promise<{ sheet: string; data?: Cell[][] }[]>; // a tab that is only a chart has no data

export function unzipSync(archive: Uint8Array, options: { filter(part: { originalSize: number }): boolean }): unknown;
export function zipSync(parts: Record<string, Uint8Array>, options: { level: 0 | 1 }): Uint8Array<ArrayBuffer>;

interface Part {
  name: string;
  ondata(error: Error | null, chunk: Uint8Array<ArrayBuffer>): void;
  start(): void;
}

export const UnzipInflate: unknown;

export class Unzip {
  constructor(found: (part: Part) => void);
  register(decoder: unknown): void;
  push(chunk: Uint8Array, last: boolean): void;
}
