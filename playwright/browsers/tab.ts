// What a test does to the page in front: look at it, click, type and drag.

import { expect } from "@playwright/test";
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import type { Driver } from "./driver.ts";

const run = promisify(execFile);

/** WebDriver's characters for keys that type none. */
export const KEYS = { enter: "\uE007", home: "\uE011", right: "\uE014" };

type Point = { x: number; y: number };

export class Tab {
  readonly driver: Driver;
  private readonly display: string;

  constructor(driver: Driver, display: string) {
    this.driver = driver;
    this.display = display;
  }

  /** Calls a function in the page. Its arguments and its result pass as JSON. */
  evaluate<Args extends unknown[], Result>(call: (...args: Args) => Result, ...args: Args): Promise<Awaited<Result>> {
    return this.driver.evaluate(`(${String(call)})(...${JSON.stringify(args)})`) as Promise<Awaited<Result>>;
  }

  async ready(): Promise<void> {
    await expect.poll(() => this.evaluate(() => "rowan" in window)).toBe(true);
    await this.evaluate(() => rowan.ready);
  }

  async visit(url: string): Promise<void> {
    await this.driver.goTo(url);
    await this.ready();
  }

  /** Waits until the elements that match have these texts, or these values if they are fields. */
  async expect(selector: string, ...texts: string[]): Promise<void> {
    const read = (all: string) => Array.from(document.querySelectorAll(all), (e) => (e instanceof HTMLInputElement ? e.value : e.textContent));
    await expect.poll(() => this.evaluate(read, selector), selector).toEqual(texts);
  }

  private centre(selector: string): Promise<Point> {
    return this.evaluate((one) => {
      const { left, top, width, height } = document.querySelector(one)!.getBoundingClientRect();
      return { x: Math.round(left + width / 2), y: Math.round(top + height / 2) };
    }, selector);
  }

  async click(selector: string): Promise<void> {
    const actions = [{ type: "pointerMove", ...(await this.centre(selector)) }, { type: "pointerDown", button: 0 }, { type: "pointerUp", button: 0 }];
    await this.driver.perform([{ type: "pointer", id: "mouse", parameters: { pointerType: "mouse" }, actions }]);
  }

  async type(keys: string): Promise<void> {
    const actions = Array.from(keys).flatMap((value) => [{ type: "keyDown", value }, { type: "keyUp", value }]);
    await this.driver.perform([{ type: "key", id: "keyboard", actions }]);
  }

  private async xdotool(...args: (string | number)[]): Promise<void> {
    await run("xdotool", args.map(String), { env: { ...process.env, DISPLAY: this.display } });
  }

  /** Moves the real pointer to and fro at a point of the screen, until the page matches a selector. */
  private async hoverUntil({ x, y }: Point, selector: string): Promise<void> {
    await expect(async () => {
      await this.xdotool("mousemove", x + 1, y, "mousemove", x, y);
      expect(await this.evaluate((sign) => document.querySelector(sign) !== null, selector), selector).toBe(true);
    }).toPass({ timeout: 20_000, intervals: [100] });
  }

  /** Finds where the page lies on the screen, by seeing where it says that the real pointer is. */
  private async pageOrigin(): Promise<Point> {
    await this.evaluate(() =>
      addEventListener("mousemove", (move) => {
        document.body.dataset.origin = JSON.stringify({ x: move.screenX - move.clientX, y: move.screenY - move.clientY });
      }),
    );
    await this.hoverUntil({ x: 300, y: 300 }, "[data-origin]");
    return JSON.parse(await this.evaluate(() => document.body.dataset.origin!)) as Point;
  }

  /**
   * Drags with the real pointer, since WebDriver's own does not start a native drag.
   * The page must match `lifted` once the drag has started, and `accepted` once it may be dropped.
   */
  async drag(from: string, to: string, signs: { lifted: string; accepted: string }): Promise<void> {
    const origin = await this.pageOrigin();
    const onScreen = ({ x, y }: Point) => ({ x: origin.x + x, y: origin.y + y });
    const [start, end] = [onScreen(await this.centre(from)), onScreen(await this.centre(to))];
    await this.hoverUntil(start, `${from}:hover`);
    await this.xdotool("mousedown", 1);
    try {
      await this.hoverUntil({ x: start.x + 20, y: start.y }, signs.lifted);
      await this.hoverUntil(end, signs.accepted);
    } finally {
      await this.xdotool("mouseup", 1);
    }
  }
}
