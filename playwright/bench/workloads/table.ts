import { example } from "../../harness/tools.ts";
import { DIRECT, DIRECT_QUERY, PLAIN, ROWAN, SOLID, type Workload } from "../bench.ts";
import { medianRows, PART_NAMES, printTable, ratio } from "../output.ts";
import type * as Probe from "../probes/table.ts";
import { geometricMean, type Part, type Results } from "../results.ts";

const REACT = "React";

/** The geometric mean of a contestant's medians. Each has 1 ms added, so that the quickest steps do not decide it. */
function score(steps: Results[], contestant: string, part: Part): number {
  return geometricMean(steps.map((results) => results.median(contestant, part) + 1));
}

export const table: Workload = {
  title: "Keyed table",
  async run(bench) {
    const app = example("table");
    const rowan = await bench.sites.rowan(app);
    const contestants = {
      [PLAIN]: await bench.sites.peer(app, "plain"),
      [SOLID]: await bench.sites.peer(app, "solid"),
      [REACT]: await bench.sites.peer(app, "react"),
      [ROWAN]: rowan,
      [DIRECT]: rowan + DIRECT_QUERY,
    };
    const tabs = await bench.open<typeof Probe>("table", contestants);
    const steps: Results[] = [];
    for (const name of (await tabs[0]?.call("names")) ?? []) {
      steps.push(
        await bench.takeTurns(tabs, {
          name,
          prepare: (tab) => tab.call("prepare", name),
          measure: (tab) => tab.call("operate", name),
        }),
      );
    }

    const names = Object.keys(contestants);
    const against = (name: string, other: string, part: Part) => score(steps, name, part) / score(steps, other, part);
    for (const part of ["script", "total"] as const) {
      const means = ["Geometric mean, against JavaScript", ...names.map((name) => ratio(against(name, PLAIN, part)))];
      printTable([PART_NAMES[part], ...names], [...medianRows(steps, names, part), means]);
    }
    printTable(
      ["Direct against batched", "Geometric mean"],
      [
        ["Script", ratio(against(DIRECT, ROWAN, "script"))],
        ["Script and layout", ratio(against(DIRECT, ROWAN, "total"))],
      ],
    );
    bench.targets.add("Table: script, against Solid", against(ROWAN, SOLID, "script"), "at most", 1.25);
    bench.targets.add("Table: script and layout, against Solid", against(ROWAN, SOLID, "total"), "at most", 1.1);
    bench.targets.add("Table: script and layout, against React", against(ROWAN, REACT, "total"), "under", 1);
  },
};
