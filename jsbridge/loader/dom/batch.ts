// The batched applier: one loop over the words of a patch. The ops are defined in package patch.

import { firstChild, insertBefore, native, nextSibling, parentNode, setTextContent } from "./native.ts";
import { canMove, move, NAMESPACES, setAttribute, TEXT, type Filled } from "./nodes.ts";
import type { Page } from "./page.ts";
import { Template, type Markup } from "./template.ts";

const enum Op {
  Reset,
  Mount,
  Define,
  Listen,
  Create,
  Retag,
  Insert,
  Move,
  Remove,
  Clear,
  Release,
  Set,
  Property,
  Action,
  EndAction,
  Focus,
  Head,
  Restore,
}

const enum Part {
  Data,
  Content,
  Attr,
  ClassName,
  StyleName,
}

const enum Kind {
  Null,
  Bool,
  Number,
  Date,
  Text,
  BigInt,
}

// Without ignoreBOM, a leading U+FEFF would be dropped, and every string would shift.
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
const float = new DataView(new ArrayBuffer(8));

/** Writes to a part of a node that is still empty. */
function fill(node: HTMLElement, part: Part, name: string, text: string): void {
  if (part <= Part.Content) setTextContent.call(node, text);
  else if (part === Part.Attr) setAttribute(node, name, text);
  else if (part === Part.ClassName) setClass(native(node), name, true);
  else native(node).style.setProperty(name, text);
}

function setContent(element: Filled, text: string): void {
  let child = element[TEXT];
  if (child === undefined) child = element[TEXT] = loneText(element);
  if (child && parentNode.call(child) === element) {
    child.nodeValue = text;
  } else {
    setTextContent.call(element, text);
    element[TEXT] = firstChild.call(element);
  }
}

function loneText(element: Element): Node | null {
  const child = firstChild.call(element);
  return child instanceof Text && !nextSibling.call(child) ? child : null;
}

/** An element's classList is made on first use, which an element with this one class can do without. */
function setClass(element: Element, name: string, present: boolean): void {
  const classes = element.getAttribute("class");
  if (classes === null && present) element.setAttribute("class", name);
  else if (classes === name && !present) element.removeAttribute("class");
  else if (!element.classList.toggle(name, present)) dropIfEmpty(element, "class");
}

function dropIfEmpty(element: Element, attribute: string): void {
  if (element.getAttribute(attribute) === "") element.removeAttribute(attribute);
}

export class Batch {
  private readonly page: Page;
  private readonly templates = new Map<number, Template>();
  private readonly used = new Set<Template>();
  private words = new Int32Array();
  private ends = new Int32Array();
  private strings = "";
  private at = 0;

  constructor(page: Page) {
    this.page = page;
  }

  run(patch: Uint8Array<ArrayBuffer>, words: number, strings: number, bytes: number): void {
    const textStart = 4 * (words + strings);
    this.words = new Int32Array(patch.buffer, 0, words);
    this.ends = new Int32Array(patch.buffer, 4 * words, strings);
    this.strings = bytes > 0 ? decoder.decode(patch.subarray(textStart, textStart + bytes)) : "";
    // Each op reads all its operands before it touches the DOM, so one that throws is the only one lost.
    for (this.at = 0; this.at < words; ) {
      try {
        while (this.at < words) this.apply(this.word());
      } catch (error) {
        this.page.report(error);
      }
    }
    for (const template of this.used) template.forget();
    this.used.clear();
    this.strings = "";
  }

  private apply(op: Op): void {
    const { page } = this;
    switch (op) {
      case Op.Create:
        return this.create();
      case Op.Insert:
      case Op.Move:
        return this.place(op, this.word(), this.word(), this.node());
      case Op.Set:
        return this.set(this.word(), this.word(), this.name(), this.text());
      case Op.Remove:
        return this.remove(this.word(), this.node());
      case Op.Clear:
        return setTextContent.call(this.node(), "");
      case Op.Release:
        return this.release(this.word(), this.word());
      case Op.Property:
        return page.setProperty(this.node(), this.name(), this.value());
      case Op.Action:
        return page.actions.run(this.word(), this.node(), this.name(), this.list(() => this.value()));
      case Op.EndAction:
        return page.actions.end(this.word());
      case Op.Retag:
        return page.retag(this.word(), NAMESPACES[this.word()]!, this.name());
      case Op.Focus:
        return page.focus(this.node());
      case Op.Head:
        return page.showHead(this.list(() => this.word()));
      case Op.Restore:
        return page.restore(this.node(), this.list(() => this.word()));
      case Op.Define:
        return this.define(this.word());
      case Op.Listen:
        return page.events.listen(this.name(), this.word() !== 0);
      case Op.Reset:
        this.templates.clear();
        return page.reset();
      case Op.Mount:
        return page.mount();
    }
  }

