// Finds, starts and stops the programs that the suite for Firefox and WebKit needs.

import { spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import path from "node:path";
import type { Readable } from "node:stream";

export type Engine = "firefox" | "webkit";

function onPath(...names: string[]): string | undefined {
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  return names.flatMap((name) => folders.map((folder) => path.join(folder, name))).find((file) => existsSync(file));
}

export const findFirefox = () => process.env.ROWAN_FIREFOX ?? onPath("firefox-esr", "firefox");

/** Lists the Debian packages whose programs an engine's tests need and cannot find. */
export function missingFor(engine: Engine): string[] {
  const browser = engine === "firefox" ? { "firefox-esr": findFirefox() } : { "webkit2gtk-driver": onPath("WebKitWebDriver") };
  const needed = { ...browser, xvfb: onPath("Xvfb"), xdotool: onPath("xdotool") };
  return Object.entries(needed).flatMap(([name, found]) => (found ? [] : [name]));
}

/** A program in a process group of its own, so that stopping it stops its children too. */
export class Program {
  private readonly child: ChildProcess;
  private readonly ended: Promise<unknown>;
  private output = "";

  constructor(file: string, args: string[], env: Record<string, string> = {}) {
    this.child = spawn(file, args, { env: { ...process.env, ...env }, detached: true, stdio: ["ignore", "pipe", "pipe"] });
    this.ended = once(this.child, "exit");
    for (const stream of this.streams) stream.on("data", (chunk: Buffer) => (this.output += chunk.toString()));
  }

  private get streams(): Readable[] {
    return [this.child.stdout!, this.child.stderr!];
  }

  /** Waits until the program has printed something that matches, and gives the first group. */
  printed(pattern: RegExp): Promise<string> {
    return new Promise((resolve, reject) => {
      const look = () => {
        const match = pattern.exec(this.output);
        if (match) resolve(match[1]!);
      };
      for (const stream of this.streams) stream.on("data", look);
      look();
      this.ended.then(() => reject(new Error(`${this.child.spawnfile} has ended:\n${this.output}`)), reject);
    });
  }

  async stop(signal: NodeJS.Signals = "SIGKILL"): Promise<void> {
    if (this.child.exitCode === null && this.child.signalCode === null) process.kill(-this.child.pid!, signal);
    await this.ended;
  }
}
