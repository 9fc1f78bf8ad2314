// One scenario at one size. Tabs of that size share it, so that each answer is worked out once.

import type { Change, Shown } from "../probes/dashboard.ts";
import type { Data } from "./scenario.ts";

export class Script<Filters, Row> {
  /** The URL of each relation's file. */
  readonly files: Record<string, string>;
  private readonly data: Data<Filters, Row>;
  private readonly answers = new Map<Filters, Shown>();
  private readonly changes: Change<Row>[] = [];

  constructor(data: Data<Filters, Row>, files: Record<string, string>) {
    this.data = data;
    this.files = files;
  }

  /** What the page must show under these filters, before any row has changed. */
  expected(filters: Filters): Shown {
    if (!this.answers.has(filters)) this.answers.set(filters, this.data.expected(filters));
    return this.answers.get(filters)!;
  }

  /** Part of an endless series of changed rows, each with what the page must show after it. */
  changedRows(filters: Filters, from: number, count: number): Change<Row>[] {
    while (this.changes.length < from + count) {
      this.changes.push({ row: this.data.changeRow(), expected: this.data.expected(filters) });
    }
    return this.changes.slice(from, from + count);
  }
}
