// Sales with DuckDB-wasm: one query for all the totals, and one for the page, which is all that a new sort needs.

import { FIRST_FILTERS, PAGE_SIZE, type Filters, type Sale } from "../../probes/sales-types.ts";
import { offer, type Dashboard } from "../../probes/subjects.ts";
import { openDatabase, quote, type Database } from "../dashboard/duckdb.ts";
import { onlyOrder, showLines, showTotals, type Group, type Line, type Totals } from "../dashboard/sales.ts";

const COLUMNS = {
  product: { id: "INTEGER", name: "VARCHAR", category: "VARCHAR" },
  store: { id: "INTEGER", city: "VARCHAR", region: "VARCHAR" },
  sale: { id: "INTEGER", sold: "TIMESTAMP", product: "INTEGER", store: "INTEGER", channel: "VARCHAR", customer: "VARCHAR", amount: "DOUBLE" },
};
const FACETS = { categories: "category", regions: "region", channels: "channel" } as const;

const filters = { ...FIRST_FILTERS };
let database: Database;
let facetNames: [facet: keyof Totals, name: string][] = [];

/** The sales in the range of time that the search finds. */
function found(): string {
  const search = filters.search === "" ? "" : `AND contains(lower(customer), ${quote(filters.search.toLowerCase())})`;
  return `sale JOIN product p ON p.id = sale.product JOIN store s ON s.id = sale.store
    WHERE sold >= ${quote(filters.from)} AND sold < ${quote(filters.until)} ${search}`;
}

/** The test of every facet but one. */
function fits(except?: string): string {
  const active = Object.values(FACETS).filter((column) => column !== except && filters[`picked_${column}`].length > 0);
  return active.map((column) => `${column} IN (${filters[`picked_${column}`].map(quote).join()})`).join(" AND ") || "true";
}

function updateTotals(): void {
  const groups = (list: string, name: string, test: string) =>
    `SELECT '${list}', ${name}, sum(n)::DOUBLE, sum(total) FROM cells WHERE ${test} GROUP BY ALL`;
  const lists = Object.entries(FACETS).map(([list, column]) => groups(list, column, fits(column)));
  const rows = database.query<[keyof Totals, ...Group]>(`
    WITH cells AS MATERIALIZED (
      SELECT category, region, channel, date_trunc('month', sold) AS month, count(*) AS n, sum(amount) AS total FROM ${found()} GROUP BY ALL
    )
    ${[...lists, groups("months", "strftime(month, '%Y-%m')", fits())].join(" UNION ALL ")}`);
  const totals: Totals = { categories: [], regions: [], channels: [], months: [] };
  for (const [list, ...group] of rows) totals[list].push(group);
  for (const [list, name] of facetNames) if (!totals[list].some(([other]) => other === name)) totals[list].push([name, 0, 0]);
  showTotals(totals);
}

function updateLines(): void {
  const order = `${filters.sort} ${filters.descending ? "DESC" : "ASC"}, sale_id`;
  showLines(
    database.query<Line>(`
      SELECT sale_id, strftime(sold, '%Y-%m-%d'), name, customer, amount FROM (
        SELECT sale.id AS sale_id, sold, name, customer, amount FROM ${found()} AND ${fits()}
        ORDER BY ${order} LIMIT ${PAGE_SIZE} OFFSET ${filters.page * PAGE_SIZE}
      ) ORDER BY ${order}`),
  );
}

offer<Dashboard<Filters, Sale>>({
  ready: openDatabase().then((opened) => (database = opened)),
  load(files) {
    for (const [table, columns] of Object.entries(COLUMNS)) database.load(table, files[table]!, columns);
    facetNames = database.query(`SELECT DISTINCT 'categories', category FROM product
      UNION ALL SELECT DISTINCT 'regions', region FROM store UNION ALL SELECT DISTINCT 'channels', channel FROM sale`);
    updateTotals();
    updateLines();
  },
  filter(changed) {
    Object.assign(filters, changed);
    if (!onlyOrder(changed)) updateTotals();
    updateLines();
  },
  change({ id, sold, product, store, channel, customer, amount }) {
    database.query(`UPDATE sale SET sold = ${quote(sold)}, product = ${product}, store = ${store}, channel = ${quote(channel)},
      customer = ${quote(customer)}, amount = ${amount} WHERE id = ${id}`);
    updateTotals();
    updateLines();
  },
});
