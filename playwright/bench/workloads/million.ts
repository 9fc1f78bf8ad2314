import { FRAME_MS, ROWAN, type Bench, type Workload } from "../bench.ts";
import { figure, printTable } from "../output.ts";
import type * as Probe from "../probes/million.ts";
import { greatest } from "../results.ts";
import { benchApp } from "../sites.ts";
import { changeSales } from "./report.ts";

const SALES = 1_000_000;
const MAX_BYTES_A_ROW = 250;
/** The ways to load, and the sales that each sends at a time. */
const BATCHES = { "in one insert": SALES, "in 100 inserts": SALES / 100 };

/** Loads the sales in one way, and gives its figures by name. */
async function measure(bench: Bench, way: string, batch: number): Promise<Record<string, number>> {
  const tabs = await bench.open<typeof Probe>("million", { [ROWAN]: await bench.sites.rowan(benchApp("report")) });
  const load = await bench.takeTurns(tabs, {
    name: `load ${way}`,
    cold: true,
    prepare: (tab) => tab.call("generate", SALES).then(() => tab.call("mark")),
    measure: (tab) => tab.call("load", batch),
  });
  if (load.all(ROWAN).length === 0) return {};
  const changes = await changeSales(bench, tabs);
  const { live, grown, collections } = await tabs[0]!.call("memory");
  const slowest = greatest(changes.flatMap((results) => results.all(ROWAN)));

  bench.targets.add(`A million ${way}: live heap a row`, live / SALES, "at most", MAX_BYTES_A_ROW, " B");
  bench.targets.add(`A million ${way}: peak memory a row`, grown / SALES, "at most", MAX_BYTES_A_ROW, " B");
  bench.targets.add(`A million ${way}: longest collection`, greatest(collections), "at most", FRAME_MS, " ms");
  bench.targets.add(`A million ${way}: slowest change`, slowest, "at most", FRAME_MS, " ms");
  return {
    "load, ms": load.median(ROWAN),
    ...Object.fromEntries(changes.map((results) => [`${results.step}, ms`, results.median(ROWAN)])),
    "slowest change, ms": slowest,
    "live heap, bytes a row": live / SALES,
    "peak memory, bytes a row": grown / SALES,
    "longest collection, ms": greatest(collections),
  };
}

export const million: Workload = {
  title: "Live report over a million sales",
  async run(bench) {
    const columns: Record<string, number>[] = [];
    for (const [way, batch] of Object.entries(BATCHES)) {
      columns.push(await measure(bench, way, batch));
      await bench.closeTabs();
    }
    const names = [...new Set(columns.flatMap((column) => Object.keys(column)))];
    printTable(
      [ROWAN, ...Object.keys(BATCHES)],
      names.map((name) => [name, ...columns.map((column) => figure(column[name] ?? NaN))]),
    );
  },
};
