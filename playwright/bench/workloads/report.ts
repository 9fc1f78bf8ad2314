import { DIRECT, DIRECT_QUERY, ROWAN, SOLID, type Bench, type Workload } from "../bench.ts";
import { printMedians } from "../output.ts";
import type * as Probe from "../probes/report.ts";
import type { Results } from "../results.ts";
import { benchApp } from "../sites.ts";
import type { Tab } from "../tab.ts";

const TANSTACK = "TanStack DB";
const SMALL = "Rowan, 10,000 sales";
const CHANGES_A_TURN = 40;

type Changing = Pick<typeof Probe, "change">;

/** Times both kinds of change, in tabs that have loaded their sales. */
export async function changeSales(bench: Bench, tabs: Tab<Changing>[]): Promise<Results[]> {
  const step = (name: string, kind: "any" | "largest") =>
    bench.takeTurns(tabs, { name, measure: (tab) => tab.call("change", kind, CHANGES_A_TURN) });
  return [await step("change any sale", "any"), await step("change the 50 largest", "largest")];
}

export const report: Workload = {
  title: "Live report over 100,000 sales",
  async run(bench) {
    const app = benchApp("report");
    const rowan = await bench.sites.rowan(app);
    const contestants = {
      [TANSTACK]: await bench.sites.peer(app, "tanstack"),
      [SOLID]: await bench.sites.peer(app, "solid"),
      [ROWAN]: rowan,
      [DIRECT]: rowan + DIRECT_QUERY,
      [SMALL]: rowan,
    };
    const tabs = await bench.open<typeof Probe>("report", contestants);
    const generate = (tab: Tab<typeof Probe>) => tab.call("generate", tab.name === SMALL ? 10_000 : 100_000);

    const load = await bench.takeTurns(tabs, {
      name: "first load",
      cold: true,
      prepare: generate,
      measure: (tab) => tab.call("load"),
    });
    for (const tab of tabs.filter(({ name }) => load.all(name).length === 0)) {
      await generate(tab);
      await tab.call("load");
    }
    const changes = await changeSales(bench, tabs);

    printMedians([load, ...changes], Object.keys(contestants), "script");
    bench.targets.add("Report: first load, times faster than TanStack DB", load.median(TANSTACK) / load.median(ROWAN), "at least", 3);
    bench.targets.add("Report: first load, against Solid", load.median(ROWAN) / load.median(SOLID), "at most", 4);
    for (const results of changes) {
      const own = results.median(ROWAN);
      const best = Math.min(results.median(TANSTACK), results.median(SOLID));
      bench.targets.add(`Report: ${results.step}, times faster than the best peer`, best / own, "at least", 3);
      bench.targets.add(`Report: ${results.step}, 100,000 against 10,000`, own / results.median(SMALL), "at most", 1.5);
    }
  },
};
