import { type Courier, released } from "./courier.js";
import type { DeliverySettings } from "./options.js";
import type { Delivery, DeliveryStore, Settlement } from "./store.js";

interface Running {
  readonly startedAt: number;
  readonly controller: AbortController;
  readonly finished: Promise<void>;
}

/**
 * No more than this many attempts are young at once, so that the signing of thousands does not eat their time-outs.
 * An older one only waits for its peer, and leaves its place to another: that is why slow hosts hold nobody up.
 */
const YOUNG_LIMIT: number = 256;
export const YOUNG_MS: number = 200;

/** The deliveries that one worker holds leases on, from their start until the store has their outcome. */
export class Attempts {
  readonly #store: DeliveryStore;
  readonly #courier: Courier;
  readonly #settings: DeliverySettings;
  readonly #onFinish: () => void;
  /** In the order of their start. */
  readonly #running = new Map<Delivery, Running>();
  readonly #unrecorded: Settlement[] = [];
  #renewAt = 0;

  constructor(store: DeliveryStore, courier: Courier, settings: DeliverySettings, onFinish: () => void) {
    this.#store = store;
    this.#courier = courier;
    this.#settings = settings;
    this.#onFinish = onFinish;
  }

  get size(): number {
    return this.#running.size + this.#unrecorded.length;
  }

  /** How many more may start now. */
  get room(): number {
    return Math.min(YOUNG_LIMIT - this.#young(), this.#settings.concurrency - this.size);
  }

  /** Whether enough attempts have just started to keep the processor busy, so that the store's next batch may grow. */
  get isBusy(): boolean {
    return this.#young() > YOUNG_LIMIT / 2;
  }

  #young(): number {
    const youngSince = performance.now() - YOUNG_MS;
    let young = this.#running.size;
    for (const { startedAt } of this.#running.values()) {
      if (startedAt > youngSince) break;
      young--;
    }
    return young;
  }

  start(delivery: Delivery): void {
    const controller = new AbortController();
    const attempt = this.#courier.attempt(delivery, controller.signal);
    const finished = attempt.then((settlement) => {
      this.#running.delete(delivery);
      this.#unrecorded.push(settlement);
      this.#onFinish();
    });
    this.#running.set(delivery, { startedAt: performance.now(), controller, finished });
  }

  /** Gives deliveries back without an attempt. */
  release(deliveries: readonly Delivery[]): void {
    this.#unrecorded.push(...deliveries.map(released));
  }

  /** Tells the store of the outcomes, and keeps the other leases alive. After an error, nothing is forgotten. */
  async record(now: number): Promise<void> {
    const settlements = [...this.#unrecorded];
    if (settlements.length > 0) await this.#store.settle(settlements, now);
    this.#unrecorded.splice(0, settlements.length);
    if (now < this.#renewAt) return;

    const running = [...this.#running];
    const leases = running.map(([delivery]) => delivery);
    const held = new Set(leases.length > 0 ? await this.#store.renew(leases, now + this.#settings.leaseMs) : []);
    // Another worker has taken the rest over, and may soon send what must come after them.
    for (const [delivery, { controller }] of running) if (!held.has(delivery)) controller.abort();
    this.#renewAt = now + this.#settings.leaseMs / 3;
  }

  /** Waits for the running attempts, and cuts short those that take longer than `graceMs`. */
  async end(graceMs: number): Promise<void> {
    const running = [...this.#running.values()];
    const timer = setTimeout(() => {
      for (const { controller } of running) controller.abort();
    }, graceMs);
    await Promise.all(running.map(({ finished }) => finished));
    clearTimeout(timer);
  }
}
