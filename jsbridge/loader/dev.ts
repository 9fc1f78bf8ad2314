// What hot reload and the inspector ask of a running app. Only a binary built with the tag rowandev answers; see
// ../development.go.

import { callGo, provide, shared } from "./channel.ts";
import { native } from "./dom/native.ts";
import { ROOT } from "./dom/nodes.ts";
import type { Page } from "./dom/page.ts";
import { takeLinks } from "./router.ts";
import { decodeRows } from "./rows.ts";

/** Changes to a new plan and keeps the state. It throws, and changes nothing, if the plan cannot run. */
export function swap(plan: Uint8Array): void {
  takeLinks(callGo("dev.swap", (request) => request.bytes(plan)).bool());
}

/** The state that swap would keep, for start() to take up after a reload. */
export function snapshot(): Uint8Array {
  return callGo("dev.snapshot").bytes();
}

/** The columns of seam.Question, up to its element. */
export type Question = [pane: string, relation: string, filter: string, offset: number, limit: number, transaction: number];

/** The browser's side of seam.Inspector. */
export interface Inspector {
  report(question: Question, picked: Element | undefined): Map<string, RowanRow[]>;
  travel(transaction: number): void;
  close(): void;
}

/** Starts to record. `changed` is called during each commit, when the app cannot yet be asked anything. */
export function inspect(changed: () => void): Inspector {
  provide("dev.changed", changed);
  callGo("dev.inspect");
  return {
    report([pane, relation, filter, offset, limit, transaction], picked) {
      const reply = callGo("dev.report", (request) => {
        request.text(pane).text(relation).text(filter).uint(offset).uint(limit).uint(transaction);
        for (const number of locate(pane === "element" ? picked : undefined)) request.uint(number);
      });
      const tables = new Map<string, RowanRow[]>();
      while (reply.more) tables.set(reply.text(), decodeRows(reply.bytes()));
      return tables;
    },
    travel: (transaction) => void callGo("dev.travel", (request) => request.uint(transaction)),
    close: () => void callGo("dev.close"),
  };
}

/** The nearest numbered node at or above an element, and the position of each element on the way down from it. */
function locate(element: Element | undefined): number[] {
  if (!element || !native(element).isConnected) return [ROOT];
  const numbers = new Map((shared.page as Page).nodes.map((node, id) => [node, id]));
  const path: number[] = [];
  for (let at = element; native(at).parentElement; at = native(at).parentElement!) {
    const node = numbers.get(at);
    if (node !== undefined) return [node, ...path];
    path.unshift([...native(native(at).parentElement!).children].filter((sibling) => !numbers.has(sibling)).indexOf(at));
  }
  return [ROOT];
}
