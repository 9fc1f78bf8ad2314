// Drives a dashboard, and compares its page with what the benchmark has worked out that it must show.

import { expectSame, rowTexts } from "./check.ts";
import { subjectOr, type Dashboard, type Files } from "./subjects.ts";
import { nextPaint, settle, time, type Timing } from "./timing.ts";
import { watchMemory } from "./wasm-memory.ts";

/** The rows of each table on the page, by its id. */
export type Shown = Record<string, string[]>;

export interface Change<Row> {
  row: Row;
  expected: Shown;
}

export interface DashboardProbe<Filters, Row> {
  /** Fetches the files, so that the network is no part of the load. */
  fetchFiles(urls: Record<string, string>): Promise<void>;
  load(expected: Shown): Promise<Timing>;
  filter(changed: Partial<Filters>, expected: Shown): Promise<Timing>;
  change(changes: Change<Row>[]): Promise<Timing[]>;
  /** The bytes of the page's WebAssembly memory. It never shrinks, so this is the peak. */
  memory(): number;
}

async function checked(action: () => unknown, expected: Shown): Promise<Timing> {
  const timing = await time(action);
  for (const [id, rows] of Object.entries(expected)) expectSame(`#${id}`, rowTexts(`#${id}`), rows);
  return timing;
}

export async function loadIntoRowan(files: Files): Promise<void> {
  for (const [relation, text] of Object.entries(files)) await rowan.load(relation, text);
}

export function dashboardProbe<Filters, Row>(forRowan: Dashboard<Filters, Row>): DashboardProbe<Filters, Row> {
  let files: Files = {};
  return {
    memory: watchMemory(),
    async fetchFiles(urls) {
      await subjectOr(forRowan).ready;
      for (const [name, url] of Object.entries(urls)) files[name] = await (await fetch(url)).text();
    },
    async load(expected) {
      const timing = await checked(() => subjectOr(forRowan).load(files), expected);
      files = {};
      await settle();
      return timing;
    },
    async filter(changed, expected) {
      const timing = await checked(() => subjectOr(forRowan).filter(changed), expected);
      await nextPaint();
      return timing;
    },
    async change(changes) {
      const timings = [];
      for (const { row, expected } of changes) timings.push(await checked(() => subjectOr(forRowan).change(row), expected));
      await nextPaint();
      return timings;
    },
  };
}
