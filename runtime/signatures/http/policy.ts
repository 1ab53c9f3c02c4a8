import { malformed, quote, SignatureError } from "../failure.js";
import { checkExpiry } from "../time.js";
import type { ParsedSignature } from "./claim.js";
import { headerOf, type SignableMessage } from "./message.js";

/** How far from the present a signature's time may be, in seconds. */
export interface TimeWindow {
  /** 3900 (65 minutes) unless given, as in Mastodon. */
  readonly maxAgeSeconds?: number | undefined;
  /** For a signer whose clock is fast: 3600 unless given. */
  readonly maxAheadSeconds?: number | undefined;
}

export const REQUEST_COVERAGE: readonly string[] = ["target", "host", "date", "digest"];
export const RESPONSE_COVERAGE: readonly string[] = ["@status", "date", "digest"];

/** The oldest form of an HTTP date names no zone. It is in UTC, where `Date.parse` would take local time. */
const ASCTIME_END: RegExp = /:\d\d \d{4}$/;

/** Whether a signature covers a requirement. `target`, `host`, `date` and `digest` fit either specification. */
function covers({ covered, created }: ParsedSignature, signable: SignableMessage, requirement: string): boolean {
  if (requirement !== "target" && covered.includes(requirement)) return true;
  switch (requirement) {
    case "target":
      return (
        covered.includes("(request-target)") || (covered.includes("@method") && coversPathAndQuery(covered, signable))
      );
    case "host":
      return covered.includes("@authority") || covered.includes("@target-uri");
    case "date":
      return created !== undefined;
    default:
      return requirement === "digest" && covered.includes("content-digest");
  }
}

function coversPathAndQuery(covered: readonly string[], { target }: SignableMessage): boolean {
  if (covered.includes("@target-uri") || covered.includes("@request-target")) return true;
  return covered.includes("@path") && (covered.includes("@query") || !target?.query);
}

export function checkCoverage(
  parsed: ParsedSignature,
  signable: SignableMessage,
  required: readonly string[],
  hasBody: boolean,
): void {
  const lacking = required
    .map((name) => name.toLowerCase())
    .filter((name) => (hasBody || name !== "digest") && !covers(parsed, signable, name));
  if (lacking.length === 0) return;
  throw new SignatureError("insufficient-coverage", `The signature must also cover: ${lacking.join(", ")}.`);
}

function checkAge(signedAt: number, now: number, { maxAgeSeconds = 3900, maxAheadSeconds = 3600 }: TimeWindow): void {
  const age = (now - signedAt) / 1000;
  if (age <= maxAgeSeconds && -age <= maxAheadSeconds) return;
  const message =
    age > 0
      ? `The signature is ${Math.ceil(age)} s old, and at most ${maxAgeSeconds} s are allowed.`
      : `The signature is dated ${Math.ceil(-age)} s ahead, and at most ${maxAheadSeconds} s are allowed.`;
  throw new SignatureError("expired-signature", message);
}

export function checkTimes(
  { covered, created, expires }: ParsedSignature,
  signable: SignableMessage,
  now: number,
  window: TimeWindow,
): void {
  checkExpiry(expires, now);
  if (created !== undefined) checkAge(created, now, window);
  if (!covered.includes("date")) return;
  const date = headerOf(signable, "date");
  const signedAt = date.length < 64 ? Date.parse(ASCTIME_END.test(date) ? `${date} GMT` : date) : Number.NaN;
  if (Number.isNaN(signedAt)) throw malformed(`The Date header ${quote(date)} is not a date.`);
  checkAge(signedAt, now, window);
}
