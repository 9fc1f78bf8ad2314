// The page of the flights dashboard, and its files, for every peer.

import type { Flight } from "../../probes/flights-types.ts";
import { addTable } from "./page.ts";
import { readCsv } from "./rows.ts";

export const TOP_FLIGHTS = 50;
export const TOP_ORIGINS = 10;

export interface Summary {
  count: number;
  delays: number;
  hours: Int32Array;
  origins: [city: string, miles: number][];
  top: Flight[];
}

const tables = { total: addTable("total"), hours: addTable("hours"), origins: addTable("origins"), top: addTable("top") };

export function show({ count, delays, hours, origins, top }: Summary): void {
  tables.total([[count, count > 0 ? (delays / count).toFixed(3) : ""]]);
  tables.hours(Array.from(hours, (flights, hour) => [hour, flights]));
  tables.origins(origins);
  tables.top(top.map((flight) => [flight.id, flight.carrier, flight.origin, flight.hour, flight.delay, flight.distance]));
}

/** A flight with its origin's place among the airports, so that no loop looks a string up. */
export interface Row extends Flight {
  airport: number;
}

export class Airports {
  /** In the order of their codes. */
  readonly all: { code: string; city: string }[];
  private readonly places: Map<string, number>;

  constructor(text = "") {
    this.all = readCsv(text, ([code, city]) => ({ code: code!, city: city! })).toSorted((a, b) => (a.code < b.code ? -1 : 1));
    this.places = new Map(this.all.map(({ code }, i) => [code, i]));
  }

  row({ id, carrier, origin, hour, delay, distance }: Flight): Row {
    return { id, carrier, origin, hour, delay, distance, airport: this.places.get(origin)! };
  }

  readFlights(text: string): Row[] {
    return readCsv(text, (cells) =>
      this.row({ id: +cells[0]!, carrier: cells[1]!, origin: cells[2]!, hour: +cells[3]!, delay: +cells[4]!, distance: +cells[5]! }),
    );
  }

  /** Whether each airport's code holds the text. */
  found(search: string): boolean[] {
    return this.all.map(({ code }) => code.toLowerCase().includes(search.toLowerCase()));
  }

  busiest(miles: Float64Array): Summary["origins"] {
    const origins: Summary["origins"] = this.all.map(({ city }, i) => [city, miles[i]!]);
    return origins.toSorted((a, b) => b[1] - a[1]).slice(0, TOP_ORIGINS);
  }
}
