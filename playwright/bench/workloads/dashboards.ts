import { FRAME_MS, PLAIN, ROWAN, type Bench, type Step, type Workload } from "../bench.ts";
import { flights as flightsScenario } from "../dashboards/flights.ts";
import { Player, type DashboardTab } from "../dashboards/player.ts";
import { sales as salesScenario } from "../dashboards/sales.ts";
import type { Scenario } from "../dashboards/scenario.ts";
import { Script } from "../dashboards/script.ts";
import { figure, medianRows, PART_NAMES, printTable, ratio } from "../output.ts";
import type { DashboardProbe } from "../probes/dashboard.ts";
import { reseed } from "../probes/random.ts";
import { geometricMean, greatest, type Results } from "../results.ts";
import { benchApp } from "../sites.ts";

const CROSSFILTER = "crossfilter2";
const DUCKDB = "DuckDB-wasm";
const PEERS = { [PLAIN]: "plain", [CROSSFILTER]: "crossfilter", [DUCKDB]: "duckdb" };
const CHANGES_A_TURN = 4;

type Probe = DashboardProbe<object, object>;
type AnyScenario = Scenario<object, object>;
type Players = Map<DashboardTab, Player<object, object>>;

interface Figures {
  load: Results;
  moves: Results[];
  change: Results;
  /** Bytes of WebAssembly memory, by contestant. */
  memory: Map<string, number>;
}

const rowanWith = (rows: number) => `${ROWAN}, ${rows.toLocaleString("en")} rows`;

/** The rows that each contestant is given. */
function sizes(rows: number): Map<string, number> {
  const larger = [5 * rows, 10 * rows].map((count) => [rowanWith(count), count] as const);
  return new Map([...[...Object.keys(PEERS), ROWAN].map((name) => [name, rows] as const), ...larger]);
}

async function openPlayers(bench: Bench, scenario: AnyScenario): Promise<Players> {
  const app = benchApp(scenario.name);
  const rowan = await bench.sites.rowan(app);
  const rowsOf = sizes(bench.settings.rows);
  const urls = Object.fromEntries([...rowsOf.keys()].map((name) => [name, rowan]));
  for (const [name, peer] of Object.entries(PEERS)) urls[name] = await bench.sites.peer(app, peer);

  const scripts = new Map<number, Script<object, object>>();
  const players: Players = new Map();
  for (const tab of await bench.open<Probe>(scenario.name, urls)) {
    const rows = rowsOf.get(tab.name)!;
    if (!scripts.has(rows)) {
      reseed();
      const data = scenario.generate(rows);
      scripts.set(rows, new Script(data, await bench.sites.files(data.files())));
    }
    players.set(tab, new Player(tab, scripts.get(rows)!, scenario.first));
  }
  return players;
}

/** Times the load in `timed`, and has every other tab load once. */
async function loadAll(bench: Bench, players: Players, timed: DashboardTab[]): Promise<Results> {
  const results = await bench.takeTurns(timed, {
    name: "load from CSV text",
    cold: true,
    prepare: (tab) => players.get(tab)!.fetchFiles(),
    measure: (tab) => players.get(tab)!.load(),
  });
  for (const [tab, player] of players) {
    if (results.all(tab.name).length > 0) continue;
    await player.fetchFiles();
    const timing = await player.load();
    if (bench.settings.steps.test(results.step)) results.add(tab.name, [timing]);
  }
  return results;
}

function moveSteps({ first, moves }: AnyScenario, players: Players): Step<Probe>[] {
  let filters = first;
  return Object.entries(moves).map(([name, changed]) => {
    const before = filters;
    const after = { ...before, ...changed };
    filters = after;
    return { name, prepare: (tab) => players.get(tab)!.reach(before), measure: (tab) => players.get(tab)!.filter(after) };
  });
}

