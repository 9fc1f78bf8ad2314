// The playground's side of the frame in which programs run.
//
// The frame is sandboxed with an origin of its own, from which a static host lets it load classic scripts and nothing else.
// So the playground fetches the stage's page, makes the frame's document from it, and hands over the other files.

import type { Files, Order, Report } from "./stage/messages.ts";

/** The relations of ./report/, which both apps import. */
const REPORTED = ["transaction", "dom_op", "grid", "heading", "row", "cell", "fault"].map((name) => `report.${name}`);

const STAGE = new URL("stage/", location.origin + location.pathname.replace(/\/?(index\.html)?$/, "/"));

async function download(url: string | URL): Promise<Response> {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${String(url)} could not be fetched (status ${response.status})`);
  return response;
}

const textAt = async (url: string | URL) => (await download(url)).text();

/** Makes a module script of the stage's page one that the frame can run. */
async function adapt(script: HTMLScriptElement, isDevelopment: boolean): Promise<void> {
  if (isDevelopment) {
    // The development server gives nothing at all to another origin, and sets no policy against inline scripts.
    script.text = await textAt(script.getAttribute("src")!);
    script.removeAttribute("src");
  } else {
    script.removeAttribute("type");
    script.defer = true;
  }
}

async function fetchStage(): Promise<{ html: string; files: Files }> {
  const page = new DOMParser().parseFromString(await textAt(STAGE), "text/html");
  const loader = page.querySelector<HTMLScriptElement>("script[data-rowan-wasm]")!;
  const urls = [loader.dataset.rowanWasm!, loader.dataset.rowanPlan!];
  const sheets = Array.from(page.querySelectorAll("link[rel=stylesheet]"), (link) => link.getAttribute("href")!);
  const [downloads, styles] = await Promise.all([
    Promise.all(urls.map(async (url) => [url, await (await download(url)).arrayBuffer()] as const)),
    Promise.all(sheets.map(textAt)),
    ...Array.from(page.scripts, (script) => adapt(script, "rowanDev" in loader.dataset)),
  ]);
  for (const link of page.querySelectorAll("link")) link.remove();
  page.head.append(loader); // the stage's own script must come first, to answer the loader's requests
  return { html: `<!doctype html>${page.documentElement.outerHTML}`, files: { downloads: new Map(downloads), styles, reported: REPORTED } };
}

let fetched: ReturnType<typeof fetchStage> | undefined;

type Arguments = [plan: string | null, styles: string | null, transaction: number];

/** The action that runs a program in a frame. */
export function stage(frame: HTMLIFrameElement, ...first: Arguments) {
  const parts = (fetched ??= fetchStage());
  let wanted = first;
  let playing: string | undefined;
  let isReady = false;
  // An origin of its own has no name to address it by.
  const send = (order: Order) => frame.contentWindow?.postMessage(order, "*");
  const update = (...now: Arguments) => {
    const [plan, styles, transaction] = (wanted = now);
    if (!isReady || plan === null) return;
    if (plan !== playing) send({ plan, styles: styles ?? "" });
    playing = plan;
    send({ transaction });
  };
  const hear = ({ source, data }: MessageEvent<Report>) => {
    if (source !== frame.contentWindow) return;
    if (data === "opened") {
      void parts.then(({ files }) => send(files));
    } else if (data === "ready") {
      [isReady, playing] = [true, undefined];
      update(...wanted);
    } else {
      rowan.transact(() => REPORTED.forEach((relation, i) => rowan.replace(relation, data[i] ?? [])));
    }
  };
  addEventListener("message", hear);
  parts.then(
    ({ html }) => (frame.srcdoc = html),
    (error: unknown) => {
      fetched = undefined; // Restart tries again
      rowan.replace("report.fault", [[`The program cannot be run: ${String(error)}`]]);
    },
  );
  return { update, destroy: () => removeEventListener("message", hear) };
}
