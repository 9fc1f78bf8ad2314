// Writing text in a contenteditable element while someone is typing in it.

import { mapCaret } from "./caret.ts";
import { doc, native } from "./native.ts";
import { TEXT, type Filled } from "./nodes.ts";

/** Whether an element's value property is what the visitor edits. That of a list item is its number. */
export function hasValue(element: Element): boolean {
  return "value" in native(element) && !(element instanceof HTMLLIElement);
}

export function isEditable(node: unknown): node is HTMLElement {
  return node instanceof HTMLElement && !hasValue(node) && native(node).isContentEditable;
}

/** An element that has been emptied keeps a <br>, to give the caret a line. */
export function editableText(element: HTMLElement): string {
  const text = native(element).innerText;
  return text === "\n" ? "" : text;
}

/** Counts the characters of `node` that lie before the caret, if the caret is in it. */
function caretIn(node: Node): number | undefined {
  const selection = getSelection();
  if (!selection?.focusNode || !native(node).contains(selection.focusNode)) return undefined;
  const range = doc.createRange();
  range.setStart(node, 0);
  range.setEnd(selection.focusNode, selection.focusOffset);
  return range.toString().length;
}

/** Makes `text` the whole text of a node. What the visitor typed stays as the browser laid it out, if it reads the same. */
export function writeEditable(node: Node, text: string): void {
  const old = native(node).textContent!;
  if (text === (node instanceof HTMLElement ? editableText(node) : old)) return;
  const caret = caretIn(node);
  native(node).textContent = text;
  const holder = native(node).firstChild ?? node;
  if (caret !== undefined) getSelection()!.collapse(holder, mapCaret(old, caret, text));
}

/** Keeps track of the editable element that has the focus. */
export class Editing {
  host: HTMLElement | null = null;

  constructor(container: Element) {
    for (const type of ["focusin", "focusout", "input"]) container.addEventListener(type, this, true);
  }

  handleEvent({ type, target }: Event): void {
    this.host = type !== "focusout" && isEditable(target) ? target : null;
    // The browser adds nodes as it likes, so the one that a hole remembers may no longer be all of the text.
    if (this.host) (this.host as Filled)[TEXT] = null;
  }
}
