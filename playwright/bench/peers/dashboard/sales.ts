// The page of the sales dashboard, and its files, for every peer.

import type { Filters, Sale } from "../../probes/sales-types.ts";
import type { Files } from "../../probes/subjects.ts";
import { addTable } from "./page.ts";
import { readCsv } from "./rows.ts";

export type Group = [name: string, count: number, total: number];
export type Line = [id: number, day: string, product: string, customer: string, amount: number];

/** The groups can come in any order. */
export interface Totals {
  categories: Group[];
  regions: Group[];
  channels: Group[];
  months: Group[];
}

const tables = {
  total: addTable("total"),
  categories: addTable("categories"),
  regions: addTable("regions"),
  channels: addTable("channels"),
  months: addTable("months"),
  sales: addTable("sales"),
};

const byName = (groups: Group[]) => groups.toSorted(([a], [b]) => (a < b ? -1 : 1));

export function showTotals(totals: Totals): void {
  // A total that was added to and taken from may be left a little off zero.
  const money = (count: number, total: number) => (count === 0 ? 0 : total).toFixed(2);
  for (const facet of ["categories", "regions", "channels"] as const) {
    tables[facet](byName(totals[facet]).map(([name, count, total]) => [name, count, money(count, total)]));
  }
  const months = byName(totals.months).filter(([, count]) => count > 0);
  const [count, total] = months.reduce(([n, sum], month) => [n + month[1], sum + month[2]], [0, 0]);
  tables.months(months.map(([name, n, sum]) => [name, money(n, sum)]));
  tables.total([[count, money(count, total)]]);
}

export function showLines(lines: Line[]): void {
  tables.sales(lines.map(([id, day, product, customer, amount]) => [id, day, product, customer, amount.toFixed(2)]));
}

/** Whether a change leaves the same sales matching, and so the same totals. */
export function onlyOrder(changed: Partial<Filters>): boolean {
  return Object.keys(changed).every((name) => name === "sort" || name === "descending" || name === "page");
}

/** Numbers the different values of a column, so that no loop looks a string up. */
export class Names {
  readonly all: string[] = [];
  private readonly numbers = new Map<string, number>();

  number(name: string): number {
    let number = this.numbers.get(name);
    if (number === undefined) this.numbers.set(name, (number = this.all.push(name) - 1));
    return number;
  }

  /** Whether each value passes a facet. With nothing picked, all do. */
  passing(picked: string[]): boolean[] {
    return this.all.map((name) => picked.length === 0 || picked.includes(name));
  }
}

/** A sale with its joins made, and with all that no filter changes worked out. */
export interface Row {
  id: number;
  sold: number;
  month: number;
  product: number;
  category: number;
  region: number;
  channel: number;
  customer: string;
  lowered: string;
  amount: number;
}

export class Catalog {
  readonly categories = new Names();
  readonly regions = new Names();
  readonly channels = new Names();
  readonly months = new Names();
  private products: { name: string; category: number }[] = [];
  private storeRegions: number[] = [];

  read(files: Files): Row[] {
    this.products = readCsv(files.product!, ([, name, category]) => ({ name: name!, category: this.categories.number(category!) }));
    this.storeRegions = readCsv(files.store!, (cells) => this.regions.number(cells[2]!));
    return readCsv(files.sale!, (cells) =>
      this.row({ id: +cells[0]!, sold: cells[1]!, product: +cells[2]!, store: +cells[3]!, channel: cells[4]!, customer: cells[5]!, amount: +cells[6]! }),
    );
  }

  row({ id, sold, product, store, channel, customer, amount }: Sale): Row {
    return {
      id,
      sold: Date.parse(sold),
      month: this.months.number(sold.slice(0, 7)),
      product,
      category: this.products[product]!.category,
      region: this.storeRegions[store]!,
      channel: this.channels.number(channel),
      customer,
      lowered: customer.toLowerCase(),
      amount,
    };
  }

  line({ id, sold, product, customer, amount }: Row): Line {
    return [id, new Date(sold).toISOString().slice(0, 10), this.products[product]!.name, customer, amount];
  }
}
