// Writing DOM properties, with the care that a control needs while someone is using it.

import { mapCaret } from "./caret.ts";
import { editableText, hasValue, isEditable, writeEditable } from "./editable.ts";
import { doc, native } from "./native.ts";
import { browserMessage, setInvalid } from "./validity.ts";

// Package patch says what these stand for.
const SELECTED = "rowan:selected";
const UNCONVERTED = "rowan:unconverted";
export const OPTIONS = "rowan:options";
const SEPARATOR = "\0";

export type Field = HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement;

/** What the visitor can change in a field: its checkedness, the options picked, or its text. */
export type Entry = boolean | string[] | string;

export function entryOf(field: Field): Entry {
  if (field instanceof HTMLSelectElement) return Array.from(field.selectedOptions, (option) => option.value);
  return field.type === "checkbox" || field.type === "radio" ? (field as HTMLInputElement).checked : field.value;
}

export function enter(field: Field, entry: Entry): void {
  if (field instanceof HTMLSelectElement) {
    for (const option of field.options) option.selected = Array.isArray(entry) && entry.includes(option.value);
  } else if (typeof entry === "boolean") {
    (field as HTMLInputElement).checked = entry;
  } else if (field.value !== entry && field.type !== "file") {
    field.value = String(entry);
  }
}

/** Whether a prerendered field has been edited, perhaps before any script ran. */
export function differsFromMarkup(field: Field): boolean {
  const form = doc.createElement("form");
  const untouched = native(form).appendChild(field.cloneNode(true) as Field);
  untouched.removeAttribute("form");
  native(form).reset();
  return String(entryOf(untouched)) !== String(entryOf(field));
}

export function optionsField({ options }: HTMLSelectElement): string | undefined {
  return Array.from(options, (option) => (option.selected ? "+" : "-") + option.value).join(SEPARATOR) || undefined;
}

function textOf(element: Element): string {
  return isEditable(element) ? editableText(element) : (element as Field).value;
}

/** Sets a field's text. In the focused one, the selection stays beside the characters that it was beside. */
function setText(field: HTMLInputElement, text: string, deletesForward: boolean): void {
  const old = field.value;
  if (old === text) return;
  const { selectionStart: start, selectionEnd: end } = field;
  field.value = text;
  if (field !== doc.activeElement || start === null || end === null || end === old.length) return;
  field.setSelectionRange(mapCaret(old, start, field.value, deletesForward), mapCaret(old, end, field.value, deletesForward));
}

export class Controls {
  private readonly edited = new WeakSet<EventTarget>();
  /** The elements whose value the app decides, and the checkedness that it last gave those that it checks. */
  private readonly governed = { value: new WeakSet<Element>(), checked: new WeakMap<Element, boolean>() };
  /** The fields whose text does not convert, each with the text of the value that the app holds. */
  private readonly unconverted = new WeakMap<EventTarget, string>();
  private held: Element[] = [];
  /** The field that an input method is writing in, and the value that waits for it to finish. */
  private composition: { field: EventTarget | null; value?: RowanValue } | undefined;
  private deletesForward = false;
  /** Just after a click on a checkbox or a radio button: the controls that the app has checked or unchecked since. */
  private checkedInClick: Set<HTMLInputElement> | undefined;

  constructor(container: Element) {
    container.addEventListener("input", (event) => this.noteEdit(event as InputEvent), true);
    container.addEventListener("click", (event) => this.noteClick(event), true);
    container.addEventListener("focusout", (event) => this.showHeldValue(event.target as Field), true);
    container.addEventListener("compositionstart", (event) => (this.composition = { field: event.target }), true);
    container.addEventListener("compositionend", () => this.endComposition(), true);
    // On the document, so that the app's own handlers have run.
    doc.addEventListener("reset", (event) => this.spareFromReset(event.target as Element));
  }

  /** Whether the field holds something that the visitor entered and the app has not taken over. */
  isEdited(field: Field): boolean {
    return this.edited.has(field);
  }

  markEdited(field: Field): void {
    this.edited.add(field);
  }

  /** Keeps the app from writing to these fields, until it has been told what is in them. */
  hold(fields: Element[]): void {
    this.held = fields;
  }

