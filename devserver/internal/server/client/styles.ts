// Swaps style sheets in place. An old sheet stays until its successor has loaded, so the page never shows unstyled.

import { doc } from "../../../../jsbridge/loader/dom/native.ts";

/** Makes the bundled style sheets those at `urls`. */
export async function swapBundledStyles(urls: string[]): Promise<void> {
  const old = links("link[data-rowan-style]");
  if (old.map((link) => link.getAttribute("href")).join() === urls.join()) return;
  const fresh = urls.map((url) => {
    const link = Object.assign(doc.createElement("link"), { rel: "stylesheet", href: url });
    link.dataset.rowanStyle = "";
    return link;
  });
  const last = old.at(-1);
  if (last) last.after(...fresh);
  else doc.head.append(...fresh);
  await Promise.all(fresh.map(loaded));
  for (const link of old) link.remove();
}

/** Loads the sheets that are linked from public/ again, each in its own element, which a template may own. */
export function refreshPublicStyles(stamp: string): void {
  for (const link of links('link[rel~="stylesheet"]:not([data-rowan-style])')) {
    const url = new URL(link.href, location.href);
    url.searchParams.set("rowan-stamp", stamp);
    if (url.origin === location.origin) link.href = url.href;
  }
}

function links(selector: string): HTMLLinkElement[] {
  return Array.from(doc.querySelectorAll<HTMLLinkElement>(selector));
}

function loaded(link: HTMLLinkElement): Promise<unknown> {
  return new Promise((resolve) => {
    link.addEventListener("load", resolve);
    link.addEventListener("error", resolve);
  });
}
