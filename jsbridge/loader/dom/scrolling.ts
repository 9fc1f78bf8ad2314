// prop:scrollTop and prop:scrollLeft. An element can be scrolled only once it is on the page, has its content and is shown.

import { native } from "./native.ts";

type Position = { scrollTop?: number; scrollLeft?: number };

export function isScrollPosition(name: string): name is keyof Position {
  return name === "scrollTop" || name === "scrollLeft";
}

export class Scrolling {
  /** The last position that the app gave each element. */
  private readonly wanted = new Map<Element, Position>();
  /** What is to be written when the patch ends, or when a hidden element is shown. */
  private readonly due = new Map<Element, Position>();
  private readonly hidden = new ResizeObserver(() => this.flush());

  set(element: Element, name: keyof Position, pixels: number): void {
    for (const positions of [this.wanted, this.due]) positions.set(element, { ...positions.get(element), [name]: pixels });
  }

  /** Notes that a node is being taken out and put back, which scrolls everything in it to the start. */
  reinsert(node: Node): void {
    for (const [element, position] of this.wanted) if (native(node).contains(element)) this.due.set(element, position);
  }

  flush(): void {
    if (this.wanted.size === 0) return;
    for (const element of this.wanted.keys()) {
      if (native(element).isConnected) continue;
      this.wanted.delete(element);
      this.settle(element);
    }
    for (const [element, position] of this.due) this.write(element, position);
  }

  private write(element: Element, position: Position): void {
    const box = native(element);
    for (const name of ["scrollTop", "scrollLeft"] as const) {
      const pixels = position[name];
      // Even writing the present position would stop a smooth scroll.
      if (pixels === undefined || box[name] === pixels) continue;
      if (box.getClientRects().length === 0) return this.hidden.observe(element);
      box[name] = pixels;
    }
    this.settle(element);
  }

  private settle(element: Element): void {
    this.due.delete(element);
    this.hidden.unobserve(element);
  }
}
