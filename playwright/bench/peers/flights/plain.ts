// Flights by hand: every change makes one pass over an array of objects, which neither copies nor sorts them.

import { FIRST_FILTERS, type Filters, type Flight } from "../../probes/flights-types.ts";
import { offer, type Dashboard } from "../../probes/subjects.ts";
import { Airports, show, TOP_FLIGHTS, type Row } from "../dashboard/flights.ts";
import { FirstRows } from "../dashboard/rows.ts";

const ORDERS = {
  delay: (a: Row, b: Row) => a.delay > b.delay,
  distance: (a: Row, b: Row) => a.distance > b.distance,
};

const filters = { ...FIRST_FILTERS };
let airports = new Airports();
let flights: Row[] = [];

function update(): void {
  const { lo, hi, carrier } = filters;
  const found = airports.found(filters.search);
  const hours = new Int32Array(24);
  const miles = new Float64Array(airports.all.length);
  const top = new FirstRows(TOP_FLIGHTS, ORDERS[filters.sort]);
  let count = 0;
  let delays = 0;
  for (let i = 0; i < flights.length; i++) {
    const flight = flights[i]!;
    if (flight.delay < lo || flight.delay >= hi) continue;
    if ((carrier !== "" && flight.carrier !== carrier) || !found[flight.airport]) continue;
    count++;
    delays += flight.delay;
    hours[flight.hour]!++;
    miles[flight.airport]! += flight.distance;
    top.offer(flight);
  }
  show({ count, delays, hours, origins: airports.busiest(miles), top: top.rows });
}

offer<Dashboard<Filters, Flight>>({
  load(files) {
    airports = new Airports(files.airport);
    flights = airports.readFlights(files.flight!);
    update();
  },
  filter(changed) {
    Object.assign(filters, changed);
    update();
  },
  change(flight) {
    flights[flight.id] = airports.row(flight);
    update();
  },
});
