// Fetches the WebAssembly binary, and runs it.

import { closeChannel, enterGo, openChannel, type Host } from "./channel.ts";
import { describe } from "./problems.ts";

/** The class from Go's wasm_exec.js, which is bundled ahead of the loader. */
declare class Go {
  importObject: WebAssembly.Imports;
  run(instance: WebAssembly.Instance): Promise<void>;
  /** Every way back into the binary leads through here: callbacks, and Go's own timers. */
  _resume(): void;
}

const WASM_TYPE = "application/wasm";

/** Fetches one of the app's own files. */
export async function download(url: string): Promise<Response> {
  const response = await fetch(url).catch((error: unknown) => {
    throw new Error(`${url} could not be fetched (${describe(error)})`);
  });
  if (!response.ok) throw new Error(`${url} could not be fetched (status ${response.status})`);
  return response;
}

/** The browser compiles a download as it arrives only if it has the right type, which not every host gives it. */
function typedAsWasm(response: Response): Response {
  if (response.headers.get("Content-Type") === WASM_TYPE) return response;
  return new Response(response.body, { headers: { "Content-Type": WASM_TYPE } });
}

/** Runs the binary, and resolves when it has joined the channel. If it ends after that, `stopped` is told why. */
function run(go: Go, instance: WebAssembly.Instance, stopped: (reason: string) => void): Promise<void> {
  return new Promise((resolve, reject) => {
    let tell = (reason: string) => reject(new Error(reason));
    const stop = (cause: unknown) => {
      closeChannel(new Error(`rowan: the app has stopped: ${describe(cause)}`));
      tell(describe(cause));
    };
    const resume = go._resume.bind(go);
    const resumeOrStop = () => {
      try {
        resume();
      } catch (cause) {
        // An exception that has passed through Go's frames leaves its runtime broken.
        stop(cause);
      }
    };
    go._resume = () => enterGo(resumeOrStop);
    (globalThis as { __rowanHost?: Host }).__rowanHost = openChannel(instance.exports.mem as WebAssembly.Memory, () => {
      tell = stopped;
      resolve();
    });
    go.run(instance).then(() => stop("its Go program has ended; the console may say why"), stop);
  });
}

/** Downloads and compiles the binary, and gives the function that runs it. */
export async function loadBinary(url: string, stopped: (reason: string) => void): Promise<() => Promise<void>> {
  if (typeof WebAssembly === "undefined") throw new Error("this browser has WebAssembly turned off");
  const go = new Go();
  const { instance } = await WebAssembly.instantiateStreaming(typedAsWasm(await download(url)), go.importObject);
  return () => run(go, instance, stopped);
}
