// What the JavaScript dashboards share: reading their files, and keeping the first rows of an order.

/** Splits at line ends and commas. That is quicker than a real CSV reader, and enough for files without quotes. */
export function readCsv<Row>(text: string, read: (cells: string[]) => Row): Row[] {
  const lines = text.split("\n");
  const rows: Row[] = [];
  for (let i = 1; i < lines.length; i++) if (lines[i]) rows.push(read(lines[i]!.split(",")));
  return rows;
}

/** The first rows in an order, of those that it is offered. Most cost one comparison, with the last that is kept. */
export class FirstRows<Row> {
  readonly rows: Row[] = [];
  private readonly count: number;
  private readonly before: (a: Row, b: Row) => boolean;

  /** Of rows that tie, the one that was offered earlier comes first. */
  constructor(count: number, before: (a: Row, b: Row) => boolean) {
    this.count = count;
    this.before = before;
  }

  offer(row: Row): void {
    const { rows } = this;
    let at = rows.length;
    if (at === this.count) {
      if (!this.before(row, rows[at - 1]!)) return;
      at--;
    }
    for (; at > 0 && this.before(row, rows[at - 1]!); at--) rows[at] = rows[at - 1]!;
    rows[at] = row;
  }
}
