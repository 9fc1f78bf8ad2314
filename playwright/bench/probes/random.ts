// Seeded random numbers, so that every contestant gets the same data and the same changes.

const SEED = 0x2545f491;

let state = SEED;

/** A whole number from 0 up to, but not including, `n`. The generator is Marsaglia's 32-bit xorshift. */
export function below(n: number): number {
  state ^= state << 13;
  state ^= state >>> 17;
  state ^= state << 5;
  return Math.floor(((state >>> 0) / 2 ** 32) * n);
}

/** Starts the numbers afresh, so that data does not depend on what was drawn before it. */
export function reseed(): void {
  state = SEED;
}

/** Like `below`, but the lower a number is, the more often it comes. */
export function skewedBelow(n: number): number {
  return below(1 + below(n));
}

export function pick<Item>(items: readonly Item[]): Item {
  return items[below(items.length)]!;
}
