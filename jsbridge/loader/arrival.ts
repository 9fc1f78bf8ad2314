// What loading a page does for a keyboard and a screen reader, done for a page that the app has only drawn.

import { OWN } from "./dom/head.ts";
import { doc, native } from "./dom/native.ts";

/** A visitor who changes the address by using one of these is still using it. */
const CONTROLS = `input, textarea, select, [contenteditable], [role="slider"],
  :is([role="tablist"], [role="tree"], [role="listbox"], [role="grid"]) *`;

let announcer: HTMLElement | undefined;
let lateTitle: MutationObserver | undefined;

/** A screen reader speaks only the changes of a live region that it already knows, so this comes well before the first. */
export function installAnnouncer(): void {
  if (announcer) return;
  announcer = doc.createElement("div");
  announcer.setAttribute("aria-live", "assertive");
  announcer.setAttribute("aria-atomic", "true");
  announcer.style.cssText = "position: fixed; top: 0; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); white-space: nowrap";
  doc.body.append(announcer);
}

/** Speaks the name of a new page: its title if it has one of its own, and else its first heading. */
export function announcePage(oldTitle: string, path: string): void {
  const say = (name: string) => announcer?.replaceChildren(name);
  const { title } = doc;
  const isOwn = title !== oldTitle && doc.head.querySelector(`title[${OWN}]`) !== null;
  say((isOwn && title) || doc.querySelector("h1")?.textContent?.trim() || title || path);
  // The title may come with rows that are still loading.
  lateTitle?.disconnect();
  lateTitle = new MutationObserver((_, observer) => {
    if (doc.title === title) return;
    observer.disconnect();
    say(doc.title);
  });
  lateTitle.observe(doc.head, { childList: true });
  addEventListener("keydown", stopListening, { once: true, capture: true });
  addEventListener("pointerdown", stopListening, { once: true, capture: true });
}

function stopListening(): void {
  lateTitle?.disconnect();
}

/** Focuses any element, so that Tab goes on from there. */
function focusAnyway(target: Element): void {
  const element = native(target as HTMLElement);
  element.focus({ preventScroll: true });
  if (doc.activeElement === target || element.hasAttribute("tabindex")) return;
  element.setAttribute("tabindex", "-1");
  element.focus({ preventScroll: true });
  element.addEventListener("blur", () => element.removeAttribute("tabindex"), { once: true });
}

function isUsingControl(): boolean {
  return native(doc.activeElement)?.matches(CONTROLS) ?? false;
}

/** Gives the focus to the element that the address names. */
export function focusFragment(target: Element): void {
  if (!isUsingControl()) focusAnyway(target);
}

/** Takes the focus back to the start of the page, unless the new page has moved it from `previous` to an element of its own. */
export function resetFocus(previous: Element | null): void {
  const { activeElement, body } = doc;
  if (activeElement !== body && (activeElement !== previous || isUsingControl())) return;
  if (body.hasAttribute("tabindex")) return body.focus({ preventScroll: true });
  body.tabIndex = -1;
  body.focus({ preventScroll: true });
  body.removeAttribute("tabindex");
}
