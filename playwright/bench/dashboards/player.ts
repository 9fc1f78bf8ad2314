// Takes one tab through a script, and remembers where in it the tab is.

import type { DashboardProbe } from "../probes/dashboard.ts";
import type { Timing } from "../probes/timing.ts";
import type { Tab } from "../tab.ts";
import type { Script } from "./script.ts";

export type DashboardTab = Tab<DashboardProbe<object, object>>;

export class Player<Filters extends object, Row extends object> {
  private readonly tab: DashboardTab;
  private readonly script: Script<Filters, Row>;
  private readonly first: Filters;
  private filters: Filters;
  private changed = 0;

  constructor(tab: DashboardTab, script: Script<Filters, Row>, first: Filters) {
    this.tab = tab;
    this.script = script;
    this.first = first;
    this.filters = first;
  }

  fetchFiles(): Promise<void> {
    return this.tab.call("fetchFiles", this.script.files);
  }

  load(): Promise<Timing> {
    return this.tab.call("load", this.script.expected(this.first));
  }

  /** Sends the page only the filters that differ from those that it has. */
  filter(filters: Filters): Promise<Timing> {
    const changed = this.differences(filters);
    this.filters = filters;
    return this.tab.call("filter", Object.fromEntries(changed), this.script.expected(filters));
  }

  /** Like `filter`, but leaves a page alone if it has these filters already. */
  async reach(filters: Filters): Promise<void> {
    if (this.differences(filters).length > 0) await this.filter(filters);
  }

  changeRows(count: number): Promise<Timing[]> {
    const changes = this.script.changedRows(this.filters, this.changed, count);
    this.changed += count;
    return this.tab.call("change", changes);
  }

  private differences(filters: Filters): [string, unknown][] {
    return Object.entries(filters).filter(([name, value]) => String(value) !== String(this.filters[name as keyof Filters]));
  }
}
