// The sales of apps/sales: three years of them, of 500 products in 60 stores, to customers who mostly buy once.

import { below, pick, skewedBelow } from "../probes/random.ts";
import { FIRST_FILTERS, PAGE_SIZE, type Filters, type Sale } from "../probes/sales-types.ts";
import { csv, firstInOrder, groupBy, total, type Scenario } from "./scenario.ts";

const CATEGORIES = "Audio Books Cameras Clothing Garden Groceries Kitchen Office Pets Sports Tools Toys".split(" ");
const REGIONS = ["Central", "East", "Islands", "North", "South", "West"];
const CHANNELS = ["Web", "Shop", "App", "Phone"];
const SYLLABLES = "al an ba bel ca cor da del en fa gar ha il jo ka ki la lo ma mar mi na no or pe ra ri sa so ta ul vi".split(" ");

const PRODUCTS = Array.from({ length: 500 }, (_, id) => ({ id, name: `Product ${id}`, category: CATEGORIES[id % CATEGORIES.length]! }));
const STORES = Array.from({ length: 60 }, (_, id) => ({ id, city: `City ${id}`, region: REGIONS[id % REGIONS.length]! }));

const START = Date.parse(FIRST_FILTERS.from);
const SECONDS = (Date.parse(FIRST_FILTERS.until) - START) / 1000;

function randomName(syllables: number): string {
  const name = Array.from({ length: syllables }, () => pick(SYLLABLES)).join("");
  return name[0]!.toUpperCase() + name.slice(1);
}

function randomSale(id: number, earlier: Sale[]): Sale {
  const returning = earlier.length > 0 && below(5) === 0;
  return {
    id,
    sold: new Date(START + below(SECONDS) * 1000).toISOString().slice(0, 19).replace("T", " "),
    product: skewedBelow(PRODUCTS.length),
    store: skewedBelow(STORES.length),
    channel: CHANNELS[skewedBelow(CHANNELS.length)]!,
    customer: returning ? pick(earlier).customer : `${randomName(2)} ${randomName(3)}`,
    amount: (199 + skewedBelow(100_000)) / 100,
  };
}

const FACETS = [
  { id: "categories", names: CATEGORIES, picked: "picked_category", of: (sale: Sale) => PRODUCTS[sale.product]!.category },
  { id: "regions", names: REGIONS, picked: "picked_region", of: (sale: Sale) => STORES[sale.store]!.region },
  { id: "channels", names: CHANNELS.toSorted(), picked: "picked_channel", of: (sale: Sale) => sale.channel },
] as const;

/** Adds whole cents, which leaves no rounding error. */
function money(sales: Sale[]): string {
  return (total(sales, (sale) => Math.round(sale.amount * 100)) / 100).toFixed(2);
}

function pageOf(matching: Sale[], { sort, descending, page }: Filters): string[] {
  const compare = (a: Sale, b: Sale) => (a[sort] === b[sort] ? a.id - b.id : a[sort] < b[sort] === descending ? 1 : -1);
  return firstInOrder(matching, (page + 1) * PAGE_SIZE, compare)
    .slice(page * PAGE_SIZE)
    .map((sale) => [sale.id, sale.sold.slice(0, 10), PRODUCTS[sale.product]!.name, sale.customer, sale.amount.toFixed(2)].join("|"));
}

function expected(sales: Sale[], filters: Filters) {
  const found = sales
    .filter((sale) => sale.sold >= filters.from && sale.sold < filters.until)
    .filter((sale) => filters.search === "" || sale.customer.toLowerCase().includes(filters.search.toLowerCase()));
  const passing = (facets: readonly (typeof FACETS)[number][]) => {
    const active = facets.filter((facet) => filters[facet.picked].length > 0);
    return found.filter((sale) => active.every((facet) => filters[facet.picked].includes(facet.of(sale))));
  };
  const facets = FACETS.map((facet) => {
    const groups = groupBy(passing(FACETS.filter((other) => other !== facet)), facet.of);
    const row = (name: string, group = groups.get(name) ?? []) => `${name}|${group.length}|${money(group)}`;
    return [facet.id, facet.names.map((name) => row(name))] as const;
  });
  const matching = passing(FACETS);
  return {
    total: [`${matching.length}|${money(matching)}`],
    ...Object.fromEntries(facets),
    months: Array.from(groupBy(matching, (sale) => sale.sold.slice(0, 7)), ([month, group]) => `${month}|${money(group)}`).toSorted(),
    sales: pageOf(matching, filters),
  };
}

export const sales: Scenario<Filters, Sale> = {
  name: "sales",
  title: "Sales",
  maxBytesARow: 400,
  first: FIRST_FILTERS,
  moves: {
    "range moved by a day": { from: "2022-01-02" },
    "range cut to half a year": { from: "2023-07-01", until: "2024-01-01" },
    "range cleared": { from: FIRST_FILTERS.from, until: FIRST_FILTERS.until },
    "category picked": { picked_category: ["Books"] },
    "second category picked": { picked_category: ["Books", "Garden"] },
    "region picked": { picked_region: ["North"] },
    "facets cleared": { picked_category: [], picked_region: [] },
    "channel picked": { picked_channel: ["Web"] },
    "key typed in the search": { search: "m" },
    "second key typed": { search: "mi" },
    "search and channel cleared": { search: "", picked_channel: [] },
    "sorted by amount": { sort: "amount" },
    "sorted by customer, ascending": { sort: "customer", descending: false },
    "page turned": { page: 1 },
    "sorted by time": { sort: "sold", descending: true, page: 0 },
  },
  generate(count) {
    const rows: Sale[] = [];
    for (let id = 0; id < count; id++) rows.push(randomSale(id, rows));
    return {
      files: () => ({ product: csv(PRODUCTS), store: csv(STORES), sale: csv(rows) }),
      expected: (filters) => expected(rows, filters),
      changeRow() {
        const sale = randomSale(below(count), rows);
        rows[sale.id] = sale;
        return sale;
      },
    };
  },
};
