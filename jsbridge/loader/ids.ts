// The highest id that ran ahead of the clock, which keeps fresh() from repeating after a reload.

import { provide } from "./channel.ts";
import { config } from "./config.ts";
import { unlessBlocked } from "./problems.ts";

const LAST_ID_KEY = `rowan:${config.app}:last-id`;

export function lastID(): number {
  const id = Number(unlessBlocked(() => localStorage.getItem(LAST_ID_KEY)));
  return Number.isSafeInteger(id) ? id : 0;
}

export function installIDs(): void {
  provide("keepID", (request) => {
    const highest = Math.max(request.float(), lastID());
    unlessBlocked(() => localStorage.setItem(LAST_ID_KEY, String(highest)));
  });
}
