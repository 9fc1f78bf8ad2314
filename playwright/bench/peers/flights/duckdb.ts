// Flights with DuckDB-wasm: one query for all the totals, and one for the top rows, which is all that a new sort needs.

import { FIRST_FILTERS, type Filters, type Flight } from "../../probes/flights-types.ts";
import { offer, type Dashboard } from "../../probes/subjects.ts";
import { openDatabase, quote, type Database } from "../dashboard/duckdb.ts";
import { Airports, show, TOP_FLIGHTS, type Summary } from "../dashboard/flights.ts";

const COLUMNS = { id: "INTEGER", carrier: "VARCHAR", origin: "VARCHAR", hour: "INTEGER", delay: "INTEGER", distance: "INTEGER" };

const filters = { ...FIRST_FILTERS };
let database: Database;
let airports = new Airports();
let totals: Omit<Summary, "top">;

function matching(): string {
  const { lo, hi, carrier, search } = filters;
  const tests = [`delay >= ${lo}`, `delay < ${hi}`];
  if (carrier !== "") tests.push(`carrier = ${quote(carrier)}`);
  if (search !== "") tests.push(`contains(lower(origin), ${quote(search.toLowerCase())})`);
  return `flight WHERE ${tests.join(" AND ")}`;
}

function queryTotals(): typeof totals {
  const groups = database.query<[hour: number | null, origin: string, count: number, delays: number, miles: number]>(
    `SELECT hour, origin, count(*), sum(delay)::DOUBLE, sum(distance)::DOUBLE FROM ${matching()} GROUP BY GROUPING SETS (hour, origin)`,
  );
  const sums = { count: 0, delays: 0, hours: new Int32Array(24) };
  const miles = new Map<string, number>();
  for (const [hour, origin, count, delays, distance] of groups) {
    if (hour === null) {
      miles.set(origin, distance);
      continue;
    }
    sums.hours[hour] = count;
    sums.count += count;
    sums.delays += delays;
  }
  return { ...sums, origins: airports.busiest(Float64Array.from(airports.all, ({ code }) => miles.get(code) ?? 0)) };
}

function update({ onlySort } = { onlySort: false }): void {
  if (!onlySort) totals = queryTotals();
  const top = database.query<[number, string, string, number, number, number]>(
    `FROM ${matching()} ORDER BY ${filters.sort} DESC, id LIMIT ${TOP_FLIGHTS}`,
  );
  show({ ...totals, top: top.map(([id, carrier, origin, hour, delay, distance]) => ({ id, carrier, origin, hour, delay, distance })) });
}

offer<Dashboard<Filters, Flight>>({
  ready: openDatabase().then((opened) => (database = opened)),
  load(files) {
    airports = new Airports(files.airport);
    database.load("flight", files.flight!, COLUMNS);
    update();
  },
  filter(changed) {
    Object.assign(filters, changed);
    update({ onlySort: Object.keys(changed).every((name) => name === "sort") });
  },
  change({ id, carrier, origin, hour, delay, distance }) {
    database.query(`UPDATE flight SET carrier = ${quote(carrier)}, origin = ${quote(origin)}, hour = ${hour}, delay = ${delay},
      distance = ${distance} WHERE id = ${id}`);
    update();
  },
});
