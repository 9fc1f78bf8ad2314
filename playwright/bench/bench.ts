// What a workload is given: tabs for its contestants, and turns for them to take.

import type { Browser } from "@playwright/test";
import type { Targets } from "./output.ts";
import type { Timing } from "./probes/timing.ts";
import { Profile } from "./profile.ts";
import { Results } from "./results.ts";
import type { Sites } from "./sites.ts";
import { Tab } from "./tab.ts";

export const ROWAN = "Rowan";
export const DIRECT = "Rowan, direct";
export const PLAIN = "JavaScript";
export const SOLID = "Solid";

/** The time that a frame has at 60 a second. */
export const FRAME_MS = 16;

/** The query string with which a Rowan page makes each DOM op from Go. */
export const DIRECT_QUERY = "?rowan-dom=direct";

export interface Workload {
  title: string;
  run(bench: Bench): Promise<void>;
}

export interface Settings {
  rounds: number;
  warmUp: number;
  /** The size of the dashboards' large tables. */
  rows: number;
  steps: RegExp;
  only: RegExp;
  /** How many functions of each step's profile to print. With 0, none is recorded. */
  profile: number;
}

export interface Step<Probe> {
  name: string;
  /** Gives each turn a new page, with nothing compiled or cached. Such a step has no warm-up, and fewer rounds. */
  cold?: boolean;
  /** Comes before each turn. */
  prepare?(tab: Tab<Probe>): Promise<unknown>;
  /** Takes one turn, and throws if the page then shows anything but the right result. */
  measure(tab: Tab<Probe>): Promise<Timing | Timing[]>;
}

export class Bench {
  readonly sites: Sites;
  readonly settings: Settings;
  readonly targets: Targets;
  private readonly browser: Browser;
  private tabs: Tab<unknown>[] = [];

  constructor(browser: Browser, sites: Sites, settings: Settings, targets: Targets) {
    this.browser = browser;
    this.sites = sites;
    this.settings = settings;
    this.targets = targets;
  }

  /** Opens a tab for each contestant that is wanted, at its URL, with probes/PROBE.ts in it. */
  async open<Probe>(probe: string, contestants: Record<string, string>): Promise<Tab<Probe>[]> {
    const tabs = Object.entries(contestants)
      .filter(([name]) => this.settings.only.test(name))
      .map(([name, url]) => new Tab<Probe>(this.browser, name, url, this.sites.probe(probe)));
    this.tabs.push(...(tabs as Tab<unknown>[]));
    for (const tab of tabs) await tab.restart();
    return tabs;
  }

  async closeTabs(): Promise<void> {
    for (const tab of this.tabs) await tab.close();
    this.tabs = [];
  }

  /** Runs a step in rounds. In a round each tab has one turn, and each round starts with the next tab. */
  async takeTurns<Probe>(tabs: Tab<Probe>[], step: Step<Probe>): Promise<Results> {
    return (await this.tour(tabs, [step]))[0]!;
  }

  /** Like `takeTurns`, but each round goes through all the steps, so that one can start where the last ended. */
  async tour<Probe>(tabs: Tab<Probe>[], steps: Step<Probe>[]): Promise<Results[]> {
    const { settings } = this;
    const all = steps.map((step) => ({
      step,
      results: new Results(step.name),
      profile: settings.profile ? new Profile(step.name) : undefined,
    }));
    const wanted = all.filter(({ step }) => settings.steps.test(step.name));
    const cold = steps.some((step) => step.cold);
    const rounds = cold ? Math.ceil(settings.rounds / 3) : settings.rounds;
    for (let round = cold ? 0 : -settings.warmUp; round < rounds; round++) {
      for (const { step, results, profile } of wanted) {
        for (let turn = 0; turn < tabs.length; turn++) {
          const tab = tabs.at((round + turn) % tabs.length)!;
          const timings = await takeTurn(tab, step, round >= 0 ? profile : undefined);
          if (round >= 0) results.add(tab.name, timings);
        }
      }
    }
    for (const { profile } of wanted) await profile?.print(settings.profile);
    return all.map(({ results }) => results);
  }
}

async function takeTurn<Probe>(tab: Tab<Probe>, step: Step<Probe>, profile: Profile | undefined): Promise<Timing[]> {
  if (step.cold) await tab.restart();
  await step.prepare?.(tab);
  const measure = () => step.measure(tab);
  return [await (profile ? profile.record(tab.page, measure) : measure())].flat();
}
