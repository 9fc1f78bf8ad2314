// What the benchmark knows of a dashboard: its data, the moves that a visitor makes, and what the page must then show.
// This folder runs in Node.js, so that working out the right answers weighs on no contestant's page.

import type { Shown } from "../probes/dashboard.ts";
import type { Files } from "../probes/subjects.ts";

export interface Data<Filters, Row> {
  files(): Files;
  /** What the page must show, worked out from scratch. */
  expected(filters: Filters): Shown;
  /** Replaces a row with one that the first filters let through, and gives it. */
  changeRow(): Row;
}

export interface Scenario<Filters, Row> {
  /** The name of the app, of its probe and of its peers' folder. */
  name: string;
  title: string;
  maxBytesARow: number;
  first: Filters;
  /** The filters that each move changes, in order. The last move must lead back to `first`. */
  moves: Record<string, Partial<Filters>>;
  generate(rows: number): Data<Filters, Row>;
}

/** No cell of the benchmark's data needs quotes. */
export function csv(rows: object[]): string {
  return `${Object.keys(rows[0]!).join()}\n${rows.map((row) => Object.values(row).join()).join("\n")}\n`;
}

export function total<Row>(rows: Row[], of: (row: Row) => number): number {
  return rows.reduce((sum, row) => sum + of(row), 0);
}

export function groupBy<Row, Key>(rows: Row[], keyOf: (row: Row) => Key): Map<Key, Row[]> {
  const groups = new Map<Key, Row[]>();
  for (const row of rows) {
    const key = keyOf(row);
    const group = groups.get(key);
    if (group) group.push(row);
    else groups.set(key, [row]);
  }
  return groups;
}

/** The first `count` rows in an order. None can come after the last of the first `count` of a sample, which saves sorting them all. */
export function firstInOrder<Row>(rows: Row[], count: number, compare: (a: Row, b: Row) => number): Row[] {
  const bound = rows.slice(0, 5000).toSorted(compare)[count];
  const candidates = bound ? rows.filter((row) => compare(row, bound) < 0) : rows;
  return candidates.toSorted(compare).slice(0, count);
}
