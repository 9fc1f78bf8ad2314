// A lane is the low bits of a tab's ids. No two open tabs of an app hold the same one, so fresh() never repeats.

import { commit, openDatabase } from "../storage/indexeddb.ts";
import { config } from "./config.ts";
import { doc } from "./dom/native.ts";
import { unlessBlocked } from "./problems.ts";

/** The same as seam.Lanes. */
const LANES = 256;
const PREFIX = `rowan:${config.app}:lane:`;
const TICKETS = "tickets";
/** How many milliseconds the browser may take to give a ticket. */
const PATIENCE = 8000;
/** Milliseconds between the renewals of a lease. */
const RENEWAL = 60_000;
/** How many leases are kept, which leaves lanes for the tabs that are starting. */
const MAX_LEASES = 224;

const anyLane = () => Math.floor(Math.random() * LANES);

/** Finds a free lane, and holds it until the page closes. */
export function takeLane(): Promise<number> {
  return lockLane().catch(leaseLane);
}

async function lockLane(): Promise<number> {
  const first = anyLane();
  for (let i = 0; i < LANES; i++) {
    const lane = (first + i) % LANES;
    if (await hold(PREFIX + lane)) return lane;
  }
  return first;
}

/** Takes a lock until the page closes, if it is free. */
function hold(name: string): Promise<boolean> {
  return new Promise((resolve, reject) => {
    navigator.locks
      .request(name, { ifAvailable: true }, (lock) => {
        resolve(lock !== null);
        return lock && new Promise(() => {});
      })
      .catch(reject);
  });
}

/**
 * Finds a lane where the page may not take locks, as on plain HTTP. Tabs draw numbered tickets, so those that start at the
 * same moment try different lanes. A lease in localStorage marks the lane of a tab that is still open when the numbers come
 * round again. A tab that crashes leaves its lease behind, so when most lanes are leased the stalest leases are dropped.
 */
async function leaseLane(): Promise<number> {
  dropStalestLeases();
  const late = new Promise<never>((_, reject) => setTimeout(reject, PATIENCE));
  // Tabs that cannot use IndexedDB share no stored rows, so for them the leases alone will do.
  const draw = () => Promise.race([drawTicket(), late]).catch(anyLane);
  let lane: number;
  do lane = (await draw()) % LANES;
  while (leaseOf(lane) > 0);
  keepLease(lane);
  return lane;
}

async function drawTicket(): Promise<number> {
  const database = await openDatabase(PREFIX + TICKETS, TICKETS, { autoIncrement: true });
  const store = database.transaction(TICKETS, "readwrite").objectStore(TICKETS);
  // In a new database the numbers start anywhere, since a sleeping tab may hold a lane from before storage was cleared.
  store.put(0, anyLane());
  const ticket = store.add(0);
  store.clear(); // the numbers go on rising
  await commit(store.transaction).finally(() => database.close());
  return Number(ticket.result);
}

/** Gives the time at which a lane's lease was last renewed, or 0 if it has none. */
function leaseOf(lane: number): number {
  return Number(unlessBlocked(() => localStorage.getItem(PREFIX + lane))) || 0;
}

function dropStalestLeases(): void {
  const leases = Array.from({ length: LANES }, (_, lane) => ({ lane, renewed: leaseOf(lane) })).filter(({ renewed }) => renewed > 0);
  for (const { lane } of leases.toSorted((a, b) => b.renewed - a.renewed).slice(MAX_LEASES)) localStorage.removeItem(PREFIX + lane);
}

function keepLease(lane: number): void {
  let open = true;
  const renew = () => unlessBlocked(() => open && localStorage.setItem(PREFIX + lane, String(Date.now())));
  renew();
  setInterval(renew, RENEWAL);
  // The site's storage may be cleared under the tab.
  addEventListener("storage", () => leaseOf(lane) || renew());
  doc.addEventListener("visibilitychange", renew);
  addEventListener("pagehide", ({ persisted }) => {
    open = persisted;
    if (!open) unlessBlocked(() => localStorage.removeItem(PREFIX + lane));
  });
}
