// The page's own tools are built node by node, with constructed style sheets, which any Content-Security-Policy allows.

import { doc } from "../../../../jsbridge/loader/dom/native.ts";

export function element(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const node = doc.createElement(tag);
  if (className) node.className = className;
  node.append(...children);
  return node;
}

export function sheetOf(styles: string): CSSStyleSheet {
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(styles);
  return sheet;
}
