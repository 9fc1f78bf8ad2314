// The timings of one step. A figure that was not measured is NaN, and so is whatever is computed from it.

import type { Timing } from "./probes/timing.ts";

export type Part = keyof Timing;

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return ((sorted[Math.floor(middle)] ?? NaN) + (sorted[Math.ceil(middle)] ?? NaN)) / 2;
}

export function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(mean(values.map(Math.log)));
}

export function greatest(values: readonly number[]): number {
  return values.length > 0 ? Math.max(...values) : NaN;
}

export class Results {
  readonly step: string;
  private readonly timings = new Map<string, Timing[]>();

  constructor(step: string) {
    this.step = step;
  }

  add(contestant: string, timings: Timing[]): void {
    this.timings.set(contestant, [...(this.timings.get(contestant) ?? []), ...timings]);
  }

  all(contestant: string, part: Part = "script"): number[] {
    return (this.timings.get(contestant) ?? []).map((timing) => timing[part]);
  }

  median(contestant: string, part: Part = "script"): number {
    return median(this.all(contestant, part));
  }
}
