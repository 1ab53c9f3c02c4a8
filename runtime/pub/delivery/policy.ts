import { FetchError } from "../../client/errors.js";
import { reasonOf } from "../../signatures/failure.js";
import { type DeliverySettings, HOUR_MS } from "./options.js";
import type { Delivery, Outage, Settlement } from "./store.js";

/** Why an attempt did not succeed. */
export interface Setback {
  readonly error: string;
  /** `outage` is a retry that also counts against the host. */
  readonly verdict: "final" | "retry" | "outage";
  readonly status?: number | undefined;
  /** The `Retry-After` header. */
  readonly retryAfter?: string | undefined;
}

const LONGEST_BACKOFF_MS: number = 4 * HOUR_MS;
/** These judge the activity or the rate of requests. */
const ANSWERS_OF_A_LIVE_INBOX: readonly number[] = [400, 409, 413, 422, 429];
const FAILURES_THAT_TRIP: number = 5;
/** With the time-out of the probe itself, this keeps probes less than a minute apart. */
const LONGEST_PAUSE_MS: number = 30_000;

/** 501 and every 4xx but 401, 408 and 429 are final, as they are to Mastodon. */
export function verdictOn(status: number): Setback["verdict"] {
  if (status === 408 || status === 429 || (status >= 500 && status !== 501)) return "outage";
  return status >= 400 && status !== 401 ? "final" : "retry";
}

/** An error that is not about the request, such as the database's, is this server's own and may pass. */
export function setbackOf(cause: unknown): Setback {
  const error = reasonOf(cause);
  if (!(cause instanceof FetchError) || cause.code === "transport-unavailable") return { error, verdict: "retry" };
  const { status, transient, retryAfter } = cause;
  if (status !== undefined) return { error, status, verdict: verdictOn(status), retryAfter };
  return { error, verdict: transient ? "outage" : "final" };
}

/**
 * Whether a failed request may mean that the inbox has moved, and so is worth a fetch of its actor. Of the failures that
 * are retried, the second, fourth, eighth and so on are: most outages are over before that.
 */
export function suggestsMove({ verdict, status }: Setback, { attempts }: Delivery): boolean {
  if (ANSWERS_OF_A_LIVE_INBOX.includes(status ?? 0)) return false;
  return verdict === "final" || (attempts > 0 && Number.isInteger(Math.log2(attempts + 1)));
}

/** The wait that `Retry-After` asks for, in seconds or as a date; 0 if it cannot be read. */
function requestedWaitMs(header: string | undefined, now: number): number {
  const text = header?.trim() ?? "";
  const wait = /^\d+(\.\d+)?$/.test(text) ? Number(text) * 1000 : Date.parse(text) - now;
  return Math.max(wait, 0) || 0;
}

function outageOf(delivery: Delivery, requestedMs: number, now: number, settings: DeliverySettings): Outage {
  const pastTripping = delivery.hostFailures + 1 - FAILURES_THAT_TRIP;
  const askedUntil = now + Math.min(requestedMs, HOUR_MS);
  if (pastTripping < 0) return { pauseUntil: askedUntil };
  const pauseMs = Math.min(settings.firstRetryMs * 2 ** pastTripping, LONGEST_PAUSE_MS);
  return { pauseUntil: Math.max(askedUntil, now + pauseMs), giveUpBefore: now - settings.giveUpAfterMs };
}

/** Decides when, if ever, a delivery is tried again, and whether its host is left alone for a while. */
export function settleSetback(
  delivery: Delivery,
  setback: Setback,
  now: number,
  settings: DeliverySettings,
): Settlement {
  const { id, lease, attempts, queuedAt } = delivery;
  const { error, verdict } = setback;
  const requestedMs = Math.min(requestedWaitMs(setback.retryAfter, now), settings.giveUpAfterMs);
  const backoffMs = Math.min(settings.firstRetryMs * 2 ** attempts, LONGEST_BACKOFF_MS) * (0.75 + Math.random() / 2);
  const isLast = verdict === "final" || now - queuedAt >= settings.giveUpAfterMs;
  const retryAt = now + Math.max(backoffMs, requestedMs);
  return {
    id,
    lease,
    outcome: isLast ? { state: "failed", error } : { state: "pending", error, retryAt },
    ...(verdict === "outage" && { outage: outageOf(delivery, requestedMs, now, settings) }),
  };
}
