// Numbers and dates in a locale, through Intl. Its other half is ../locale.go.

import { provide } from "./channel.ts";
import { doc } from "./dom/native.ts";

const DATE_STYLES: Record<string, Intl.DateTimeFormatOptions> = {
  short: { dateStyle: "short" },
  medium: { dateStyle: "medium" },
  long: { dateStyle: "long" },
  full: { dateStyle: "full" },
  time: { timeStyle: "short" },
  datetime: { dateStyle: "medium", timeStyle: "short" },
  month: { year: "numeric", month: "short" },
  day: { month: "short", day: "numeric" },
};

/** Making a format costs far more than using one. Locales and currencies can come from data, so only so many are kept. */
const MOST_FORMATS = 200;

function remembered<Format>(formats: Map<string, Format>, key: string, make: () => Format): Format {
  let format = formats.get(key);
  if (format === undefined) {
    if (formats.size === MOST_FORMATS) formats.clear();
    formats.set(key, (format = make()));
  }
  return format;
}

/** A list of the tag alone, or an empty one if it is malformed, which Intl would throw at. */
function wellFormed(tag: string): string[] {
  try {
    return Intl.getCanonicalLocales(tag.replaceAll("_", "-"));
  } catch {
    return [];
  }
}

function numberOptions(style: string, digits: number): Intl.NumberFormatOptions {
  const kind: Intl.NumberFormatOptions = style === "decimal" || style === "percent" ? { style } : { style: "currency", currency: style };
  const decimals = digits < 0 ? {} : { minimumFractionDigits: digits, maximumFractionDigits: digits };
  return { ...kind, ...decimals, signDisplay: "negative" }; // what rounds to zero has no sign
}

export function installLocale(): void {
  // The engine needs the same text for the same arguments, so a later change of the browser's language waits for a reload.
  const viewer = navigator.language;
  const choices = (locale: string) => [locale, viewer].flatMap(wellFormed);
  const numbers = new Map<string, Intl.NumberFormat>();
  const dates = new Map<string, Intl.DateTimeFormat>();

  provide("locale", (_, reply) => void reply.text(wellFormed(viewer)[0] ?? "en-US"));

  const html = doc.documentElement;
  const ownLanguage = html.lang;
  provide("language", (request) => void (html.lang = wellFormed(request.text())[0] ?? ownLanguage));

  provide("formatNumber", (request, reply) => {
    const [locale, style, digits] = [request.text(), request.text(), request.float()];
    const make = () => new Intl.NumberFormat(choices(locale), numberOptions(style, digits));
    // Intl reads a string exactly, so an int keeps all of its 64 bits.
    reply.text(remembered(numbers, `${style} ${digits} ${locale}`, make).format(request.text() as `${number}`));
  });

  provide("formatDate", (request, reply) => {
    const [locale, style] = [request.text(), request.text()];
    // Go has already moved the time to the viewer's zone.
    const make = () => new Intl.DateTimeFormat(choices(locale), { ...DATE_STYLES[style], timeZone: "UTC" });
    // Browsers differ in the space that they put before AM and PM.
    reply.text(remembered(dates, `${style} ${locale}`, make).format(request.float()).replaceAll("\u202f", " "));
  });
}
