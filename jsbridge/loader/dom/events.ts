// Delegated events: two listeners for each type, on the container. They find the elements with handlers that an
// event passes, and Go does the rest, modifiers included.

import { readField } from "./fields.ts";
import { Focus } from "./focus.ts";
import { announceSubmit, FORM_SUBMIT, handleClick } from "./forms.ts";
import { doc, parentNode } from "./native.ts";
import { NUMBER, type Listening, type NodeTable } from "./nodes.ts";

/** The browser's side of package patch's Event. */
export interface Delivery {
  type: string;
  /** 1 if the first node is the event's target and else 0, then the nodes. */
  path(): number[];
  field(node: number, name: string): RowanValue;
  event?: Event;
}

const LOST = "rowan:lost";
const FOCUS_EVENTS = new Set(["blur", "focusout", "focus", "focusin"]);
/** A listener that may cancel one of these makes scrolling wait for it. */
const SCROLL_EVENTS = new Set(["wheel", "touchstart", "touchmove"]);

/** What an event reaches, innermost first. A script's listener may have removed its target by now. */
function pathOf(event: Event): EventTarget[] {
  // A field's wrapper or its form may want to hear that a control is invalid, though the browser does not tell them.
  if (!event.bubbles && event.type !== "invalid") return [event.target!];
  const path = event.composedPath();
  if (path.length > 0) return path;
  for (let at = event.target as Node | null; at; at = parentNode.call(at)) path.push(at);
  return path;
}

/** WebKit starts no drag that carries no data. This type means nothing to other pages and programs. */
function giveDragData({ dataTransfer }: DragEvent): void {
  if (dataTransfer?.types.length === 0) dataTransfer.setData("application/x-rowan", "drag");
}

export class Events {
  private readonly container: Element;
  private readonly nodes: NodeTable;
  /** For each type that has listeners, whether they are passive. */
  private readonly types = new Map<string, boolean>();
  /** A number crosses to Go for less than a string does, so each type is given one when it is first sent. */
  private readonly typeNumbers = new Map<string, number>();
  private toGo: ((typeNumber: number, delivery: Delivery) => void) | undefined;
  private readonly focus: Focus;
  /** The focus events of a patch, from the first at the element that had the focus. */
  private withheld: Event[] = [];

  constructor(container: Element, nodes: NodeTable) {
    this.container = container;
    this.nodes = nodes;
    this.focus = new Focus(container);
    container.addEventListener("dragstart", (event) => giveDragData(event as DragEvent));
  }

  connect(toGo: (typeNumber: number, delivery: Delivery) => void): void {
    this.toGo = toGo;
  }

  listen(type: string, cancels: boolean): void {
    if (type === FORM_SUBMIT) this.listen("submit", false);
    const passive = !cancels && SCROLL_EVENTS.has(type) && this.types.get(type) !== false;
    if (this.types.get(type) === passive) return;
    this.types.set(type, passive);
    for (const capture of [false, true]) {
      this.container.removeEventListener(type, this, capture);
      this.container.addEventListener(type, this, { capture, passive });
    }
  }

  handleEvent(event: Event): void {
    // An event that does not bubble passes the container only on its way down.
    if (event.bubbles === (event.eventPhase === Event.CAPTURING_PHASE)) return;
    // Once one waits, so do those after it, or a handler would hear of the new focus before the old one's end.
    if ((event.target === this.focus.element || this.withheld.length > 0) && FOCUS_EVENTS.has(event.type)) this.withheld.push(event);
    else if (event.type === "click") handleClick(event, () => this.deliver(event));
    else this.deliver(event);
    if (event.type === "submit" && this.types.has(FORM_SUBMIT)) announceSubmit(event.target);
  }

  /** Takes an event to the handlers on its way. It may be one that is over. */
  deliver(event: Event): void {
    const reached = (pathOf(event) as Listening[]).filter((element) => element[NUMBER]);
    if (reached.length === 0) return;
    this.send({
      type: event.type,
      event,
      path: () => {
        // By now a patch may have removed some of them, and given their numbers to others.
        const live = reached.filter((element) => this.nodes[element[NUMBER]!] === element);
        return [live[0] === event.target ? 1 : 0, ...live.map((element) => element[NUMBER]!)];
      },
      field: (node, name) => readField(event, this.nodes[node] as Element, name),
    });
  }

  tellLost(nodes: number[]): void {
    this.send({ type: LOST, path: () => [0, ...nodes], field: () => null });
  }

  private send(delivery: Delivery): void {
    if (!this.toGo) return;
    if (!this.typeNumbers.has(delivery.type)) this.typeNumbers.set(delivery.type, this.typeNumbers.size);
    this.toGo(this.typeNumbers.get(delivery.type)!, delivery);
  }

  beginPatch(): void {
    this.focus.beginPatch();
  }

  /** Where moving an element costs it the focus, it gets that back, and no handler hears of it. */
  endPatch(): void {
    const { withheld } = this;
    const focused = this.focus.element;
    this.focus.endPatch();
    if (withheld.length === 0) return;
    this.withheld = [];
    if (doc.activeElement !== focused) for (const event of withheld) this.deliver(event);
  }
}
