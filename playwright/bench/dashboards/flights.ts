// The flights of apps/flights: 12 carriers and 300 origins, both skewed, and delays with a long tail.

import { FIRST_FILTERS, type Filters, type Flight } from "../probes/flights-types.ts";
import { below, skewedBelow } from "../probes/random.ts";
import { csv, firstInOrder, groupBy, total, type Scenario } from "./scenario.ts";

const CARRIERS = ["WN", "AA", "DL", "UA", "OO", "B6", "AS", "NK", "F9", "MQ", "G4", "HA"];

/** A three-letter code. 7,919 has no factor in common with 26³, so the codes differ. */
function code(i: number): string {
  const n = (i * 7919 + 501) % 26 ** 3;
  return String.fromCharCode(...[n / 676, (n / 26) % 26, n % 26].map((letter) => 65 + Math.floor(letter)));
}

const AIRPORTS = Array.from({ length: 300 }, (_, i) => ({ code: code(i), city: `City ${i}` }));

function randomFlight(id: number): Flight {
  const tail = below(10) === 0 ? skewedBelow(400) : 0;
  return {
    id,
    carrier: CARRIERS[skewedBelow(CARRIERS.length)]!,
    origin: AIRPORTS[skewedBelow(AIRPORTS.length)]!.code,
    hour: 5 + below(19),
    delay: below(36) + below(36) - 35 + tail,
    distance: 100 + skewedBelow(2901),
  };
}

function expected(flights: Flight[], { lo, hi, carrier, search, sort }: Filters) {
  const matching = flights
    .filter((flight) => flight.delay >= lo && flight.delay < hi)
    .filter((flight) => carrier === "" || flight.carrier === carrier)
    .filter((flight) => flight.origin.toLowerCase().includes(search.toLowerCase()));
  const byHour = groupBy(matching, (flight) => flight.hour);
  const byOrigin = groupBy(matching, (flight) => flight.origin);
  const origins = AIRPORTS.map((airport) => ({ ...airport, miles: total(byOrigin.get(airport.code) ?? [], (f) => f.distance) }));
  const busiest = firstInOrder(origins, 10, (a, b) => b.miles - a.miles || (a.code < b.code ? -1 : Number(a.code > b.code)));
  const mean = matching.length > 0 ? (total(matching, (flight) => flight.delay) / matching.length).toFixed(3) : "";
  return {
    total: [`${matching.length}|${mean}`],
    hours: Array.from({ length: 24 }, (_, hour) => `${hour}|${byHour.get(hour)?.length ?? 0}`),
    origins: busiest.map(({ city, miles }) => `${city}|${miles}`),
    top: firstInOrder(matching, 50, (a, b) => b[sort] - a[sort] || a.id - b.id).map((flight) => Object.values(flight).join("|")),
  };
}

export const flights: Scenario<Filters, Flight> = {
  name: "flights",
  title: "Flights",
  maxBytesARow: 250,
  first: FIRST_FILTERS,
  moves: {
    "range moved by 1": { lo: 1, hi: 61 },
    "range moved far": { lo: -35, hi: 0 },
    "range moved back": { lo: 0, hi: 60 },
    "carrier picked": { carrier: "AA" },
    "carrier cleared": { carrier: "" },
    "key typed in the search": { search: "a" },
    "search cleared": { search: "" },
    "sorted by distance": { sort: "distance" },
    "sorted by delay": { sort: "delay" },
  },
  generate(count) {
    const rows = Array.from({ length: count }, (_, id) => randomFlight(id));
    return {
      files: () => ({ airport: csv(AIRPORTS), flight: csv(rows) }),
      expected: (filters) => expected(rows, filters),
      changeRow() {
        const flight = { ...randomFlight(below(count)), delay: below(60) };
        rows[flight.id] = flight;
        return flight;
      },
    };
  },
};
