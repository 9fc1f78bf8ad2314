// The rows and the states of apps/flights, as every contestant is given them.

export interface Flight {
  id: number;
  carrier: string;
  origin: string;
  hour: number;
  delay: number;
  distance: number;
}

export interface Filters {
  lo: number;
  hi: number;
  carrier: string;
  search: string;
  sort: "delay" | "distance";
}

export const FIRST_FILTERS: Filters = { lo: 0, hi: 60, carrier: "", search: "", sort: "delay" };
