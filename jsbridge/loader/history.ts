// Writes the app's address to the browser's history, as fast as the browser allows.
//
// Browsers ignore or refuse history calls beyond about a hundred in ten seconds, which a slider that is kept in the address
// makes with ease. So the app goes by address(), which changes at once. Changes beyond a budget wait, each taking the place
// of the one before, and the latest is written twice a second.

interface Entry {
  url: URL;
  /** Tells this entry of the history from others with the same URL. */
  key: string;
  replaces: boolean;
}

/** How many calls may be made in a burst. Going to another path may take as many again, so that Back finds each page. */
const BURST = 25;
/** The time in which the budget regains one call. */
const INTERVAL_MS = 500;

let budget = BURST;
let budgetTime = 0;
let waiting: Entry | undefined;
let timer: ReturnType<typeof setTimeout> | undefined;
/** The key of the entry that the browser was last known to be at. */
let lastKey: string | undefined;

const storedKey = () => (history.state as { rowanEntry?: string } | null)?.rowanEntry;
const newKey = () => Math.random().toString(36).slice(2);

/** The page's address, which the address bar may have yet to show. */
export const address = (): URL => waiting?.url ?? new URL(location.href);

export const entryKey = (): string | undefined => waiting?.key ?? storedKey();

/** Whether the address bar shows the page's address. */
export const isCaughtUp = (): boolean => waiting === undefined;

function callsLeft(): number {
  const now = performance.now();
  budget = Math.min(BURST, budget + (now - budgetTime) / INTERVAL_MS);
  budgetTime = now;
  return budget;
}

function spendCall(): void {
  budget = Math.max(callsLeft() - 1, -BURST);
}

/** Says whether the browser took the entry. Some throw past their limit, and some do nothing. */
function write({ url, key, replaces }: Entry): boolean {
  spendCall();
  try {
    if (replaces) history.replaceState({ ...(history.state as object), rowanEntry: key }, "", url);
    else history.pushState({ rowanEntry: key }, "", url);
  } catch {
    return false;
  }
  lastKey = storedKey();
  return lastKey === key && location.href === url.href;
}

function setWaiting(entry: Entry | undefined): void {
  waiting = entry;
  // A sandboxed frame is refused for good, so there the address is the app's alone.
  if (entry && origin !== "null") {
    addEventListener("beforeunload", catchUp);
    timer ??= setTimeout(() => {
      timer = undefined;
      catchUp();
    }, INTERVAL_MS);
  } else {
    removeEventListener("beforeunload", catchUp);
  }
}

/** Writes the change that waits, whatever the budget. */
export function catchUp(): void {
  if (waiting) setWaiting(write(waiting) ? undefined : waiting);
}

/** Makes `url` the page's address, in a new entry of the history or in place of the present one. */
export function setAddress(url: URL, replaces: boolean): void {
  const isNewPath = url.pathname !== address().pathname;
  const hasBudget = () => callsLeft() >= (isNewPath ? 1 - BURST : 1);
  if (isNewPath && !replaces && hasBudget()) catchUp();
  const key = (replaces && !isNewPath && entryKey()) || newKey();
  const entry = { url, key, replaces: replaces && (waiting?.replaces ?? true) };
  setWaiting(hasBudget() && write(entry) ? undefined : entry);
}

/** Lets the browser go to a fragment of the page by itself, if the budget allows, and says whether it has. */
export function assignFragment(url: URL): boolean {
  if (waiting || callsLeft() < 2) return false;
  spendCall();
  location.assign(url);
  return true;
}

/** Whether the browser's present entry has been on screen before. */
export const isReturn = (): boolean => storedKey() !== undefined;

/** Follows the browser to its present entry, and gives that a key if it has none. Says whether it is another than the last. */
export function followBrowser(): boolean {
  if (isReturn() && storedKey() === lastKey) return false;
  setWaiting(undefined);
  lastKey = storedKey();
  if (lastKey === undefined) write({ url: address(), key: newKey(), replaces: true });
  return true;
}
