// What a handler reads as event.NAME.

import { optionsField, OPTIONS } from "./controls.ts";
import { editableText, isEditable } from "./editable.ts";
import { native } from "./native.ts";

/** Safari ends a composition before the keydown that confirms it, and marks that key with this code alone. */
const INPUT_METHOD_KEY = 229;

const MODIFIER_KEYS = new Set(["ctrl", "shift", "alt", "meta"]);
/** These are read from the handler's element. */
const ELEMENT_FIELDS = /^(scroll|client)_(top|left|width|height)$|^open$/;
/** These are read from the handler's element if it is a control, and else from the one within it that was used. */
const CONTROL_FIELDS = /^(value|checked|selection_start|selection_end)$/;

function member(owner: unknown, name: string): unknown {
  if (owner === null || owner === undefined) return undefined;
  const members = native(owner) as Record<string, unknown>;
  return members[name] ?? members[name.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase())];
}

function lookUp(event: Event, element: Element, name: string): unknown {
  switch (name) {
    case "x":
      return (event as MouseEvent).clientX - native(element).getBoundingClientRect().left;
    case "y":
      return (event as MouseEvent).clientY - native(element).getBoundingClientRect().top;
    case "width":
    case "height":
      return native(element).getBoundingClientRect()[name];
    case OPTIONS:
      return optionsField(element as HTMLSelectElement);
    case "composing":
      return member(event, "isComposing") === true || member(event, "keyCode") === INPUT_METHOD_KEY;
  }
  if (MODIFIER_KEYS.has(name)) return member(event, `${name}Key`) ?? false;
  if (ELEMENT_FIELDS.test(name)) return member(element, name);
  if (CONTROL_FIELDS.test(name)) {
    if (name === "value" && isEditable(element)) return editableText(element);
    // A list item has a value too, and a form has one for each field of that name.
    const own = native(element).matches("li, form") ? undefined : member(element, name);
    return own ?? member(event.target, name);
  }
  return name.split(".").reduce<unknown>(member, event);
}

/** Reads a field for a handler on `element`. What is missing, or is not a value that Rowan has, is null. */
export function readField(event: Event, element: Element, name: string): RowanValue {
  const found = lookUp(event, element, name);
  switch (typeof found) {
    case "string":
    case "boolean":
      return found;
    case "bigint":
      return String(found);
    case "number":
      return Number.isFinite(found) ? found : null;
    default:
      return found instanceof Date && Number.isFinite(found.getTime()) ? found : null;
  }
}
