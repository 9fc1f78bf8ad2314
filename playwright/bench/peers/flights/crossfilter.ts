// Flights with crossfilter2: a dimension for each filter and sort, and one reducer that keeps all the totals.

import crossfilter from "crossfilter2";
import { FIRST_FILTERS, type Filters, type Flight } from "../../probes/flights-types.ts";
import { offer, type Dashboard } from "../../probes/subjects.ts";
import { Airports, show, TOP_FLIGHTS, type Row } from "../dashboard/flights.ts";

/** A fraction that puts the lower id on top among equal whole numbers. */
const tieBreak = (flight: Row) => 1 - (flight.id + 1) / 2 ** 30;

const flights = crossfilter<Row>();
const dimensions = {
  delay: flights.dimension((flight) => flight.delay + tieBreak(flight)),
  distance: flights.dimension((flight) => flight.distance + tieBreak(flight)),
  carrier: flights.dimension((flight) => flight.carrier),
  airport: flights.dimension((flight) => flight.airport),
};

const filters = { ...FIRST_FILTERS };
let airports = new Airports();

const noTotals = () => ({ count: 0, delays: 0, hours: new Int32Array(24), miles: new Float64Array(airports.all.length) });
type Totals = ReturnType<typeof noTotals>;

const fold = (sign: number) => (totals: Totals, flight: Row) => {
  totals.count += sign;
  totals.delays += sign * flight.delay;
  totals.hours[flight.hour]! += sign;
  totals.miles[flight.airport]! += sign * flight.distance;
  return totals;
};

const totals = flights.groupAll<Totals>().reduce(fold(1), fold(-1), noTotals);

function apply(changed: Partial<Filters>): void {
  const { lo, hi, carrier, search } = Object.assign(filters, changed);
  if ("lo" in changed || "hi" in changed) dimensions.delay.filterRange([lo, hi]);
  if ("carrier" in changed) {
    if (carrier === "") dimensions.carrier.filterAll();
    else dimensions.carrier.filterExact(carrier);
  }
  if ("search" in changed) {
    const found = airports.found(search);
    if (search === "") dimensions.airport.filterAll();
    else dimensions.airport.filterFunction((airport) => found[airport]!);
  }
}

function update(): void {
  const { count, delays, hours, miles } = totals.value();
  show({ count, delays, hours, origins: airports.busiest(miles), top: dimensions[filters.sort].top(TOP_FLIGHTS) });
}

offer<Dashboard<Filters, Flight>>({
  load(files) {
    airports = new Airports(files.airport);
    flights.add(airports.readFlights(files.flight!));
    apply(filters);
    update();
  },
  filter(changed) {
    apply(changed);
    update();
  },
  change(flight) {
    flights.remove(({ id }) => id === flight.id);
    flights.add([airports.row(flight)]);
    update();
  },
});