  setProperty(element: Element, name: string, value: RowanValue): void {
    if (name === UNCONVERTED) return this.markUnconverted(element as Field, String(value));
    if ((name === "value" || name === "checked" || name === SELECTED) && !this.takeOver(element, name, value)) return;
    const properties = native(element) as unknown as Record<string, unknown>;
    if (name === SELECTED) {
      enter(element as Field, String(value).split(SEPARATOR).slice(0, -1));
    } else if (name === "value" && typeof value === "string" && native(element).matches("input, textarea")) {
      setText(element as HTMLInputElement, value, this.deletesForward);
    } else if (name === "value" && !hasValue(element) && native(element).hasAttribute("contenteditable")) {
      writeEditable(element, String(value ?? ""));
    } else if (properties[name] !== value) {
      properties[name] = value;
    }
  }

  /** Notes that the app decides what a control shows, and says whether it may be written now. */
  private takeOver(element: Element, name: string, value: RowanValue): boolean {
    if (name === "checked") {
      this.governed.checked.set(element, value === true);
      this.checkedInClick?.add(element as HTMLInputElement);
    } else {
      this.governed.value.add(element);
    }
    if (this.held.includes(element)) return false;
    if (name === "value" && this.composition?.field === element) {
      this.composition.value = value;
      return false;
    }
    this.edited.delete(element);
    this.forgetUnconverted(element);
    return true;
  }

  private noteEdit({ target, inputType }: InputEvent): void {
    this.edited.add(target!);
    this.deletesForward = inputType === "deleteContentForward";
    this.forgetUnconverted(target!);
  }

  private markUnconverted(field: Field, held: string): void {
    this.unconverted.set(field, held);
    setInvalid(field, "binding", browserMessage(field.value === ""));
  }

  private forgetUnconverted(field: EventTarget): void {
    if (this.unconverted.delete(field)) setInvalid(field as Field, "binding", "");
  }

  /** A form refuses text that does not convert. Anywhere else nothing would say so, and the field goes back to its value. */
  private showHeldValue(field: Field): void {
    const held = this.unconverted.get(field);
    // The active element stays the same when it is the window that loses the focus.
    if (held === undefined || field === doc.activeElement) return;
    if (!field.form || native(field.form).noValidate) this.setProperty(field, "value", held);
  }

  /** After a prevented click the browser puts back what was checked before it, and so undoes what its handlers changed. */
  private noteClick(click: Event): void {
    if (!(click.target instanceof HTMLInputElement) || !/^(checkbox|radio)$/.test(click.target.type)) return;
    const written = (this.checkedInClick = new Set<HTMLInputElement>());
    const redo = () => {
      if (this.checkedInClick === written) this.checkedInClick = undefined;
      if (click.defaultPrevented) for (const control of written) control.checked = this.governed.checked.get(control)!;
      written.clear();
    };
    // No event marks the end of a click, so this takes whichever comes first: the next task, or the next paint.
    setTimeout(redo);
    requestAnimationFrame(redo);
  }

  /** A form's reset fires no input event, so a field that it changed would no longer show its state. */
  private spareFromReset(form: Element): void {
    for (const field of doc.querySelectorAll<Field>("input, textarea, select")) {
      if (field.form !== form) continue;
      if (field instanceof HTMLInputElement && this.governed.checked.has(field)) field.defaultChecked = field.checked;
      if (!this.governed.value.has(field)) continue;
      if (field instanceof HTMLSelectElement) {
        for (const option of field.options) option.defaultSelected = option.selected;
      } else {
        field.defaultValue = field.value;
      }
    }
  }

  private endComposition(): void {
    const ended = this.composition;
    this.composition = undefined;
    if (ended?.value === undefined) return;
    const field = ended.field as Element;
    const composed = textOf(field);
    // Some browsers fire the last input event after this one, and its handler must see the composed text.
    let overtaken = false;
    const overtake = () => (overtaken = true);
    native(field).addEventListener("input", overtake);
    setTimeout(() => {
      native(field).removeEventListener("input", overtake);
      if (!overtaken && textOf(field) === composed) this.setProperty(field, "value", ended.value!);
    });
  }
}
