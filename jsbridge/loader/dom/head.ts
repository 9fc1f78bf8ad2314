// Keeps the document's head in step with the <head> elements of templates, which stay off the page themselves.

import { doc, native } from "./native.ts";

/** Marks what a template put in the head, at build time or since. */
export const OWN = "data-rowan-head";

/** Names a tag of which a page can have only one. */
function role(element: Element): string | undefined {
  if (element.matches("title, base, link[rel=canonical]")) return element.localName;
  if (element.localName !== "meta") return undefined;
  const kind = ["name", "property", "http-equiv"].find((attribute) => element.hasAttribute(attribute));
  return kind && `${kind}=${element.getAttribute(kind)}`;
}

export class Head {
  /** The shell's tags that a template's stand in for. */
  private readonly displaced = new Set<Element>();

  show(heads: Element[]): void {
    const wanted = new Map<unknown, Element>();
    for (const source of heads.flatMap((head) => Array.from(head.children))) {
      const tag = native(source).cloneNode(true) as Element;
      tag.setAttribute(OWN, "");
      wanted.set(role(tag) ?? tag, tag);
    }
    // A tag that is there already stays, so that a style sheet does not load again.
    const stale = new Set(doc.head.querySelectorAll(`[${OWN}]`));
    for (const tag of wanted.values()) {
      const same = [...stale].find((shown) => shown.isEqualNode(tag));
      if (same) stale.delete(same);
      else doc.head.append(tag);
    }
    for (const tag of stale) tag.remove();

    for (const tag of doc.head.querySelectorAll(`:scope > :not([${OWN}])`)) {
      if (!wanted.has(role(tag))) continue;
      this.displaced.add(tag);
      tag.remove();
    }
    for (const tag of this.displaced) {
      if (wanted.has(role(tag))) continue;
      this.displaced.delete(tag);
      doc.head.append(tag);
    }
  }
}
