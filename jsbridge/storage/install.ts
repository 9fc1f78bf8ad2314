// Gives Go the log, the other tabs and the visitor's files. Its other half is ../storage.go.

import { callGo, provide } from "../loader/channel.ts";
import { config } from "../loader/config.ts";
import { showNotice } from "../loader/notice.ts";
import { attempt, describe } from "../loader/problems.ts";
import { installPromises } from "./api.ts";
import { bytesOf, download, fileOf, pickFile } from "./files.ts";
import { installLog } from "./install-log.ts";
import { joinTabs } from "./tabs.ts";
import { installReading } from "./reading.ts";

/** The name of the app's database, and the start of the names of its locks and channels. */
const NAME = `rowan:${config.app}`;

function installTabs(): void {
  provide("store.join", (request) => {
    joinTabs(NAME, Number(request.int()), (others) => {
      attempt(() => callGo("store.sessions", (news) => others.reduce((w, other) => w.int(other), news.uint(others.length))));
    });
  });
}

function installFiles(): void {
  provide("store.download", (request) => download(fileOf(request.text(), request.bytes())));
  provide("store.pick", (request) => {
    pickFile(request.text(), (file) => {
      const answer = (data: Uint8Array, failure = "") => {
        attempt(() => callGo("store.picked", (news) => news.text(file.name).bytes(data).text(failure)));
      };
      bytesOf(file).then(answer, (error: unknown) => answer(new Uint8Array(), describe(error)));
    });
  });
}

function installNotices(): void {
  let refusal: HTMLElement | undefined;
  provide("store.alert", (request) => {
    const message = request.text();
    refusal?.remove();
    refusal = showNotice(message.charAt(0).toUpperCase() + message.slice(1), "Dismiss", () => refusal?.remove());
  });
}

export function installStorage(): void {
  installLog(NAME);
  for (const install of [installTabs, installFiles, installNotices, installPromises, installReading]) install();
}
