import { own } from "../../model/value.js";

/** Hours ahead of UTC. Names with several meanings, such as IST, are left out; RFC 822 settles the American ones. */
const ZONES: Readonly<Record<string, number>> = {
  ...{ z: 0, ut: 0, utc: 0, gmt: 0, wet: 0, west: 1, bst: 1, cet: 1, cest: 2, mez: 1, mesz: 2, eet: 2, eest: 3 },
  ...{ est: -5, edt: -4, cst: -6, cdt: -5, mst: -7, mdt: -6, pst: -8, pdt: -7, akst: -9, akdt: -8, hst: -10 },
  ...{ msk: 3, hkt: 8, sgt: 8, jst: 9, kst: 9, aest: 10, aedt: 11, nzst: 12, nzdt: 13 },
};
/** The languages whose month names are read, since blog engines write dates in the site's language. */
const LANGUAGES: readonly string[] = ["en", "de", "fr", "es", "pt", "it", "nl", "sv", "pl", "tr", "ru"];
/** Beside a day, a month may take another form: `мая` for `май`. */
const MONTH_STYLES: readonly Intl.DateTimeFormatOptions[] = [
  { month: "long" },
  { month: "short" },
  { month: "long", day: "numeric" },
];
const BASIC_ISO: RegExp = /^(\d{4})(\d\d)(\d\d)(?:t(\d\d)(\d\d)(\d\d)|$)/;
const TIME: RegExp = /t?(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?\s?(?:([ap])\.?m\b\.?)?/;

type Day = readonly [year: number, month: number, day: number];

let monthNames: string[][] | undefined;

function monthsIn(language: string, style: Intl.DateTimeFormatOptions): string[] {
  const format = new Intl.DateTimeFormat(language, { ...style, timeZone: "UTC" });
  return Array.from({ length: 12 }, (_, index) => {
    const month = format.formatToParts(Date.UTC(2001, index)).find(({ type }) => type === "month");
    return month?.value.toLowerCase() ?? "";
  });
}

function monthOf(word: string): number | undefined {
  if (word.length < 3) return undefined;
  monthNames ??= LANGUAGES.flatMap((language) => MONTH_STYLES.map((style) => monthsIn(language, style)));
  const found = monthNames.map((names) => names.findIndex((name) => name.startsWith(word)) + 1);
  return found.find((month) => month > 0);
}

function dayOf(text: string): Day | undefined {
  const digits = text.match(/\d+/g) ?? [];
  const [a = 0, b = 0, c = 0] = digits.map(Number);
  // The month comes after the weekday, which in some languages starts like one.
  const month = (text.match(/\p{L}+/gu) ?? []).map(monthOf).findLast((found) => found !== undefined);
  if (month !== undefined && digits.length === 2) {
    if (digits[0]?.length === 4) return [a, month, b];
    return [digits[1]?.length === 2 ? b + (b < 70 ? 2000 : 1900) : b, month, a];
  }
  if (digits.length !== 3) return undefined;
  if (digits[0]?.length === 4) return [a, b, c];
  if (text.includes(".") || a > 12 || a === b) return [c, b, a];
  // 01/02/2024 is in January or in February.
  return b > 12 ? [c, a, b] : undefined;
}

function minutesAheadOf(zone: string): number {
  const [, sign, hours, minutes = 0] = /([+-])(\d\d?):?(\d\d)?(?!\d)/.exec(zone) ?? [];
  if (sign !== undefined) return (sign === "-" ? -1 : 1) * (Number(hours) * 60 + Number(minutes));
  return 60 * (own(ZONES, /[a-z]+/.exec(zone)?.[0] ?? "") ?? 0);
}

/** Gives `20240305T143000Z` its separators, and a zone that follows a bare day the midnight that it stands for. */
function withTimeSpeltOut(text: string): string {
  const [basic, year, month, day, hour = "00", minute = "00", second = "00"] = BASIC_ISO.exec(text) ?? [];
  if (basic !== undefined) return `${year}-${month}-${day}t${hour}:${minute}:${second}${text.slice(basic.length)}`;
  return text.replace(/^([^:]+?)(\+\d\d:?\d\d| -\d{4})$/, "$1 00:00 $2");
}

/** A time as RFC 3339 in UTC, to the second. */
export function formatDate(time: number): string {
  return `${new Date(time).toISOString().slice(0, 19)}Z`;
}

/** Reads a date as feeds write them. One without a zone is in UTC, so that no build depends on its machine. */
export function readDate(given: string): string | undefined {
  const text = withTimeSpeltOut(given.slice(0, 100).trim().toLowerCase());
  if (/^\d{10}(?:\d{3})?$/.test(text)) return formatDate(Number(text.padEnd(13, "0")));
  const time = TIME.exec(text);
  const before = text.slice(0, time?.index);
  const after = time ? text.slice(time.index + time[0].length) : "";
  // `date` and asctime put the year last.
  const day = dayOf(before) ?? dayOf(`${before} ${/\s(\d{4})$/.exec(` ${after}`)?.[1] ?? ""}`);
  if (day === undefined) return undefined;

  const [year, month, date] = day;
  const [, hour = 0, minute = 0, second = 0, half] = time ?? [];
  const hours = half === undefined ? Number(hour) : (Number(hour) % 12) + (half === "p" ? 12 : 0);
  const midnight = new Date(Date.UTC(year, month - 1, date));
  // Hugo gives an undated page the year 1.
  if (year < 1000 || year > 9000 || midnight.getUTCMonth() !== month - 1 || hours > 24) return undefined;
  const minutes = hours * 60 + Number(minute) - minutesAheadOf(after);
  return formatDate(midnight.getTime() + (minutes * 60 + Number(second)) * 1000);
}
