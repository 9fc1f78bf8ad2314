// The life of use: actions. One may be registered before or after its elements exist.

import { BUILT_IN_ACTIONS } from "./builtin-actions.ts";

/** How long an element may wait for its action before a missing one is reported. */
const PATIENCE_MS = 3000;

interface Use {
  name: string;
  element: HTMLElement;
  args: RowanValue[];
  /** There once the action has been called. */
  hooks?: RowanActionHooks;
}

export class Actions {
  private readonly report: (error: unknown) => void;
  private readonly registered = new Map<string, RowanAction>(Object.entries(BUILT_IN_ACTIONS));
  private readonly awaited = new Set<string>();
  private readonly uses = new Map<number, Use>();

  constructor(report: (error: unknown) => void) {
    this.report = report;
  }

  register(name: string, action: RowanAction): void {
    this.registered.set(name, action);
    for (const use of this.uses.values()) if (use.name === name && !use.hooks) this.start(use);
  }

  /** Starts an action, or gives a started one new arguments. */
  run(id: number, element: HTMLElement, name: string, args: RowanValue[]): void {
    const use = this.uses.get(id);
    if (use) {
      use.args = args;
      this.guard(() => use.hooks?.update?.(...args));
    } else {
      const started = { name, element, args };
      this.uses.set(id, started);
      this.start(started);
    }
  }

  end(id: number): void {
    const use = this.uses.get(id);
    this.uses.delete(id);
    this.guard(() => use?.hooks?.destroy?.());
  }

  endAll(): void {
    for (const id of this.uses.keys()) this.end(id);
  }

  private start(use: Use): void {
    const action = this.registered.get(use.name);
    if (!action) return this.await(use.name);
    use.hooks = {};
    this.guard(() => (use.hooks = action(use.element, ...use.args) ?? {}));
  }

  private await(name: string): void {
    if (this.awaited.has(name)) return;
    this.awaited.add(name);
    setTimeout(() => {
      if (!this.registered.has(name)) console.warn(`use:${name} has no action: call rowan.action("${name}", …) in main.ts`);
    }, PATIENCE_MS);
  }

  private guard(call: () => unknown): void {
    try {
      call();
    } catch (error) {
      this.report(error);
    }
  }
}
