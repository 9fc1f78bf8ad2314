// Remembers how far each entry of the history was scrolled. The browser's own restoring comes before the page for
// that entry is rendered, when there may be nothing to scroll to yet.

import { focusFragment } from "./arrival.ts";
import { doc, native } from "./dom/native.ts";
import { address, entryKey } from "./history.ts";
import { unlessBlocked } from "./problems.ts";

type Position = [x: number, y: number];

const STORAGE_KEY = "rowan:scroll";
/** Browsers keep fewer entries than this in a tab's history. */
const REMEMBERED = 200;
const VISITOR_INPUT = ["wheel", "pointerdown", "keydown"];

/** The positions that this page has noted, by the key of their entry. */
const positions = new Map<string, Position>();
/** The key of the entry on screen. There is none between leaving one and drawing the next. */
let entry: string | undefined;
let restoring: AbortController | undefined;

/** Adds the positions that earlier pages in this tab noted. The first use of sessionStorage is slow, so a start avoids this. */
function allPositions(): Map<string, Position> {
  const earlier = unlessBlocked(() => new Map(JSON.parse(sessionStorage.getItem(STORAGE_KEY) ?? "[]") as [string, Position][]));
  return new Map([...(earlier ?? []), ...positions]);
}

/** Tries to scroll, and again whenever the page grows, until that works or the visitor takes over. */
function persist(tryToScroll: () => boolean): void {
  const controller = new AbortController();
  const scroll = () => {
    if (tryToScroll()) controller.abort();
  };
  const growth = new ResizeObserver(scroll);
  for (const element of [doc.documentElement, ...doc.body.children]) growth.observe(element);
  controller.signal.addEventListener("abort", () => growth.disconnect());
  for (const type of VISITOR_INPUT) {
    addEventListener(type, () => controller.abort(), { signal: controller.signal, passive: true, capture: true });
  }
  restoring = controller;
  scroll();
}

function restore([left, top]: Position): void {
  persist(() => {
    scrollTo({ left, top, behavior: "instant" });
    return Math.abs(scrollY - top) < 1;
  });
}

/** Notes where the entry on screen is scrolled to. */
export function noteScroll(): void {
  if (entry === undefined) return;
  if (!restoring || restoring.signal.aborted) positions.set(entry, [scrollX, scrollY]);
}

/** Stops following the scroll position, which drawing the next page may change. */
export function leaveEntry(): void {
  restoring?.abort();
  entry = undefined;
}

/** Follows the scroll position for the history's present entry. */
export function enterEntry(): void {
  entry = entryKey();
}

/** Scrolls to where the present entry was left, if it has been on screen before. */
export function restoreScroll(): void {
  const position = allPositions().get(entry ?? "");
  if (position) restore(position);
}

/** Scrolls to the element that the address names, gives it the focus, and says whether there is one. */
export function scrollToFragment(): boolean {
  const fragment = address().hash.slice(1);
  const decoded = new URLSearchParams(`id=${fragment.replace(/[+&]/g, encodeURIComponent)}`).get("id")!;
  const element = doc.getElementById(fragment) ?? doc.getElementById(decoded);
  if (!element) return false;
  native(element).scrollIntoView();
  focusFragment(element);
  return true;
}

/** Scrolls to the element that the address names once it is there, as it may be among rows that are still loading. */
export function awaitFragment(): void {
  if (address().hash) persist(scrollToFragment);
}

/** `isReturn` says whether the page opens at an entry that has been on screen before. */
export function installScroll(isReturn: boolean): void {
  history.scrollRestoration = "manual";
  enterEntry();
  if (isReturn) restoreScroll();
  addEventListener("scroll", noteScroll, { passive: true });
  addEventListener("pagehide", () => {
    noteScroll();
    unlessBlocked(() => sessionStorage.setItem(STORAGE_KEY, JSON.stringify([...allPositions()].slice(-REMEMBERED))));
  });
}
