// Rows as they cross to and from Go: the format of internal/seam/rows.go. Each cell says what it is, and the app
// checks it against its column.

import { Reader, Writer } from "./wire.ts";

const enum Kind {
  End,
  Absent,
  False,
  True,
  Int,
  Float,
  Time,
  String,
  Other,
}

/** Names a value that is not what a call expected, for an error. */
export function kindOf(value: unknown): string {
  if (value === null || value === undefined) return String(value);
  if (Array.isArray(value)) return "an array";
  if (value instanceof Promise) return "a promise";
  return typeof value === "object" ? "an object" : `a ${typeof value}`;
}

/** Writes any value but a number. */
function writeOtherCell(out: Writer, value: unknown): Writer {
  if (typeof value === "string") return out.byte(Kind.String).text(value);
  if (typeof value === "boolean") return out.byte(value ? Kind.True : Kind.False);
  if (value === null || value === undefined) return out.byte(Kind.Absent);
  if (typeof value === "bigint") {
    const fits = BigInt.asIntN(64, value) === value;
    return fits ? out.byte(Kind.Int).int(value) : out.byte(Kind.Other).text("a BigInt of more than 64 bits");
  }
  if (value instanceof Date) {
    const valid = !Number.isNaN(value.getTime());
    return valid ? out.byte(Kind.Time).float(value.getTime()) : out.byte(Kind.Other).text("an invalid Date");
  }
  return out.byte(Kind.Other).text(kindOf(value));
}

function writeRow(out: Writer, row: unknown[]): void {
  for (let i = 0; i < row.length; ) {
    if (typeof row[i] === "number") i = out.taggedFloats(Kind.Float, row, i);
    else writeOtherCell(out, row[i++]);
  }
  out.byte(Kind.End);
}

/** Encodes rows, which come from outside and may be anything. `call` names the caller in an error. */
export function encodeRows(call: string, rows: unknown): Uint8Array {
  if (!Array.isArray(rows)) throw new TypeError(`${call}: expected an array of rows, found ${kindOf(rows)}`);
  const first: unknown = rows[0];
  const out = new Writer(64 + (Array.isArray(first) ? rows.length * (1 + 9 * Math.min(first.length, 16)) : 0));
  for (let i = 0; i < rows.length; i++) {
    const row: unknown = rows[i];
    if (!Array.isArray(row)) {
      throw new TypeError(`${call}: row ${i + 1} is ${kindOf(row)}, but each row is an array: write [[…], […]]`);
    }
    writeRow(out, row);
  }
  return out.finish();
}

function readCell(from: Reader, kind: Kind): RowanValue {
  switch (kind) {
    case Kind.Int:
      return from.int();
    case Kind.Float:
      return from.float();
    case Kind.String:
      return from.text();
    case Kind.Time:
      return new Date(from.float());
    case Kind.False:
      return false;
    case Kind.True:
      return true;
    default:
      return null;
  }
}

/** Reads the cells of one row, and its end. */
export function readRow(from: Reader): RowanRow {
  const row: RowanRow = [];
  for (let kind: Kind = from.byte(); kind !== Kind.End; kind = from.byte()) row.push(readCell(from, kind));
  return row;
}

export function decodeRows(bytes: Uint8Array<ArrayBuffer>): RowanRow[] {
  const from = new Reader(bytes);
  const rows: RowanRow[] = [];
  while (from.more) rows.push(readRow(from));
  return rows;
}
