// What happens to a prerendered page before the app has started.

import type { Events } from "./events.ts";
import { native } from "./native.ts";

const TYPES = ["click", "dblclick", "keydown", "submit", "load", "error"];
/** More than anyone does in the moment that a start takes. */
const MAX_GESTURES = 200;

const ROWS = 'li, tr, article, [role="listitem"], [role="row"], [role="option"]';

function hasTwin(element: Element): boolean {
  const { localName, classList, previousElementSibling, nextElementSibling } = native(element);
  return [previousElementSibling, nextElementSibling].map(native).some((other) => other?.localName === localName && other.classList[0] === classList[0]);
}

export class EarlyEvents {
  private readonly container: Element;
  /** Each event, with the item of a list that it happened in, and what that said at the time. */
  private events: { event: Event; item: Element | undefined; text: string | undefined }[] = [];
  private gestures = 0;

  constructor(container: Element) {
    this.container = container;
    for (const type of TYPES) container.addEventListener(type, this, true);
    // An image may have arrived, or failed, before any script ran.
    for (const image of container.querySelectorAll<HTMLImageElement>("img[src], img[srcset]")) {
      if (image.complete) image.dispatchEvent(new Event(image.naturalWidth > 0 ? "load" : "error"));
    }
  }

  handleEvent(event: Event): void {
    if (event instanceof KeyboardEvent && event.key !== "Enter") return;
    if (event.type === "submit") {
      if (native(event.target as Element).hasAttribute("action")) return;
      event.preventDefault(); // Submitting would reload the page.
    }
    // An image is complete a moment before the browser says so, and the constructor may have said it first.
    if (event.isTrusted && !event.bubbles) this.events = this.events.filter(({ event: earlier }) => earlier.target !== event.target || earlier.bubbles);
    if (event.bubbles && ++this.gestures > MAX_GESTURES) return;
    const item = event instanceof MouseEvent ? this.itemOf(event.target as Element) : undefined;
    this.events.push({ event, item, text: native(item)?.textContent });
  }

  /** The row that an element is in: one by its tag or role, or else the nearest thing that has a twin beside it. */
  private itemOf(target: Element): Element | undefined {
    const around: Element[] = [];
    for (let at: Element | null = target; at && at !== this.container; at = native(at).parentElement) around.push(at);
    const twins = around.filter(hasTwin);
    return around.find((at) => native(at).matches(ROWS)) ?? twins.find((at) => !native(at).closest("button, a")) ?? twins.at(-1);
  }

  /** Called once the page is adopted. Stored data may have put another row where a click was, and that must not get it. */
  stop(): void {
    this.events = this.events.filter(({ item, text }) => native(item)?.textContent === text);
    for (const type of TYPES) this.container.removeEventListener(type, this, true);
  }

  /** Runs the handlers, on the elements that were adopted. The browser has done its own part already. */
  replay(events: Events): void {
    for (const { event } of this.events) {
      if (!this.container.contains(event.target as Node)) continue;
      if (event instanceof SubmitEvent) {
        const submitter = event.submitter?.isConnected ? event.submitter : null;
        native(event.target as HTMLFormElement).requestSubmit(submitter);
      } else {
        events.deliver(event);
      }
    }
  }
}
