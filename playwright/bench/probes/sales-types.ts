// The rows and the states of apps/sales, as every contestant is given them. Times are text in UTC, the zone of the tabs.

export interface Sale {
  id: number;
  sold: string;
  product: number;
  store: number;
  channel: string;
  customer: string;
  amount: number;
}

export interface Filters {
  from: string;
  until: string;
  picked_category: string[];
  picked_region: string[];
  picked_channel: string[];
  search: string;
  sort: "sold" | "amount" | "customer";
  descending: boolean;
  page: number;
}

export const PAGE_SIZE = 50;

export const FIRST_FILTERS: Filters = {
  from: "2022-01-01",
  until: "2025-01-01",
  picked_category: [],
  picked_region: [],
  picked_channel: [],
  search: "",
  sort: "sold",
  descending: true,
  page: 0,
};
