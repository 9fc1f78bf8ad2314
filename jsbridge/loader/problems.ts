// Where errors go that have no caller to be thrown to.

const listeners = new Set<(message: string, isWarning: boolean) => void>();

/** Puts into words whatever was thrown. */
export function describe(problem: unknown): string {
  try {
    return problem instanceof Error && problem.name === "Error" ? problem.message : String(problem);
  } catch {
    return "an exception with no text";
  }
}

/** Shows a problem in the console, and tells the listeners. The page goes on. */
export function report(problem: unknown): void {
  console.error(problem);
  for (const listener of listeners) listener(describe(problem), false);
}

/** Is `report` for something doubtful that has not failed. */
export function warn(message: string): void {
  console.warn(message);
  for (const listener of listeners) listener(message, true);
}

/** Runs `task`, and reports what it throws. */
export function attempt(task: () => unknown): void {
  try {
    task();
  } catch (error) {
    report(error);
  }
}

/** Calls `listener` with each problem's message. One from Rowan source starts with "file:line:column: ". */
export function onProblem(listener: (message: string, isWarning: boolean) => void): void {
  listeners.add(listener);
}

/** Runs a use of web storage that the page can do without, for the browser may have it blocked or full. */
export function unlessBlocked<T>(use: () => T): T | undefined {
  try {
    return use();
  } catch {
    return undefined;
  }
}
