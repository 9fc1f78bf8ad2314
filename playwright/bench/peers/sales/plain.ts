// Sales by hand: every change makes one pass over an array of objects, which neither copies nor sorts them.

import { FIRST_FILTERS, PAGE_SIZE, type Filters, type Sale } from "../../probes/sales-types.ts";
import { offer, type Dashboard } from "../../probes/subjects.ts";
import { FirstRows } from "../dashboard/rows.ts";
import { Catalog, showLines, showTotals, type Group, type Names, type Row } from "../dashboard/sales.ts";

type Before = (a: Row, b: Row) => boolean;

const ORDERS: Record<Filters["sort"], [ascending: Before, descending: Before]> = {
  sold: [(a, b) => a.sold < b.sold, (a, b) => a.sold > b.sold],
  amount: [(a, b) => a.amount < b.amount, (a, b) => a.amount > b.amount],
  customer: [(a, b) => a.customer < b.customer, (a, b) => a.customer > b.customer],
};

class Tally {
  private readonly names: string[];
  private readonly counts: Int32Array;
  private readonly totals: Float64Array;

  constructor({ all }: Names) {
    this.names = all;
    this.counts = new Int32Array(all.length);
    this.totals = new Float64Array(all.length);
  }

  add(group: number, amount: number): void {
    this.counts[group]!++;
    this.totals[group]! += amount;
  }

  groups(): Group[] {
    return this.names.map((name, i) => [name, this.counts[i]!, this.totals[i]!]);
  }
}

const filters = { ...FIRST_FILTERS };
const catalog = new Catalog();
let sales: Row[] = [];

function update(): void {
  const from = Date.parse(filters.from);
  const until = Date.parse(filters.until);
  const search = filters.search.toLowerCase();
  const categoryFits = catalog.categories.passing(filters.picked_category);
  const regionFits = catalog.regions.passing(filters.picked_region);
  const channelFits = catalog.channels.passing(filters.picked_channel);
  const categories = new Tally(catalog.categories);
  const regions = new Tally(catalog.regions);
  const channels = new Tally(catalog.channels);
  const months = new Tally(catalog.months);
  const first = new FirstRows((filters.page + 1) * PAGE_SIZE, ORDERS[filters.sort][filters.descending ? 1 : 0]);
  for (let i = 0; i < sales.length; i++) {
    const sale = sales[i]!;
    if (sale.sold < from || sale.sold >= until || (search !== "" && !sale.lowered.includes(search))) continue;
    const category = categoryFits[sale.category];
    const region = regionFits[sale.region];
    const channel = channelFits[sale.channel];
    if (region && channel) categories.add(sale.category, sale.amount);
    if (category && channel) regions.add(sale.region, sale.amount);
    if (!category || !region) continue;
    channels.add(sale.channel, sale.amount);
    if (!channel) continue;
    months.add(sale.month, sale.amount);
    first.offer(sale);
  }
  showTotals({ categories: categories.groups(), regions: regions.groups(), channels: channels.groups(), months: months.groups() });
  showLines(first.rows.slice(filters.page * PAGE_SIZE).map((sale) => catalog.line(sale)));
}

offer<Dashboard<Filters, Sale>>({
  load(files) {
    sales = catalog.read(files);
    update();
  },
  filter(changed) {
    Object.assign(filters, changed);
    update();
  },
  change(sale) {
    sales[sale.id] = catalog.row(sale);
    update();
  },
});
