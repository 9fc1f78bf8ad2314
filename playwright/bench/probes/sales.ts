import { dashboardProbe, loadIntoRowan } from "./dashboard.ts";
import type { Filters, Sale } from "./sales-types.ts";

export const { fetchFiles, load, filter, change, memory } = dashboardProbe<Filters, Sale>({
  load: loadIntoRowan,
  filter(changed) {
    rowan.transact(() => {
      for (const [name, value] of Object.entries(changed)) {
        if (Array.isArray(value)) rowan.replace(name, value.map((picked) => [picked]));
        else rowan.insert(name, [[name === "from" || name === "until" ? new Date(String(value)) : value]]);
      }
    });
  },
  change({ id, sold, product, store, channel, customer, amount }) {
    rowan.insert("sale", [[id, new Date(sold), product, store, channel, customer, amount]]);
  },
});
