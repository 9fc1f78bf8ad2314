// HTTP requests, for `from`, `load`, `send` and the app's Go.

import { appRoot, resolve } from "./address.ts";
import { provide } from "./channel.ts";
import { describe } from "./problems.ts";
import { provideTask } from "./tasks.ts";
import type { Reader, Writer } from "./wire.ts";

type Outcome = (outcome: Writer) => void;

/** How many milliseconds the start waits for the files that were fetched ahead. */
const PATIENCE = 500;

/** How many more bytes of bodies may outlast the page. The rest of the browser's allowance is left to other scripts. */
let keepaliveRoom = 24 * 1024;

/** Browsers also limit the number of such requests, so even an empty one counts for this much. */
const LEAST_KEEPALIVE_COST = 1024;

/** The files that were asked for before the app ran, by their URL as the app writes it. */
const ahead = new Map<string, { coming: Promise<Outcome>; arrived?: Outcome }>();

interface Init extends RequestInit {
  /** A response that says that it has more bytes than this is not read. 0 stands for no limit. */
  maxSize?: number;
}

async function exchange(url: string, init: Init = {}): Promise<Outcome> {
  try {
    const response = await fetch(resolve(url, appRoot), init);
    if (init.maxSize && Number(response.headers.get("Content-Length")) > init.maxSize) {
      void response.body?.cancel();
      throw new Error(`the response is larger than ${init.maxSize >> 20} MB`);
    }
    const body = new Uint8Array(await response.arrayBuffer());
    return (outcome) => {
      const received = [...response.headers];
      outcome.bool(true).uint(response.status).uint(received.length);
      for (const [name, value] of received) outcome.text(name).text(value);
      outcome.bytes(body);
    };
  } catch (error) {
    return (outcome) => outcome.bool(false).text(describe(error));
  }
}

function send(request: Reader, signal: AbortSignal): Promise<Outcome> {
  const method = request.text();
  const url = request.text();
  const headers = Array.from({ length: request.uint() }, (): [string, string] => [request.text(), request.text()]);
  const sent = request.bytes();
  const early = method === "GET" && headers.length === 0 ? ahead.get(url)?.coming : undefined;
  const init = { method, headers, signal, maxSize: request.uint(), ...(sent.length > 0 && { body: sent }) };
  return early ?? (method === "GET" ? exchange(url, init) : outlastPage(url, init, sent.length));
}

/**
 * Makes a request that goes on if the page is left, as it may be by the very click that sent it. Browsers fail such
 * requests once 64 KiB of them are under way, so one that would come near that is made in the ordinary way.
 */
async function outlastPage(url: string, init: Init, size: number): Promise<Outcome> {
  const cost = Math.max(size, LEAST_KEEPALIVE_COST);
  if (cost > keepaliveRoom) return exchange(url, init);
  keepaliveRoom -= cost;
  const outcome = await exchange(url, { ...init, keepalive: true });
  keepaliveRoom += cost;
  return outcome;
}

/**
 * Fetches the files that a prerendered page shows, so that the app's first render has their rows too.
 * Gives the function that waits a little for them.
 */
export function fetchAhead(urls: string[]): () => Promise<unknown> {
  const arrivals = urls.map(async (url) => {
    const coming = exchange(url);
    ahead.set(url, { coming });
    const arrived = await coming;
    if (ahead.has(url)) ahead.set(url, { coming, arrived });
  });
  return () => Promise.race([Promise.all(arrivals), new Promise((done) => setTimeout(done, PATIENCE))]);
}

/** Makes later requests for those files go to the server again. */
export function forgetFetchedAhead(): void {
  ahead.clear();
}

export function installFetch(): void {
  provide("fetched", (request, reply) => {
    const arrived = ahead.get(request.text())?.arrived;
    reply.bool(arrived !== undefined);
    arrived?.(reply);
  });
  provideTask("fetch", (request, finish) => {
    const controller = new AbortController();
    void send(request, controller.signal).then(finish);
    return () => controller.abort();
  });
}
