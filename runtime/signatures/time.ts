import { type CheckOptions, invalidOption, malformed, quote, SignatureError } from "./failure.js";

const DATE_TIME: RegExp = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d{1,12})?(Z|[+-]\d\d:\d\d)?$/;

export function presentOf({ now = Date.now }: CheckOptions): number {
  return millisecondsOf(typeof now === "function" ? now() : now, "now");
}

export function millisecondsOf(time: Date | number, option: string): number {
  const milliseconds = new Date(time).getTime();
  if (Number.isNaN(milliseconds)) throw invalidOption(`The option "${option}" is not a valid time.`);
  return milliseconds;
}

/** Reads a date and time in a signature or a proof. One without a zone is UTC, as Data Integrity says. */
function parseDateTime(value: unknown): number {
  const match = typeof value === "string" ? DATE_TIME.exec(value) : null;
  return match === null ? Number.NaN : Date.parse(match[1] === undefined ? `${match[0]}Z` : match[0]);
}

/** A signing option as RFC 3339 text. Text is kept as it is, so that a published proof can be reproduced. */
export function writeDateTime(time: Date | string, option: string): string {
  if (typeof time !== "string") return `${new Date(millisecondsOf(time, option)).toISOString().slice(0, -5)}Z`;
  if (!Number.isNaN(parseDateTime(time))) return time;
  throw invalidOption(`The option "${option}" is ${quote(time)}, not a time such as 2030-01-31T12:00:00Z.`);
}

export function readDateTime(value: unknown, member: string): number | undefined {
  if (value === undefined) return undefined;
  const time = parseDateTime(value);
  if (Number.isNaN(time)) throw malformed(`The signature's "${member}" is ${quote(value)}, not an RFC 3339 time.`);
  return time;
}

export function checkExpiry(expires: number | undefined, now: number): void {
  if (expires === undefined || now <= expires) return;
  throw new SignatureError("expired-signature", `The signature expired ${Math.ceil((now - expires) / 1000)} s ago.`);
}

/** Lets other work run between two long computations. Awaiting a promise that has settled would not. */
export function yieldToEventLoop(): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, 0));
}
