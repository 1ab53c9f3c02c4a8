import type { DeliveryStore, QueueProgress } from "./store.js";
import type { Logger } from "./telemetry.js";

/** How long work may be due, with no worker attempting anything, before the queue counts as stalled. */
const STALLED_AFTER_MS: number = 60_000;
/** How often a running process looks. */
export const WATCH_EVERY_MS: number = 15_000;

/** Notices a queue that has work due and does not move, whichever process should be working on it. */
export class StallWatch {
  readonly #store: DeliveryStore;
  readonly #now: () => number;
  readonly #log: Logger | undefined;
  /** When this process first saw the work that is due now. */
  #firstSeenAt: number | undefined;
  #loggedAt: number | undefined;
  #lastCounts = { text: "", changedAt: 0 };

  constructor(store: DeliveryStore, now: () => number, log: Logger | undefined) {
    this.#store = store;
    this.#now = now;
    this.#log = log;
  }

  /** Looks at the queue. A stall is logged once a minute while it lasts, and its end once. */
  async isStalled(): Promise<boolean> {
    const now = this.#now();
    const { dueSince, movedAt } = await (this.#store.progress?.(now) ?? this.#progressFromCounts(now));
    this.#firstSeenAt = dueSince === undefined ? undefined : Math.min(dueSince, this.#firstSeenAt ?? now);
    const waitedMs = now - Math.max(this.#firstSeenAt ?? now, movedAt);
    if (waitedMs < STALLED_AFTER_MS) {
      if (this.#loggedAt !== undefined) this.#log?.({ level: "info", event: "queue-moving" });
      this.#loggedAt = undefined;
      return false;
    }
    if (this.#loggedAt === undefined || now - this.#loggedAt >= STALLED_AFTER_MS) {
      this.#loggedAt = now;
      this.#log?.({ level: "error", event: "queue-stalled", seconds: Math.round(waitedMs / 1000) });
    }
    return true;
  }

  /** Serves a store that has no `progress`: its queue has moved if its counts of finished or waiting work have. */
  async #progressFromCounts(now: number): Promise<QueueProgress> {
    const { fanningOut, ready, pending, delivered, failed } = await this.#store.summary(now);
    const text = [delivered, failed, pending - ready].join();
    if (text !== this.#lastCounts.text) this.#lastCounts = { text, changedAt: now };
    return { dueSince: fanningOut + ready > 0 ? now : undefined, movedAt: this.#lastCounts.changedAt };
  }
}
