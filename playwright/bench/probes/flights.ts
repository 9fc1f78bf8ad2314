import { dashboardProbe, loadIntoRowan } from "./dashboard.ts";
import type { Filters, Flight } from "./flights-types.ts";

export const { fetchFiles, load, filter, change, memory } = dashboardProbe<Filters, Flight>({
  load: loadIntoRowan,
  filter(changed) {
    rowan.transact(() => {
      for (const [state, value] of Object.entries(changed)) rowan.insert(state, [[value]]);
    });
  },
  change({ id, carrier, origin, hour, delay, distance }) {
    rowan.insert("flight", [[id, carrier, origin, hour, delay, distance]]);
  },
});
