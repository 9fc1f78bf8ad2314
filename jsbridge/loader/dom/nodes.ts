// Numbered nodes, and the small DOM operations that several ops share.

import { insertBefore, native, parentNode } from "./native.ts";

/** The nodes that ops refer to, by number. */
export type NodeTable = (Node | undefined)[];

/** The number of the element that Main mounts in. */
export const ROOT = 1;

// What the bridge keeps on elements is under symbols, which no name in the markup can hide.
export const NUMBER = Symbol("number");
export const TEXT = Symbol("text");

/** An element with handlers carries its number, which is all that delegation needs. */
export interface Listening extends Element {
  [NUMBER]?: number;
}

/** An element that one hole fills remembers its text node, which a translator may since have taken away. */
export interface Filled extends Element {
  [TEXT]?: Node | null;
}

/** By the number that package patch gives them. */
export const NAMESPACES = [
  "http://www.w3.org/1999/xhtml",
  "http://www.w3.org/2000/svg",
  "http://www.w3.org/1998/Math/MathML",
];

const ATTRIBUTE_NAMESPACES = new Map([
  ["xlink", "http://www.w3.org/1999/xlink"],
  ["xml", "http://www.w3.org/XML/1998/namespace"],
]);

/** Sets an attribute, or removes it for null. */
export function setAttribute(target: Element, name: string, text: string | null): void {
  const element = native(target);
  const colon = name.indexOf(":");
  const namespace = colon > 0 && ATTRIBUTE_NAMESPACES.get(name.slice(0, colon));
  if (text === null) element.removeAttribute(name);
  // A strict Content-Security-Policy forbids the attribute, but not the property.
  else if (name === "style") (element as HTMLElement).style.cssText = text;
  else if (namespace) element.setAttributeNS(namespace, name, text);
  else element.setAttribute(name, text);
}

const mover = Element.prototype as { moveBefore?: (this: Node, node: Node, before: Node | null) => void };

/** Whether the browser can move a node and keep its focus, scroll position, animations and frames. */
export const canMove = (): boolean => mover.moveBefore !== undefined;

/** Moves a child, with its state where the browser can. */
export function move(parent: Node, node: Node, before: Node | null): void {
  if (mover.moveBefore && parentNode.call(node) === parent) mover.moveBefore.call(parent, node, before);
  else insertBefore.call(parent, node, before);
}
