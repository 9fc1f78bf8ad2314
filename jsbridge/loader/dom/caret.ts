// Where the caret belongs once the app has rewritten the text that it was in.

/** Formatting adds and drops other characters, such as spaces and dashes, and may change the case of these. */
const SIGNIFICANT = /[\p{L}\p{N}]\p{M}*/gu;

const significant = (text: string) => Array.from(text.matchAll(SIGNIFICANT));
const essence = (text: string) => (text.match(SIGNIFICANT) ?? []).join("").toLowerCase();

/** Gives the position in `text` that corresponds to `caret` in `old`. `deletesForward` says that Delete made the edit. */
export function mapCaret(old: string, caret: number, text: string, deletesForward = false): number {
  const [before, after] = [old.slice(0, caret), old.slice(caret)];
  if (after === "") return text.length;
  const fits: number[] = [];
  if (text.startsWith(before)) fits.push(caret);
  if (text.endsWith(after)) fits.push(text.length - after.length);
  // Both fit when a separator that was deleted has been put back. The caret passes it, or the next press would be futile too.
  if (fits.length > 0) return deletesForward ? Math.max(...fits) : Math.min(...fits);

  const marks = significant(text);
  const keptTail = essence(text).endsWith(essence(after));
  const count = keptTail ? marks.length - significant(after).length : significant(before).length;
  const last = marks[Math.min(count, marks.length) - 1];
  return last ? last.index + last[0].length : 0;
}
