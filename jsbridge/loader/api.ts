// The part of window.rowan that reads, writes and watches. Its other half is ../api.go.

import { afterGo, callGo, provide } from "./channel.ts";
import { attempt, report } from "./problems.ts";
import { decodeRows, encodeRows, kindOf } from "./rows.ts";
import type { Reader } from "./wire.ts";

/** Queues calls until it is opened, and runs them at once from then on. A queued call has no caller left, so its error is reported. */
class CallQueue {
  private waiting: (() => void)[] | undefined = [];

  run(call: () => void): void {
    if (this.waiting) this.waiting.push(call);
    else call();
  }

  open(): void {
    const calls = this.waiting ?? [];
    this.waiting = undefined;
    for (const call of calls) attempt(call);
  }
}

/** Opens before start() runs, so that an early rowan.on hears of it. */
export const loaded = new CallQueue();
/** Opens when the page is live. */
export const started = new CallQueue();

const funcs = new Map<string, (...args: RowanRow) => unknown>();
const subscribers = new Map<number, (news: Reader) => void>();
let lastSubscriber = 0;
/** The bodies of the calls of rowan.transact that are under way, innermost last. */
const bodies: (() => void)[] = [];

/** Checks the name that `method` was given, and gives the call as error messages show it. */
function named(method: string, name: unknown): string {
  if (typeof name !== "string") throw new TypeError(`rowan.${method}: expected a name first, found ${kindOf(name)}`);
  return `rowan.${method}("${name}")`;
}

function checkFunction(call: string, value: unknown): void {
  if (typeof value !== "function") throw new TypeError(`${call}: expected a function, found ${kindOf(value)}`);
}

/** Checks the arguments of a method that takes a name and a function. */
export function checkCallback(method: string, name: unknown, callback: unknown): void {
  checkFunction(named(method, name), callback);
}

function write(method: string, name: string, rows: unknown): void {
  const encoded = encodeRows(named(method, name), rows);
  started.run(() => callGo(method, (request) => request.text(name).bytes(encoded)));
}

function transact(body: () => unknown): void {
  let thrown: { error: unknown } | undefined;
  bodies.push(() => {
    try {
      if (body() instanceof Promise) throw new TypeError("rowan.transact: the function must not be async");
    } catch (error) {
      thrown = { error };
      throw error;
    }
  });
  try {
    callGo("transact");
  } catch (error) {
    // Go hands back only the text of the body's exception.
    throw thrown ? thrown.error : error;
  } finally {
    bodies.pop();
  }
}

function subscribe(method: string, name: string, queue: CallQueue, subscriber: (news: Reader) => void): () => void {
  const id = ++lastSubscriber;
  let known = false;
  subscribers.set(id, subscriber);
  queue.run(() => {
    if (!subscribers.has(id)) return;
    known = true;
    try {
      callGo(method, (request) => request.uint(id).text(name));
    } catch (error) {
      subscribers.delete(id);
      throw error;
    }
  });
  return () => {
    if (subscribers.delete(id) && known) callGo("unsubscribe", (request) => request.uint(id));
  };
}

export const dataAPI = {
  emit: (event, ...args) => write("emit", event, [args]),
  insert: (relation, rows) => write("insert", relation, rows),
  delete: (relation, keys) => write("delete", relation, keys),
  replace: (relation, rows) => write("replace", relation, rows),

  transact(body) {
    checkFunction("rowan.transact", body);
    started.run(() => transact(body));
  },

  rows<Row>(relation: string) {
    named("rows", relation);
    return decodeRows(callGo("rows", (request) => request.text(relation)).bytes()) as Row[];
  },

  watch<Row>(relation: string, changed: (change: RowanChange<Row>) => void) {
    checkCallback("watch", relation, changed);
    return subscribe("watch", relation, started, (news) => {
      changed({ added: decodeRows(news.bytes()) as Row[], removed: decodeRows(news.bytes()) as Row[] });
    });
  },

  on<Args extends RowanRow>(event: string, happened: (...args: Args) => void) {
    checkCallback("on", event, happened);
    return subscribe("on", event, loaded, (news) => happened(...(decodeRows(news.bytes())[0] as Args)));
  },

  func(name, func) {
    checkCallback("func", name, func);
    funcs.set(name, func as (...args: RowanRow) => unknown);
  },
} satisfies Partial<Rowan>;

export function installAPI(): void {
  provide("report", (request) => report(request.text()));

  provide("transact", () => bodies.at(-1)!());

  // Subscribers hear once Go is off the stack, so that their own writes are on screen when those return.
  provide("notify", (news) => {
    const id = news.uint();
    afterGo(() => subscribers.get(id)?.(news));
  });

  provide("func", (request, reply) => {
    const name = request.text();
    const func = funcs.get(name);
    if (!func) throw new Error(`nothing supplies it: call rowan.func("${name}", …) at the top of main.ts`);
    reply.bytes(encodeRows(name, [[func(...decodeRows(request.bytes())[0]!)]]));
  });
}
