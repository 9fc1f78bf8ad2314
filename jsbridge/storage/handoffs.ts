// What a tab has yet to save when it may be about to close. A browser drops the IndexedDB work of a page that is going, but
// localStorage is written at once, so the tab leaves its handoff there for the next tab to save.

import { doc } from "../loader/dom/native.ts";
import { unlessBlocked } from "../loader/problems.ts";

/** How many milliseconds a tab that is only hidden gets to save its own handoff. It may be discarded with no further event. */
const GRACE = 5000;
/** How many bytes one call of String.fromCharCode is given. */
const CHUNK = 8192;

/** A value is the time from which other tabs may take it, a colon, and then a character for each byte. */
function encode(due: number, handoff: Uint8Array): string {
  let text = `${due}:`;
  for (let at = 0; at < handoff.length; at += CHUNK) text += String.fromCharCode(...handoff.subarray(at, at + CHUNK));
  return text;
}

const bodyOf = (value: string) => value.slice(value.indexOf(":") + 1);

export class Handoffs {
  /** Whether the log is known to fail, so that leaving must ask first. */
  failing = false;

  private readonly prefix: string;
  private readonly look: () => void;
  private key = "";
  private unsaved = (): Uint8Array => new Uint8Array();
  private gone = false;
  private kept = false;
  private waiting = false;

  /** `look` is called when another tab's handoff may be ready to take. */
  constructor(name: string, look: () => void) {
    this.prefix = `${name}:handoff:`;
    this.look = look;
  }

  /** Keeps what `unsaved` gives from now on, whenever the tab is hidden or is leaving. */
  offer(writer: number, unsaved: () => Uint8Array): void {
    this.key = this.prefix + writer;
    this.unsaved = unsaved;
    doc.addEventListener("visibilitychange", () => this.renew());
    addEventListener("pagehide", () => {
      this.gone = true;
      this.renew();
    });
    addEventListener("pageshow", () => (this.gone = false));
    addEventListener("beforeunload", (event) => {
      if (!this.renew() || this.failing) event.preventDefault();
    });
    addEventListener("storage", ({ key, newValue }) => {
      if (key?.startsWith(this.prefix) && newValue && this.isDue(newValue)) this.look();
    });
    if (doc.hidden) queueMicrotask(() => this.renew());
  }

  /** Takes note that `unsaved` would now give something else. A microtask runs even after the page's last event. */
  changed(): void {
    if (this.gone || this.kept || doc.hidden) queueMicrotask(() => this.renew());
  }

  /** Gives the handoffs that may be taken, in the order in which their tabs were opened. */
  left(): Uint8Array[] {
    const due = this.others().filter(([, value]) => this.isDue(value));
    return due.map(([, value]) => Uint8Array.from(bodyOf(value), (character) => character.charCodeAt(0)));
  }

  remove(handoff: Uint8Array): void {
    const body = bodyOf(encode(0, handoff));
    for (const [key, value] of this.others()) {
      if (bodyOf(value) === body) localStorage.removeItem(key);
    }
  }

  /** Says whether all that is unsaved has been kept. */
  private renew(): boolean {
    const handoff = unlessBlocked(this.unsaved);
    if (!handoff) return true; // the app has stopped, and what it last gave stays
    this.kept = handoff.length > 0;
    const written = unlessBlocked(() => {
      if (this.kept) localStorage.setItem(this.key, encode(this.gone ? 0 : Date.now() + GRACE, handoff));
      else localStorage.removeItem(this.key);
      return true;
    });
    return written ?? !this.kept;
  }

  private others(): [key: string, value: string][] {
    const keys = unlessBlocked(() => Object.keys(localStorage)) ?? [];
    const theirs = keys.filter((key) => key.startsWith(this.prefix) && key !== this.key);
    return theirs.toSorted((a, b) => a.length - b.length || (a < b ? -1 : 1)).map((key) => [key, localStorage.getItem(key) ?? ""]);
  }

  /** For a handoff that is not due yet, it sets a timer. A time too far ahead comes from a clock that has been set back. */
  private isDue(value: string): boolean {
    const wait = Number.parseInt(value) - Date.now();
    if (!(wait > 0 && wait <= GRACE)) return value !== "";
    if (this.waiting) return false;
    this.waiting = true;
    setTimeout(() => {
      this.waiting = false;
      this.look();
    }, wait);
    return false;
  }
}
