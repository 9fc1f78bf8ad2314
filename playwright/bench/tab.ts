// One contestant's page, in a browser context and so in a process of its own.

import type { Browser, Page } from "@playwright/test";
import { Problems } from "../harness/problems.ts";

type Method = (...args: never[]) => unknown;
type Arguments<F> = F extends Method ? Parameters<F> : never;
type Answer<F> = F extends Method ? Awaited<ReturnType<F>> : never;

/** `Probe` is the type of the module, from probes/, that runs in the page ahead of its own scripts. */
export class Tab<Probe> {
  readonly name: string;
  private readonly browser: Browser;
  private readonly url: string;
  private readonly probe: string;
  private current: { page: Page; problems: Problems } | undefined;

  constructor(browser: Browser, name: string, url: string, probe: string) {
    this.browser = browser;
    this.name = name;
    this.url = url;
    this.probe = probe;
  }

  get page(): Page {
    return this.current!.page;
  }

  /** Loads the page in a new context, and waits until its app has started. */
  async restart(): Promise<void> {
    await this.close();
    const page = await this.browser.newPage({ viewport: { width: 1280, height: 800 }, timezoneId: "UTC" });
    this.current = { page, problems: new Problems(page.context()) };
    await page.addInitScript({ path: this.probe });
    await page.goto(this.url);
    await page.evaluate("window.rowan?.ready");
  }

  /** Calls a function of the probe. An error on the page's console fails the run. */
  async call<Name extends keyof Probe & string>(name: Name, ...args: Arguments<Probe[Name]>): Promise<Answer<Probe[Name]>> {
    const written = JSON.stringify(args).slice(1, -1);
    const answering = this.page.evaluate(`probe.${name}(${written})`).catch((cause: unknown) => {
      throw new Error(`${this.name} failed in ${name}(${written.slice(0, 200)})`, { cause });
    });
    // A page that has failed may never answer, so its console is also read during the wait.
    let watch: NodeJS.Timeout | undefined;
    const failing = new Promise((resolve) => {
      watch = setInterval(() => this.current!.problems.unexpected.length > 0 && resolve(undefined), 1000);
    });
    const answer = await Promise.race([answering, failing]).finally(() => clearInterval(watch));
    const [problem] = this.current!.problems.unexpected;
    if (problem) throw new Error(`${this.name} reported: ${problem}`);
    return answer as Answer<Probe[Name]>;
  }

  async close(): Promise<void> {
    await this.current?.page.context().close();
    this.current = undefined;
  }
}
