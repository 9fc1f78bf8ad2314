// WebKitGTK's MiniBrowser, through WebKitWebDriver.

import { expect } from "@playwright/test";
import { once } from "node:events";
import { createServer, type AddressInfo } from "node:net";
import type { Driver } from "./driver.ts";
import { Program } from "./programs.ts";

/** WebKitWebDriver cannot choose a port by itself. */
async function freePort(): Promise<number> {
  const server = createServer();
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

async function request<Value>(method: string, url: string, body?: object): Promise<Value> {
  const response = await fetch(url, { method, body: JSON.stringify(body) });
  const { value } = (await response.json()) as { value: unknown };
  if (!response.ok) throw new Error(`${url}: ${JSON.stringify(value)}`);
  return value as Value;
}

async function drive(server: Program, origin: string): Promise<Driver> {
  await expect(() => request("GET", `${origin}/status`)).toPass({ timeout: 30_000 });
  const { sessionId } = await request<{ sessionId: string }>("POST", `${origin}/session`, { capabilities: {} });
  const session = `${origin}/session/${sessionId}`;
  const post = <Value>(command: string, body = {}) => request<Value>("POST", `${session}/${command}`, body);
  return {
    goTo: (url) => post("url", { url }),
    reload: () => post("refresh"),
    async evaluate(expression) {
      const script = `return (async () => JSON.stringify((await ${expression}) ?? null))()`;
      return JSON.parse(await post<string>("execute/sync", { script, args: [] })) as unknown;
    },
    perform: (actions) => post("actions", { actions }),
    newTab: async () => (await post<{ handle: string }>("window/new", { type: "window" })).handle,
    switchTo: (handle) => post("window", { handle }),
    closeTab: () => request("DELETE", `${session}/window`),
    currentTab: () => request("GET", `${session}/window`),
    quit: () => server.stop(),
  };
}

/** `home` is an empty folder for all that the browser writes. */
export async function startWebKit(display: string, home: string): Promise<Driver> {
  const port = await freePort();
  const env = { DISPLAY: display, HOME: home, GDK_BACKEND: "x11", NO_AT_BRIDGE: "1", WEBKIT_DISABLE_COMPOSITING_MODE: "1" };
  const server = new Program("WebKitWebDriver", [`--port=${port}`, "--host=127.0.0.1"], env);
  return drive(server, `http://127.0.0.1:${port}`).catch(async (error: unknown) => {
    await server.stop();
    throw error;
  });
}
