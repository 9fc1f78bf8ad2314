// What Go needs of the browser to read data files. Its other half is ../files.go.

import { provide } from "../loader/channel.ts";
import { config } from "../loader/config.ts";
import { describe, warn } from "../loader/problems.ts";
import { provideTask } from "../loader/tasks.ts";

/** The name of the file, beside the loader's own, that ../workbook/unpack.ts is bundled into. */
declare const WORKBOOK_SCRIPT: string;

async function unpack(workbook: Uint8Array): Promise<[name: string, text: string][]> {
  const url = new URL(WORKBOOK_SCRIPT, config.loader).href;
  const reader: typeof import("../workbook/unpack.ts") = await import(url).catch((cause: unknown) => {
    throw new Error(`the reader for workbooks could not be fetched (${describe(cause)})`);
  });
  return reader.unpack(workbook);
}

let clock: Intl.DateTimeFormat | undefined;
let clockZone = "";

/** How many seconds a zone lies east of UTC at an instant. It throws if there is no such zone. */
function offsetOf(timeZone: string, instant: number): number {
  if (!clock || timeZone !== clockZone) clock = new Intl.DateTimeFormat("en", { timeZone, timeZoneName: "longOffset" });
  clockZone = timeZone;
  const [, sign, hours = 0, minutes = 0, seconds = 0] = /GMT([+−-])(\d+):(\d+)(?::(\d+))?/.exec(clock.format(instant)) ?? [];
  return (sign === "+" ? 1 : -1) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
}

export function installReading(): void {
  provide("warn", (request) => warn(request.text()));
  provide("namedZone", (request, reply) => reply.int(offsetOf(request.text(), request.float())));

  provideTask("unpack", (request, finish) => {
    void unpack(request.bytes()).then(
      (sheets) => finish((outcome) => ["", ...sheets.flat()].forEach((text) => outcome.text(text))),
      (error: unknown) => finish((outcome) => outcome.text(describe(error))),
    );
    return () => {};
  });

  // A timer would wait 4 ms each time, and a second or more in a tab that is hidden.
  provideTask("yield", (_, finish) => {
    const { port1, port2 } = new MessageChannel();
    const close = () => port1.close();
    port1.addEventListener("message", () => {
      close();
      finish();
    });
    port1.start();
    port2.postMessage(0);
    return close;
  });
}
