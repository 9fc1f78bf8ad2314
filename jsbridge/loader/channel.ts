// Calls between the loader and Go, in both directions. Its other half is ../channel.go.
//
// A call is one message and one reply, and its cost in crossings of syscall/js does not depend on what they carry.
// Go tells where its messages lie in the binary's memory, and the loader leaves its own in a mailbox there, after
// their length. Either side copies a message before it acts on it, so calls may nest.

import { attempt, describe } from "./problems.ts";
import { Reader, Writer } from "./wire.ts";

/** Answers a call from Go. What it throws becomes the error that Go sees. */
export type Service = (request: Reader, reply: Writer) => void;

/** What Go gets from the loader when it starts. */
export interface Host {
  connect(mailbox: number, size: number, wake: Wake): void;
  /** Takes Go's call. It gives the reply only if that is too long for the mailbox. */
  serve(address: number, length: number): Uint8Array | undefined;
  /** Takes Go's reply. */
  answer(address: number, length: number): void;
  /** Asks for a call of "posted". It leaves the mailbox alone, so any goroutine may use it. */
  schedule(): void;
  shared: Record<string, unknown>;
}

type Wake = (overflow?: Uint8Array) => void;

const LENGTH_SIZE = 4;
const DONE = 0;
const FAILED = 1;
/** How long a chain of callbacks may be, in which each one's write calls the next. */
const MAX_ROUNDS = 10_000;

const services = new Map<string, Service>();
/** What share() was given, by name. */
export const shared: Record<string, unknown> = {};
let link: { memory: WebAssembly.Memory; mailbox: number; size: number; wake: Wake } | undefined;
let stopped: Error | undefined;
let heap = new Uint8Array();
let words = new Uint32Array();
let answered: Reader | undefined;
let depth = 0;
let deferred: (() => void)[] = [];
let round = 0;

/** Lets Go call `service` by name, with callJS. */
export function provide(name: string, service: Service): void {
  services.set(name, service);
}

/** Lets Go hold a JavaScript value itself, with shared(name). */
export function share(name: string, value: unknown): void {
  shared[name] = value;
}

/** Calls what Go exposed under `name`, and gives its reply. Go's error, or its panic, is thrown. */
export function callGo(name: string, write?: (request: Writer) => void): Reader {
  if (round > MAX_ROUNDS) {
    throw new Error(`rowan: callbacks have set each other off ${MAX_ROUNDS} times; does a watcher write what it watches?`);
  }
  const request = new Writer().text(name);
  write?.(request);
  const reply = exchange(request.finish());
  if (reply.byte() === FAILED) throw new Error(reply.text());
  return reply;
}

/** Runs `task` as soon as Go is off the stack, in the order of asking. What it throws is reported. */
export function afterGo(task: () => void): void {
  deferred.push(task);
  drain();
}

/** Lets Go run, through `resume`, and then does what waited for it to return. */
export function enterGo(resume: () => void): void {
  if (stopped) return;
  depth++;
  try {
    resume();
  } finally {
    depth--;
  }
  drain();
}

function exchange(request: Uint8Array): Reader {
  if (!link) throw new Error("rowan: the app has not started yet; await rowan.ready first");
  const outer = answered;
  // Each argument costs Go another call through syscall/js.
  if (post(request)) link.wake();
  else link.wake(request);
  const reply = answered!;
  answered = outer;
  if (stopped) throw stopped;
  return reply;
}

function drain(): void {
  if (depth > 0 || round > 0) return;
  while (deferred.length > 0) {
    const tasks = deferred;
    deferred = [];
    round++;
    for (const task of tasks) attempt(task);
  }
  round = 0;
}

/** Makes the views of the memory anew if it has grown, which detaches them. */
function renewViews(): void {
  if (heap.length > 0) return;
  heap = new Uint8Array(link!.memory.buffer);
  words = new Uint32Array(link!.memory.buffer);
}

/** Leaves a message's length in the mailbox, and the message too if it fits. Says whether it did. */
function post(message: Uint8Array): boolean {
  const { mailbox, size } = link!;
  renewViews();
  words[mailbox / 4] = message.length;
  if (message.length > size - LENGTH_SIZE) return false;
  heap.set(message, mailbox + LENGTH_SIZE);
  return true;
}

function collect(address: number, length: number): Reader {
  renewViews();
  return new Reader(heap.slice(address, address + length));
}

function serve(address: number, length: number): Uint8Array | undefined {
  let reply = new Writer().byte(DONE);
  try {
    const request = collect(address, length);
    services.get(request.text())!(request, reply);
  } catch (error) {
    reply = new Writer().byte(FAILED).text(describe(error));
  }
  const message = reply.finish();
  return post(message) ? undefined : message;
}

/** Makes the object through which the binary that owns `memory` joins the channel. It calls `joined` when it has. */
export function openChannel(memory: WebAssembly.Memory, joined: () => void): Host {
  return {
    connect(mailbox, size, wake) {
      link = { memory, mailbox, size, wake };
      joined();
    },
    serve,
    answer(address, length) {
      answered = collect(address, length);
    },
    schedule: () => queueMicrotask(() => attempt(() => callGo("posted"))),
    shared,
  };
}

/** Makes every later call throw `reason`, because the binary has stopped. */
export function closeChannel(reason: Error): void {
  stopped = reason;
}
