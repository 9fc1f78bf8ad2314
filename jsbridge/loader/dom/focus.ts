// Keeps the keyboard's focus on the page through a patch that moves or removes the element that has it.

import { activeElement, doc, native } from "./native.ts";
import { canMove } from "./nodes.ts";

export class Focus {
  /** During a patch: the element that had the focus at its start. */
  element: Element | null = null;
  /** The elements around that one which can take the focus, innermost first. */
  private around: HTMLElement[] = [];
  private readonly container: Element;

  constructor(container: Element) {
    this.container = container;
  }

  beginPatch(): void {
    const active = activeElement();
    this.element = this.container.contains(active) ? active : null;
    for (let at = this.element; at; ) {
      at = native(native(at).parentElement)?.closest("[tabindex]") ?? null;
      if (at) this.around.push(at as HTMLElement);
    }
  }

  /** A moved element gets the focus back. A removed one leaves it to the list or other widget that it was in. */
  endPatch(): void {
    const { element, around } = this;
    if (!element) return;
    const isThere = native(element).isConnected;
    if ((!isThere || !canMove()) && activeElement() === doc.body) {
      const successor = isThere ? (element as HTMLElement) : around.find((outer) => native(outer).isConnected);
      native(successor)?.focus({ preventScroll: true });
    }
    this.element = null;
    around.length = 0;
  }
}
