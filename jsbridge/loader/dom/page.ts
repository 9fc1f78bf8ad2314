// The page that ops are applied to: its numbered nodes, and the ops that keep state of their own.
// Both appliers work on it: the loop in batch.ts, and the direct calls in ../../internal/dom/direct.go.

import { Actions } from "./actions.ts";
import { adopt } from "./adopt.ts";
import { Batch } from "./batch.ts";
import { Controls, differsFromMarkup } from "./controls.ts";
import { EarlyEvents } from "./early.ts";
import { Editing, writeEditable } from "./editable.ts";
import { Events } from "./events.ts";
import { Head } from "./head.ts";
import { doc, insertBefore, native, nextSibling, parentNode } from "./native.ts";
import { move, NUMBER, ROOT, type Listening, type NodeTable } from "./nodes.ts";
import { isScrollPosition, Scrolling } from "./scrolling.ts";
import { Visit } from "./visit.ts";

export class Page {
  readonly nodes: NodeTable = [];
  readonly actions: Actions;
  readonly events: Events;
  readonly scrolling = new Scrolling();
  readonly report: (error: unknown) => void;
  /** For the direct applier, which cannot import them. */
  readonly dom = { doc, native };

  private readonly controls: Controls;
  private readonly editing: Editing;
  private readonly container: Element;
  private readonly head = new Head();
  private readonly batch = new Batch(this);
  private readonly lost = new Set<number>();
  /** There until the first page is live. */
  private early: EarlyEvents | undefined;
  /** There during a patch that replaces the whole page. */
  private visit: Visit | undefined;

  constructor(container: Element, report: (error: unknown) => void) {
    this.container = container;
    this.report = report;
    this.actions = new Actions(report);
    this.controls = new Controls(container);
    this.editing = new Editing(container);
    this.events = new Events(container, this.nodes);
    this.early = new EarlyEvents(container);
  }

  /** Applies a whole patch: its words, then where its strings end, then their bytes. */
  run(patch: Uint8Array<ArrayBuffer>, words: number, strings: number, bytes: number, nodes: number): void {
    this.begin(nodes);
    this.batch.run(patch, words, strings, bytes);
    this.end();
  }

  begin(nodes: number): void {
    // Writing past the end would turn the array into a dictionary.
    while (this.nodes.length < nodes) this.nodes.push(undefined);
    this.events.beginPatch();
  }

  end(): void {
    this.scrolling.flush();
    if (this.visit) this.resume(this.visit);
    this.events.endPatch();
    if (this.lost.size > 0) {
      const lost = [...this.lost];
      this.lost.clear();
      this.events.tellLost(lost);
    }
  }

  reset(): void {
    this.visit = new Visit(this.container, this.early ? differsFromMarkup : (field) => this.controls.isEdited(field));
    this.actions.endAll();
    this.nodes.fill(undefined);
    this.nodes[ROOT] = doc.createDocumentFragment();
  }

  mount(): void {
    const fresh = this.nodes[ROOT]!;
    if (this.early && this.container.hasChildNodes()) {
      adopt(this.container, fresh, this.nodes);
      this.controls.hold(this.visit!.editedFields);
    } else {
      this.container.replaceChildren(fresh);
    }
    this.nodes[ROOT] = this.container;
  }

  /** Gives the visitor back what they were doing on the page that was just replaced. */
  private resume(visit: Visit): void {
    const { early } = this;
    this.visit = this.early = undefined;
    visit.restore((field) => this.controls.markEdited(field));
    if (!early) return;
    early.stop();
    // The app hears of it once this commit is over.
    queueMicrotask(() => {
      this.controls.hold([]);
      visit.announceEdits();
      early.replay(this.events);
    });
  }

  focus(element: HTMLElement): void {
    const isHotReload = this.visit && !this.early;
    if (!isHotReload && !this.visit?.hasFocus) native(element).focus();
  }

  setProperty(element: Element, name: string, value: RowanValue): void {
    if (isScrollPosition(name)) this.scrolling.set(element, name, Number(value));
    else this.controls.setProperty(element, name, value);
  }

  /** Writes the text of a node that the visitor is typing in, and says whether it is such a node. */
  writeIfEdited(node: Node, text: string): boolean {
    const { host } = this.editing;
    if (host === null || !native(host).contains(node)) return false;
    if (node === host) this.controls.setProperty(host, "value", text);
    else writeEditable(node, text);
    return true;
  }

  /** Marks the element of that number as one with handlers. */
  markListening(id: number): void {
    (this.nodes[id] as Listening)[NUMBER] = id;
  }

  /** Puts an element with another tag in the place of a new one. */
  retag(id: number, namespace: string, tag: string): void {
    const old = this.nodes[id] as Listening;
    const element = doc.createElementNS(namespace, tag);
    native(element).append(...old.childNodes);
    this.nodes[id] = element;
    if (old[NUMBER]) this.markListening(id);
  }

  showHead(heads: number[]): void {
    this.head.show(heads.map((id) => this.nodes[id] as Element));
  }

  /** Notes that a text node, or one in an element, is no longer where it was put: a translator does that. */
  lose(id: number): void {
    this.lost.add(id);
  }

  /** Puts an element's own text nodes back in place of a translator's, and its children in order. */
  restore(parent: Element, ids: number[]): void {
    const children = ids.map((id) => this.nodes[id]!);
    const own = new Set(children);
    for (const child of Array.from(native(parent).childNodes)) {
      if (!own.has(child) && (child instanceof Text || native(child).nodeName === "FONT")) child.remove();
    }
    let next: Node | null = null;
    for (const child of children.toReversed()) {
      if (parentNode.call(child) === parent) {
        if (nextSibling.call(child) !== next) move(parent, child, next);
      } else if (child instanceof Text) {
        insertBefore.call(parent, child, next);
      } else {
        continue; // An action has moved it elsewhere.
      }
      next = child;
    }
  }
}
