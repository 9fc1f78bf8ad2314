// What passes between the playground and its stage.

/** What the stage needs to start, and cannot fetch. */
export interface Files {
  /** Its binary and its plan, by URL. */
  downloads: Map<string, ArrayBuffer>;
  styles: string[];
  /** The relations to report. */
  reported: string[];
}

/** To the stage: its files; a program, with its plan in base 64, to run or to swap in; or the transaction to report on. */
export type Order = Files | { plan: string; styles: string } | { transaction: number };

/** From the stage: that it waits for its files, that it can take programs, or the rows of each reported relation. */
export type Report = "opened" | "ready" | RowanRow[][];
