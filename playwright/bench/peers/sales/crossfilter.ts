// Sales with crossfilter2, whose groups leave out their own dimension's filter, just as a facet must.

import crossfilter from "crossfilter2";
import { FIRST_FILTERS, PAGE_SIZE, type Filters, type Sale } from "../../probes/sales-types.ts";
import { offer, type Dashboard } from "../../probes/subjects.ts";
import { Catalog, showLines, showTotals, type Group, type Names, type Row } from "../dashboard/sales.ts";

interface Sums {
  count: number;
  total: number;
}

const filters = { ...FIRST_FILTERS };
const catalog = new Catalog();
const sales = crossfilter<Row>();

const fold = (sign: number) => (sums: Sums, sale: Row) => {
  sums.count += sign;
  sums.total += sign * sale.amount;
  return sums;
};

function facet(names: Names, of: (sale: Row) => number) {
  const dimension = sales.dimension(of);
  const group = dimension.group<number, Sums>().reduce(fold(1), fold(-1), () => ({ count: 0, total: 0 }));
  return {
    groups: () => group.all().map(({ key, value }): Group => [names.all[key]!, value.count, value.total]),
    pick(picked: string[]): void {
      const passing = names.passing(picked);
      if (picked.length === 0) dimension.filterAll();
      else if (picked.length === 1) dimension.filterExact(passing.indexOf(true));
      else dimension.filterFunction((number) => passing[number]!);
    },
  };
}

const categories = facet(catalog.categories, (sale) => sale.category);
const regions = facet(catalog.regions, (sale) => sale.region);
const channels = facet(catalog.channels, (sale) => sale.channel);
const months = facet(catalog.months, (sale) => sale.month);
const orders = {
  sold: sales.dimension((sale) => sale.sold),
  amount: sales.dimension((sale) => sale.amount),
  customer: sales.dimension((sale) => sale.customer),
};

/** The search goes through the ids, which are in order already, and so cost little to make a dimension of. */
const ids = sales.dimension((sale) => sale.id);
let byId: Row[] = [];

function apply(changed: Partial<Filters>): void {
  Object.assign(filters, changed);
  if (changed.from || changed.until) orders.sold.filterRange([Date.parse(filters.from), Date.parse(filters.until)]);
  if (changed.picked_category) categories.pick(changed.picked_category);
  if (changed.picked_region) regions.pick(changed.picked_region);
  if (changed.picked_channel) channels.pick(changed.picked_channel);
  const search = changed.search?.toLowerCase();
  if (search === "") ids.filterAll();
  else if (search) ids.filterFunction((id) => byId[id]!.lowered.includes(search));
}

/** A dimension settles ties in its own way, so this reads on past those at the page's end, and puts them in order of id. */
function page(): Row[] {
  const { sort, descending } = filters;
  const end = (filters.page + 1) * PAGE_SIZE;
  for (let count = end + 10; ; count *= 2) {
    const rows = descending ? orders[sort].top(count) : orders[sort].bottom(count);
    if (rows.length === count && rows[count - 1]![sort] === rows[end - 1]![sort]) continue;
    const compare = (a: Row, b: Row) => (a[sort] === b[sort] ? a.id - b.id : a[sort] > b[sort] === descending ? -1 : 1);
    return rows.toSorted(compare).slice(end - PAGE_SIZE, end);
  }
}

function update(): void {
  showTotals({ categories: categories.groups(), regions: regions.groups(), channels: channels.groups(), months: months.groups() });
  showLines(page().map((sale) => catalog.line(sale)));
}

offer<Dashboard<Filters, Sale>>({
  load(files) {
    byId = catalog.read(files);
    sales.add(byId);
    apply(filters);
    update();
  },
  filter(changed) {
    apply(changed);
    update();
  },
  change(sale) {
    byId[sale.id] = catalog.row(sale);
    sales.remove(({ id }) => id === sale.id);
    sales.add([byId[sale.id]!]);
    update();
  },
});
