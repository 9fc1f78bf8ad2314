// Hydration. The first page is built off the document like any other, and then walked side by side with the
// prerendered one. A prerendered node that matches takes over the number of its fresh twin; where none does, the fresh
// node goes in. So the result is always the fresh page, whatever the HTML parser or a stale build made of the markup.

import { native } from "./native.ts";
import { NUMBER, setAttribute, type Listening, type NodeTable } from "./nodes.ts";

/** Elements that the parser puts round their content when the markup leaves them out. */
const IMPLIED = new Set(["TBODY", "COLGROUP", "TR"]);

/** Makes the children of `container` equal to those of `fresh`, keeping the nodes that it can. */
export function adopt(container: Element, fresh: Node, nodes: NodeTable): void {
  const numbers = new Map(nodes.map((node, id) => [node, id]));
  const pairs: [old: Element, fresh: Node][] = [[container, fresh]];
  const takeOver = (old: Node, twin: Node) => {
    const id = numbers.get(twin);
    if (id !== undefined) nodes[id] = old;
    if (!(old instanceof Element)) return;
    if ((twin as Listening)[NUMBER]) (old as Listening)[NUMBER] = id!;
    copyAttributes(twin as Element, old);
    pairs.push([old, twin]);
  };
  for (const [old, twin] of pairs) adoptChildren(old, twin, takeOver);
}

function adoptChildren(parent: Element, fresh: Node, takeOver: (old: Node, twin: Node) => void): void {
  // Everything up to `last` is settled.
  let last: ChildNode | undefined;
  const next = () => (last ? native(last).nextSibling : native(parent).firstChild);
  for (const twin of Array.from(native(fresh).childNodes)) {
    const old = twin instanceof Text ? matchText(next(), twin) : matchElement(next, twin as Element);
    if (old) takeOver(old, twin);
    last = old ?? native(parent).insertBefore(twin, next());
  }
  for (let extra = next(); extra; extra = next()) native(extra).remove();
}

/** The parser makes one node of texts that stand side by side, and none of an empty one. */
function matchText(old: Node | null, twin: Text): Text | undefined {
  if (!(old instanceof Text) || twin.length === 0) return undefined;
  if (old.length > twin.length && old.data.startsWith(twin.data)) old.splitText(twin.length);
  else if (old.data !== twin.data) old.data = twin.data;
  return old;
}

function matchElement(next: () => ChildNode | null, twin: Element): Element | undefined {
  for (let old = next(); old; old = next()) {
    if (!(old instanceof Element)) old.remove();
    else if (isImplied(native(old), native(twin))) old.replaceWith(...old.childNodes);
    else return isSame(native(old), native(twin)) ? old : undefined;
  }
  return undefined;
}

function isImplied(old: Element, twin: Element): boolean {
  return IMPLIED.has(old.tagName) && old.tagName !== twin.tagName && !old.hasAttributes();
}

function isSame(old: Element, twin: Element): boolean {
  return (
    old.localName === twin.localName &&
    old.namespaceURI === twin.namespaceURI &&
    ["id", "name", "type"].every((name) => old.getAttribute(name) === twin.getAttribute(name)) &&
    // A custom element that has started may have changed itself, and the fresh one already has its properties.
    !customElements.get(old.localName)
  );
}

function copyAttributes(source: Element, target: Element): void {
  const [from, to] = [native(source), native(target)];
  for (const name of to.getAttributeNames()) if (!from.hasAttribute(name)) to.removeAttribute(name);
  for (const { name, value } of from.attributes) {
    // Under a strict Content-Security-Policy, a parsed style attribute is there but has no effect.
    if (name === "style" || to.getAttribute(name) !== value) setAttribute(target, name, value);
  }
}
