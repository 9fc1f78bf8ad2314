// How a probe hands data to a contestant. A peer's app offers one of these; for Rowan, the probe calls window.rowan.

export interface Customer {
  id: number;
  name: string;
  region: string;
}

export interface Sale {
  id: number;
  customer: number;
  amount: number;
  open: boolean;
}

export interface Report {
  /** Ids count from 0, in order. A contestant that shows the rows later returns a promise. */
  load(customers: Customer[], sales: Sale[]): void | Promise<void>;
  change(sale: Sale): void;
}

export type Machine = [id: number, name: string, site: string];
/** Both loads are in tenths of a percent. */
export type Reading = [id: number, cpu: number, memory: number];

export interface Board {
  /** Ids count from 0, in order. */
  load(machines: Machine[], readings: Reading[]): void;
  change(readings: Reading[]): void;
}

export type Place = [id: number, name: string];

export interface Search {
  load(places: Place[]): void;
}

/** The text of a CSV file for each relation, with the small ones first. Ids count from 0, in order. */
export type Files = Record<string, string>;

export interface Dashboard<Filters, Row> {
  /** Resolves when the contestant can take files. */
  ready?: Promise<unknown>;
  load(files: Files): void | Promise<void>;
  /** Changes these filters together, and leaves the others. */
  filter(changed: Partial<Filters>): void;
  /** Replaces the row with this one's id. */
  change(row: Row): void;
}

const shelf = globalThis as { subject?: unknown };

/** Called by a peer's app. */
export function offer<Subject>(subject: Subject): void {
  shelf.subject = subject;
}

/** What the page's app has offered, or else `forRowan`. */
export function subjectOr<Subject>(forRowan: Subject): Subject {
  return (shelf.subject as Subject | undefined) ?? forRowan;
}