  private word(): number {
    return this.words[this.at++]!;
  }

  private node(): HTMLElement {
    return this.page.nodes[this.word()] as HTMLElement;
  }

  private string(number: number): string {
    return this.strings.substring(number > 1 ? this.ends[number - 2]! : 0, this.ends[number - 1]);
  }

  private name(): string {
    return this.string(this.word());
  }

  private text(): string | null {
    const number = this.word();
    return number === 0 ? null : this.string(number);
  }

  private value(): RowanValue {
    const kind: Kind = this.word();
    const low = this.word();
    float.setInt32(0, this.word());
    float.setInt32(4, low);
    switch (kind) {
      case Kind.Null:
        return null;
      case Kind.Bool:
        return float.getFloat64(0) !== 0;
      case Kind.Number:
        return float.getFloat64(0);
      case Kind.Date:
        return new Date(float.getFloat64(0));
      case Kind.Text:
        return this.string(low);
      case Kind.BigInt:
        return BigInt(this.string(low));
    }
  }

  private list<Item>(read: () => Item): Item[] {
    return Array.from({ length: this.word() }, read);
  }

  private define(id: number): void {
    const markup = this.list<Markup>(() => ({
      parent: this.word(),
      isText: this.word() !== 0,
      namespace: this.word(),
      text: this.name(),
      ref: this.word(),
      listens: this.word() !== 0,
      attributes: this.list(() => [this.name(), this.name()]),
      names: this.list(() => this.name()),
    }));
    const fills = this.list(() => ({ part: this.word(), ref: this.word(), name: this.name() }));
    this.templates.set(id, new Template(markup, fills));
  }

  private create(): void {
    const { words, at } = this;
    const { nodes } = this.page;
    const template = this.templates.get(words[at]!)!;
    const base = words[at + 1]!;
    const count = words[at + 2]!;
    this.at += 3 + count;
    this.used.add(template);
    template.copy(nodes, base);
    for (let i = 0; i < count; i++) {
      const text = words[at + 3 + i]!;
      const { part, ref, name } = template.fills[i]!;
      if (text !== 0) fill(nodes[base + ref] as HTMLElement, part, name, this.string(text));
    }
  }

  private place(op: Op, parentID: number, beforeID: number, node: Node): void {
    const parent = this.page.nodes[parentID]!;
    let before = beforeID === 0 ? null : this.page.nodes[beforeID]!;
    if (before && parentNode.call(before) !== parent) {
      this.page.lose(parentID);
      before = null;
    }
    if (op === Op.Insert) {
      insertBefore.call(parent, node, before);
      return;
    }
    if (parentNode.call(node) !== parent) this.page.lose(parentID);
    if (!canMove()) this.page.scrolling.reinsert(node);
    move(parent, node, before);
  }

  private remove(parentID: number, node: ChildNode): void {
    if (parentNode.call(node) !== this.page.nodes[parentID]) this.page.lose(parentID);
    native(node).remove();
  }

  private release(first: number, count: number): void {
    this.page.nodes.fill(undefined, first, first + count);
  }

  private set(id: number, part: Part, name: string, text: string | null): void {
    const node = this.page.nodes[id] as HTMLElement;
    if (part <= Part.Content && this.page.writeIfEdited(node, text ?? "")) return;
    switch (part) {
      case Part.Data:
        if (!node.parentNode) this.page.lose(id);
        node.nodeValue = text;
        return;
      case Part.Content:
        return setContent(node, text ?? "");
      case Part.Attr:
        if (native(node).getAttribute(name) !== text) setAttribute(node, name, text);
        return;
      case Part.ClassName:
        return setClass(native(node), name, text !== null);
      case Part.StyleName:
        native(node).style.setProperty(name, text);
        if (!text) dropIfEmpty(native(node), "style");
    }
  }
}
