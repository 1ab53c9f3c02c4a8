import type { Attempts } from "./attempts.js";
import { type DeliverySettings, HOUR_MS, type WorkerOptions } from "./options.js";
import type { Delivery } from "./store.js";

/** A delivery to a saved address that is older than this fetches its actor again first. */
const ADDRESS_MAX_AGE_MS: number = 3 * 24 * HOUR_MS;

/** A batch from the broker, which waits for room. */
interface Offer {
  readonly deliveries: Delivery[];
  readonly taken: () => void;
}

/** Moves deliveries from the store to attempts, by way of the broker if there is one. */
export class Dispatcher {
  readonly #options: WorkerOptions;
  readonly #settings: DeliverySettings;
  readonly #attempts: Attempts;
  readonly #now: () => number;
  readonly #offers: Offer[] = [];

  constructor(options: WorkerOptions, settings: DeliverySettings, attempts: Attempts, now: () => number) {
    this.#options = options;
    this.#settings = settings;
    this.#attempts = attempts;
    this.#now = now;
  }

  /** Takes batches from the broker, until the function that it gives is called. */
  listen(onOffer: () => void): () => Promise<void> {
    let listening = true;
    const unsubscribe = this.#options.broker?.subscribe(async (deliveries) => {
      if (!listening) return this.#attempts.release(deliveries);
      await new Promise<void>((taken) => {
        this.#offers.push({ deliveries: [...deliveries], taken });
        onOffer();
      });
    });
    return async () => {
      listening = false;
      for (const { deliveries, taken } of this.#offers.splice(0)) {
        this.#attempts.release(deliveries);
        taken();
      }
      await unsubscribe?.();
    };
  }

  /** Does one round of work, and says whether it found any. */
  async step(): Promise<boolean> {
    await this.#attempts.record(this.#now());
    const fannedOut = await this.#options.store.fanOut(this.#now(), this.#options.isBlocked);
    const accepted = await this.#acceptOffers();
    return (await this.#claim()) || accepted || fannedOut;
  }

  async #claim(): Promise<boolean> {
    const { store, broker } = this.#options;
    const limit = this.#attempts.room;
    if (limit <= 0 || (await broker?.isFull())) return false;
    const { perHost, leaseMs } = this.#settings;
    const now = this.#now();
    const checkedBefore = now - ADDRESS_MAX_AGE_MS;
    const claimed = await store.claim({ now, leaseUntil: now + leaseMs, limit, perHost, checkedBefore });
    if (claimed.length === 0) return false;
    // A failed hand-over may have got through all the same, so its leases are not released, but left to run out.
    if (broker) await broker.publish(claimed);
    else for (const delivery of claimed) this.#attempts.start(delivery);
    return true;
  }

  /** A delivery may have waited in the broker past its lease. Renewing it shows whether it is still good. */
  async #acceptOffers(): Promise<boolean> {
    const offered: Delivery[] = [];
    for (let room = this.#attempts.room; room > 0 && this.#offers[0]; room = this.#attempts.room - offered.length) {
      const { deliveries, taken } = this.#offers[0];
      offered.push(...deliveries.splice(0, room));
      if (deliveries.length > 0) break;
      this.#offers.shift();
      taken();
    }
    if (offered.length === 0) return false;
    const held = await this.#options.store.renew(offered, this.#now() + this.#settings.leaseMs);
    for (const delivery of held) this.#attempts.start(delivery);
    return true;
  }
}
