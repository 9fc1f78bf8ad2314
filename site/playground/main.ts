// What the playground needs of the browser: its address, the clipboard, the caret, and the frame that runs programs.

import { stage } from "./frame.ts";

rowan.action("editor", (area: HTMLTextAreaElement) => {
  area.addEventListener("beforeinput", (event) => {
    if (event.inputType !== "insertLineBreak") return;
    const line = area.value.slice(0, area.selectionStart).split("\n").at(-1)!;
    const indent = /^ */.exec(line)![0] + (line.endsWith("{") ? "  " : "");
    event.preventDefault();
    // No other way of inserting text joins the browser's undo history.
    document.execCommand("insertText", false, `\n${indent}`);
  });
  const putCaret = (start: number) => {
    area.setSelectionRange(start, start);
    const line = area.value.slice(0, start).split("\n").length - 1;
    area.previousElementSibling?.children[line]?.scrollIntoView({ block: "nearest" });
  };
  rowan.on("begin", () => putCaret(0));
  rowan.on("go_to", (start: number) => {
    area.focus();
    putCaret(start);
  });
});

rowan.action("stage", stage);

/** A reload does not count, so a program that hangs the page does not run again unasked. */
function cameFromThisSite(): boolean {
  const [visit] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
  const site = new URL("..", location.href).href;
  const isManualOrGallery = document.referrer === site || ["docs/", "gallery/"].some((part) => document.referrer.startsWith(site + part));
  return visit?.type === "navigate" && isManualOrGallery;
}

const addressWith = (fragment: string) => location.origin + location.pathname + location.search + fragment;
const linkedProgram = () => (location.hash.startsWith("#code=") ? location.hash : "");

rowan.emit("follow_link", linkedProgram(), cameFromThisSite());
addEventListener("hashchange", ({ oldURL }) => {
  // The link that skips to the content must not take the program out of the address.
  if (location.hash === "#main") history.replaceState(history.state, "", oldURL);
  else rowan.emit("follow_link", linkedProgram(), false);
});

// The address always holds the program, so a reload loses nothing, and Back returns from a starter to what it replaced.
rowan.watch<[string]>("fragment", ({ added }) => {
  for (const [fragment] of added) history.replaceState(history.state, "", addressWith(fragment));
});
rowan.on("choose", () => history.pushState(null, "", location.href));

async function copyLink(fragment: string): Promise<string> {
  try {
    await navigator.clipboard.writeText(addressWith(fragment));
    return "The link is copied.";
  } catch {
    return "Copy this page's address: it holds the program.";
  }
}

rowan.on("copy_link", (fragment: string) => void copyLink(fragment).then((notice) => rowan.insert("notice", [[notice]])));
