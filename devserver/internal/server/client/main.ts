// The entry of a page in development: it starts the app, and keeps it up to date with the least that will do.
// A new plan is swapped into the running binary, and new styles into the page; anything else takes a reload.

import { config } from "../../../../jsbridge/loader/config.ts";
import { snapshot, swap } from "../../../../jsbridge/loader/dev.ts";
import { doc } from "../../../../jsbridge/loader/dom/native.ts";
import { onProblem, report } from "../../../../jsbridge/loader/problems.ts";
import { start } from "../../../../jsbridge/loader/start.ts";
import { follow, request, type Status } from "./connection.ts";
import { installInspector } from "./inspector.ts";
import { clearRunErrors, showBuildProblems, showFailedStart, showRunError } from "./problems.ts";
import { reloadWith, takeSnapshot } from "./reload.ts";
import { refreshPublicStyles, swapBundledStyles } from "./styles.ts";

const version = doc.querySelector<HTMLElement>("script[data-rowan-dev]")?.dataset.rowanDev;
let plan = config.plan;
let publicStyles: string | undefined;

onProblem((message, isWarning) => void showRunError(message, isWarning));
addEventListener("error", (event) => void showRunError(event.message));
addEventListener("unhandledrejection", (event) => void showRunError(String(event.reason)));

const restored = takeSnapshot();
void start(restored);
const running = rowan.ready.then(
  () => true,
  () => false,
);
// The server does not answer a frame that has an origin of its own, such as a sandboxed one.
if (origin !== "null") {
  follow(update);
  void running.then((started) => (started ? installInspector(() => plan) : showFailedStart()));
}

async function update(status: Status): Promise<void> {
  showBuildProblems(status);
  if (!status.version) return;
  if (status.version !== version) await reloadWith(await dataToKeep());
  if (status.plan !== plan) await swapPlan(status.plan);
  if (publicStyles && publicStyles !== status.publicStyles) refreshPublicStyles(status.publicStyles);
  publicStyles = status.publicStyles;
  await swapBundledStyles(status.styles);
}

async function swapPlan(url: string): Promise<void> {
  if (!(await running)) await reloadWith(await dataToKeep());
  const bytes = new Uint8Array(await (await request(url)).arrayBuffer());
  clearRunErrors();
  plan = url;
  try {
    swap(bytes);
  } catch (error) {
    report(error);
  }
}

/** A version that never started hands on the data that it was given, so that one bad save in between loses nothing. */
async function dataToKeep(): Promise<Uint8Array | undefined> {
  // A binary that hangs before it is ready must not keep its successor out.
  const started = await Promise.race([running, Promise.resolve(false)]);
  try {
    return started ? snapshot() : await restored;
  } catch {
    return restored; // the binary has exited
  }
}
