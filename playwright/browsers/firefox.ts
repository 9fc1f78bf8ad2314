// Firefox, through the WebDriver BiDi server that is built into it.

import { once } from "node:events";
import { writeFile } from "node:fs/promises";
import path from "node:path";
import { WebSocket } from "ws";
import type { Driver } from "./driver.ts";
import { findFirefox, Program } from "./programs.ts";

/** The tests reach their server by its address, so the browser has no need to look up any name. */
const PREFERENCES = { "network.dns.disabled": true, "browser.aboutwelcome.enabled": false, "termsofuse.bypassNotification": true };

type Reply = { id?: number; result: unknown; error?: string; message?: string };
type Send = <Result>(method: string, params: object) => Promise<Result>;

async function connect(url: string): Promise<Send> {
  const socket = new WebSocket(url);
  await once(socket, "open");
  const awaited = new Map<number | undefined, (reply: Reply) => void>();
  socket.on("message", (data: Buffer) => {
    const reply = JSON.parse(data.toString()) as Reply;
    awaited.get(reply.id)?.(reply);
  });
  return async <Result>(method: string, params: object) => {
    const id = awaited.size + 1;
    const replied = new Promise<Reply>((resolve) => awaited.set(id, resolve));
    socket.send(JSON.stringify({ id, method, params }));
    const { result, error, message } = await replied;
    if (error) throw new Error(`${method}: ${error}: ${message}`);
    return result as Result;
  };
}

async function drive(firefox: Program): Promise<Driver> {
  const send = await connect(`${await firefox.printed(/BiDi listening on (\S+)\s/)}/session`);
  await send("session.new", { capabilities: {} });
  let { context } = (await send<{ contexts: [{ context: string }] }>("browsingContext.getTree", {})).contexts[0];
  return {
    goTo: (url) => send("browsingContext.navigate", { context, url, wait: "complete" }),
    reload: () => send("browsingContext.reload", { context, wait: "complete" }),
    async evaluate(expression) {
      type Outcome = { result?: { value: string }; exceptionDetails?: { text: string } };
      const asJSON = `(async () => JSON.stringify((await ${expression}) ?? null))()`;
      const outcome = await send<Outcome>("script.evaluate", { expression: asJSON, target: { context }, awaitPromise: true });
      if (!outcome.result) throw new Error(outcome.exceptionDetails?.text);
      return JSON.parse(outcome.result.value) as unknown;
    },
    perform: (actions) => send("input.performActions", { context, actions }),
    newTab: async () => (await send<{ context: string }>("browsingContext.create", { type: "tab" })).context,
    switchTo: (tab) => send("browsingContext.activate", { context: (context = tab) }),
    closeTab: () => send("browsingContext.close", { context }),
    currentTab: async () => context,
    quit: () => firefox.stop(),
  };
}

/** `home` is an empty folder for all that the browser writes. */
export async function startFirefox(display: string, home: string): Promise<Driver> {
  const lines = Object.entries(PREFERENCES).map(([name, value]) => `user_pref("${name}", ${value});\n`);
  await writeFile(path.join(home, "user.js"), lines.join(""));
  const args = ["--no-remote", "--profile", home, "--remote-debugging-port", "0", "about:blank"];
  const firefox = new Program(findFirefox()!, args, { DISPLAY: display, HOME: home, GDK_BACKEND: "x11", MOZ_ENABLE_WAYLAND: "0" });
  return drive(firefox).catch(async (error: unknown) => {
    await firefox.stop();
    throw error;
  });
}
