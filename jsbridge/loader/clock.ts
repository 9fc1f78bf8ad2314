// Timers and the viewer's time zone.

import { provide } from "./channel.ts";
import { provideTask } from "./tasks.ts";

/** setTimeout treats a delay that is longer than this as 0. */
const LONGEST_DELAY = 2 ** 31 - 1;

export function installClock(): void {
  provideTask("after", (request, finish) => {
    let timer: ReturnType<typeof setTimeout>;
    const wait = (delay: number) => {
      const rest = delay - LONGEST_DELAY;
      timer = setTimeout(() => (rest > 0 ? wait(rest) : finish()), Math.min(delay, LONGEST_DELAY));
    };
    wait(request.float());
    return () => clearTimeout(timer);
  });

  provide("zone", (request, reply) => {
    const minutesWest = new Date(request.float()).getTimezoneOffset() || 0;
    reply.int(Math.round(minutesWest * -60));
  });
}