async function measure(bench: Bench, scenario: AnyScenario): Promise<Figures> {
  const players = await openPlayers(bench, scenario);
  const tabs = [...players.keys()];
  const sideBySide = tabs.filter(({ name }) => name === ROWAN || name in PEERS);
  const load = await loadAll(bench, players, sideBySide);
  const moves = await bench.tour(tabs, moveSteps(scenario, players));
  // The moves' answers hold only for the rows as they were loaded, so every tab goes back before the first row changes.
  for (const player of players.values()) await player.reach(scenario.first);
  const change = await bench.takeTurns(sideBySide, {
    name: "one row changed",
    measure: (tab) => players.get(tab)!.changeRows(CHANGES_A_TURN),
  });
  const memory = new Map<string, number>();
  for (const tab of tabs) memory.set(tab.name, (await tab.call("memory")) || NaN);
  return { load, moves, change, memory };
}

/** The ratio of two contestants' medians, for each step that both ran. */
function ratios(steps: Results[], name: string, other: string): number[] {
  return steps.map((results) => results.median(name) / results.median(other)).filter((value) => !Number.isNaN(value));
}

function print({ load, moves, change, memory }: Figures, rows: number): void {
  const names = [...memory.keys()];
  const steps = [load, ...moves, change];
  const against = (results: Results) => ratio(results.median(ROWAN) / results.median(PLAIN));
  const summary = (title: string, cell: (name: string) => string) => [title, ...names.map(cell), ratio(NaN)];
  printTable(
    [`${PART_NAMES.script}, ${rows.toLocaleString("en")} rows`, ...names, `${ROWAN} against ${PLAIN}`],
    [
      ...medianRows(steps, names, "script").map((row, i) => [...row, against(steps[i]!)]),
      summary(`Filters and sorts against ${PLAIN}, geometric mean`, (name) => ratio(geometricMean(ratios(moves, name, PLAIN)))),
      summary("Peak WebAssembly memory, MB", (name) => figure(memory.get(name)! / 1e6)),
    ],
  );
}

function judge(bench: Bench, scenario: AnyScenario, { load, moves, change, memory }: Figures): void {
  const { rows } = bench.settings;
  const atMost = (what: string, value: number, limit: number, unit?: string) =>
    bench.targets.add(`${scenario.title}: ${what}`, value, "at most", limit, unit);
  const againstPlain = ratios(moves, ROWAN, PLAIN);
  atMost(`filters and sorts against ${PLAIN}, geometric mean`, geometricMean(againstPlain), 1);
  atMost(`filters and sorts against ${PLAIN}, the worst`, greatest(againstPlain), 1.5);
  atMost(`one changed row against ${PLAIN}`, change.median(ROWAN) / change.median(PLAIN), 0.1);
  atMost(`load against ${DUCKDB}`, load.median(ROWAN) / load.median(DUCKDB), 1);
  atMost(`load against ${PLAIN}`, load.median(ROWAN) / load.median(PLAIN), 2);
  atMost("peak memory a row", (memory.get(ROWAN) ?? NaN) / rows, scenario.maxBytesARow, " B");
  atMost("the worst filter or sort at ten times the rows", greatest(ratios(moves, rowanWith(10 * rows), ROWAN)), 12);
  const atAMillion = moves.map((results) => results.median(rowanWith(1_000_000))).filter((time) => !Number.isNaN(time));
  atMost("the slowest filter or sort of a million rows", greatest(atAMillion), FRAME_MS, " ms");
  for (const peer of [CROSSFILTER, DUCKDB]) atMost(`the worst step against ${peer}`, greatest(ratios([load, ...moves, change], ROWAN, peer)), 1);
}

function workload(scenario: AnyScenario): Workload {
  return {
    title: `${scenario.title} dashboard`,
    async run(bench) {
      const figures = await measure(bench, scenario);
      print(figures, bench.settings.rows);
      judge(bench, scenario, figures);
    },
  };
}

export const flights = workload(flightsScenario);
export const sales = workload(salesScenario);
