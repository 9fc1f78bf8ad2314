// Runs the playground's programs, which may be a stranger's.
//
// The frame has an origin of its own, so nothing in it can reach the site's storage or pages. Beyond that, a program has no
// script, guest.go gives it no storage and no network, the sandbox forbids pop-ups, downloads and leading the page away, and
// this file shuts the document first. ../frame.ts runs this as a classic script, so it declares nothing at the top level.

import type { Files, Order, Report } from "./messages.ts";

(() => {
  const POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; form-action 'none'; base-uri 'none'";

  // Opened by itself, the stage has the site's origin, and so takes no orders.
  if (origin !== "null") return;

  const report = (message: Report) => parent.postMessage(message, "*");
  const [ownSheet, programSheet] = [new CSSStyleSheet(), new CSSStyleSheet()];
  document.adoptedStyleSheets = [ownSheet, programSheet];
  let receiveFiles: (files: Files) => void;
  const files = new Promise<Files>((resolve) => (receiveFiles = resolve));
  let isShut = false;

  /** Keeps the document from running or loading anything more, and from being left. */
  function shut(): void {
    isShut = true;
    document.head.append(Object.assign(document.createElement("meta"), { httpEquiv: "Content-Security-Policy", content: POLICY }));
    // The loader has taken the links that stay on the stage by the time that a click gets here.
    addEventListener("click", (click) => {
      if (click.composedPath().some((node) => node instanceof Element && Element.prototype.matches.call(node, "a, area"))) click.preventDefault();
    });
  }

  function obey(order: Order): void {
    if ("downloads" in order) {
      ownSheet.replaceSync(order.styles.join("\n"));
      receiveFiles(order);
    } else if ("transaction" in order) {
      rowan.emit("inspect", order.transaction);
    } else {
      if (!isShut) shut();
      programSheet.replaceSync(order.styles);
      rowan.emit("play", order.plan);
    }
  }

  async function start(): Promise<void> {
    const { reported } = await files;
    await rowan.ready;
    rowan.on("reported", () => report(reported.map((relation) => rowan.rows(relation))));
    report("ready");
  }

  window.fetch = async (url) => new Response((await files).downloads.get(url as string));
  addEventListener("message", ({ source, data }: MessageEvent<Order>) => source === parent && obey(data));
  addEventListener("DOMContentLoaded", () => void start());
  report("opened");
})();
