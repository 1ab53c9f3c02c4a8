import { ExpiringCache } from "../../client/cache.js";
import { FedloomError } from "../../model/errors.js";
import type { Clock } from "../clock.js";
import type { RateLimit } from "../options.js";
import { Refusal } from "../refusal.js";

const DEFAULT_RATE: RateLimit = { perSecond: 1000, burst: 20_000 };
const REMEMBERED_ORIGINS = 50_000;

/** Counts a request from an origin, and refuses one too many. */
export type Throttle = (origin: string) => void;

/** A token bucket for each origin, kept as the time at which it will be full again. */
export function throttleOf(rate: RateLimit | false = DEFAULT_RATE, clock: Clock): Throttle {
  if (rate === false) return () => {};
  if (!(rate.perSecond > 0 && rate.burst >= 1)) {
    throw new FedloomError("invalid-option", "rateLimit needs a perSecond above 0, and a burst of at least 1.");
  }
  const costMs = 1000 / rate.perSecond;
  const fullAt = new ExpiringCache<number>(REMEMBERED_ORIGINS, Number.POSITIVE_INFINITY, () => 0);
  return (origin) => {
    const now = clock.now();
    const debtMs = Math.max((fullAt.get(origin) ?? now) - now, 0);
    const waitMs = debtMs - (rate.burst - 1) * costMs;
    // The clock counts whole milliseconds, so less than one is only rounding.
    if (waitMs >= 1) {
      const message = `${origin} sends more than ${rate.perSecond} activities a second.`;
      throw new Refusal(429, "rate-limited", message, { "retry-after": String(Math.ceil(waitMs / 1000)) });
    }
    fullAt.set(origin, now + debtMs + costMs);
  };
}
