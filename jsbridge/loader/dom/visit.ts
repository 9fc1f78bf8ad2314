// What a visitor would lose when the whole page is replaced: focus, selection, entered text and scroll positions.
// Each is given back to its element if that is still there, and else to the element that has taken its place.

import { enter, entryOf, type Entry, type Field } from "./controls.ts";
import { doc, native } from "./native.ts";

/** Sets of attributes that tell elements of one tag apart, from the surest to the loosest. */
const LIKENESSES = [["id", "name", "type", "class", "placeholder", "aria-label"], ["id", "name", "type"], ["type"]];

/** Finds an element again in another rendering of the page, by its position among those like it. */
class Whereabouts<Found extends Element> {
  private readonly container: Element;
  private readonly element: Found;
  private readonly places: { likeness: string[]; look: string; position: number; among: number }[];

  constructor(container: Element, element: Found) {
    this.container = container;
    this.element = element;
    this.places = LIKENESSES.map((likeness) => {
      const look = lookOf(element, likeness);
      const alike = this.alike(likeness, look);
      return { likeness, look, position: alike.indexOf(element), among: alike.length };
    });
  }

  find(): Found | undefined {
    if (this.container.contains(this.element)) return this.element;
    for (const [i, { likeness, look, position, among }] of this.places.entries()) {
      const alike = this.alike(likeness, look);
      if (alike.length === among || (i === 0 && position < alike.length)) return alike[position];
    }
    return undefined;
  }

  private alike(likeness: string[], look: string): Found[] {
    const sameTag = Array.from(this.container.getElementsByTagName(native(this.element).localName)) as Found[];
    return sameTag.filter((other) => lookOf(other, likeness) === look);
  }
}

function lookOf(element: Element, likeness: string[]): string {
  return likeness.map((name) => native(element).getAttribute(name)).join("\n");
}

export class Visit {
  readonly editedFields: Field[];
  private readonly edits: { field: Whereabouts<Field>; entry: Entry }[];
  private readonly scrolled: { element: Whereabouts<Element>; left: number; top: number }[] = [];
  private readonly window: ScrollToOptions | undefined;
  private readonly focus:
    | { element: Whereabouts<HTMLInputElement>; selection: Parameters<HTMLInputElement["setSelectionRange"]> }
    | undefined;

  constructor(container: Element, isEdited: (field: Field) => boolean) {
    this.editedFields = Array.from(container.querySelectorAll<Field>("input, textarea, select")).filter(isEdited);
    this.edits = this.editedFields.map((field) => ({ field: new Whereabouts(container, field), entry: entryOf(field) }));
    if (!container.firstElementChild) return;

    this.window = { left: scrollX, top: scrollY, behavior: "instant" };
    for (const element of container.querySelectorAll("*")) {
      const { scrollLeft: left, scrollTop: top } = native(element);
      if (left || top) this.scrolled.push({ element: new Whereabouts(container, element), left, top });
    }
    const active = doc.activeElement as HTMLInputElement;
    if (active !== container && container.contains(active)) {
      const { selectionStart, selectionEnd, selectionDirection } = native(active);
      this.focus = {
        element: new Whereabouts(container, active),
        selection: [selectionStart ?? null, selectionEnd, selectionDirection ?? undefined],
      };
    }
  }

  get hasFocus(): boolean {
    return this.focus !== undefined;
  }

  restore(entered: (field: Field) => void): void {
    for (const { field, entry } of this.edits) {
      const found = field.find();
      if (!found) continue;
      enter(found, entry);
      entered(found);
    }
    const focused = this.focus?.element.find();
    if (focused && focused !== doc.activeElement) {
      native(focused).focus({ preventScroll: true });
      const { selection } = this.focus!;
      if (selection[0] !== null && typeof focused.selectionStart === "number") focused.setSelectionRange(...selection);
    }
    for (const { element, left, top } of this.scrolled) native(element.find())?.scrollTo({ left, top, behavior: "instant" });
    if (this.window?.left || this.window?.top) scrollTo(this.window);
  }

  /** Fires the events that the app missed. Text in the focused field has not had its change event yet. */
  announceEdits(): void {
    for (const { field, entry } of this.edits) {
      const found = field.find();
      if (!found) continue;
      enter(found, entry);
      found.dispatchEvent(new Event("input", { bubbles: true }));
      if (typeof entry !== "string" || found !== doc.activeElement) {
        found.dispatchEvent(new Event("change", { bubbles: true }));
      }
    }
  }
}
