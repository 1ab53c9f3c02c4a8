import type { Client } from "../../client/client.js";
import type { Signer } from "../../client/options.js";
import { FedloomError } from "../../model/errors.js";
import type { Address, Delivery, DeliveryStore, StoredMessage } from "./store.js";
import type { Logger, Telemetry } from "./telemetry.js";

/**
 * Carries claimed deliveries to whichever worker has room. It need not be reliable: the store stays the record, so
 * what a broker loses is claimed again when its lease runs out. It must not hand out one batch twice.
 */
export interface DeliveryBroker {
  /** Rejects within seconds if the broker cannot be reached. */
  publish(deliveries: readonly Delivery[]): Promise<void>;
  /** Whether so much is waiting for a worker that no more should be claimed. */
  isFull(): Promise<boolean>;
  /** Calls `take` with published batches, a few at a time, until the function that it gives is called. */
  subscribe(take: (deliveries: readonly Delivery[]) => Promise<void>): () => Promise<void>;
}

/** The numbers that govern delivery. */
export interface DeliverySettings {
  /** The most requests that one worker has open. Default: 2,000. */
  readonly concurrency: number;
  /** The most requests that one host gets at once, from all workers together. Default: 8. */
  readonly perHost: number;
  /** The time for one request. Default: 20 seconds. */
  readonly timeoutMs: number;
  /** The wait before the first retry. Each later one is twice as long, up to four hours. Default: 2 seconds. */
  readonly firstRetryMs: number;
  /** How long a delivery is tried. Default: two days. */
  readonly giveUpAfterMs: number;
  /** How soon the work of a crashed worker is taken over. Default: 15 seconds. */
  readonly leaseMs: number;
  /** How often an idle worker looks for work that other processes have queued. Default: 250 ms. */
  readonly pollMs: number;
  /** How long a finished delivery is kept. Default: an hour. */
  readonly keepDeliveredMs: number;
  /** How long a failed delivery can be retried. Default: 30 days. */
  readonly keepFailedMs: number;
}

/** How activities are delivered. Each member has a working default. */
export interface DeliveryOptions extends Partial<DeliverySettings> {
  /** Shares the work among machines. Without one, each worker sends what it claims. */
  readonly broker?: DeliveryBroker | undefined;
  /** Hears of each attempt, and of the worker's own errors. */
  readonly log?: Logger | undefined;
  /** Default: the providers that an OpenTelemetry SDK has registered globally, if any. */
  readonly telemetry?: Telemetry | undefined;
}

/** An inbox or an actor that answered 410. */
export interface Gone {
  readonly sender: string;
  readonly inbox: string;
  readonly actors: readonly string[];
}

/** What the worker needs in order to follow an inbox that has moved. */
export interface AddressChecker {
  /** Fetches an actor, from its server if `fresh`, and saves its address. Gives `undefined` if the fetch fails. */
  refresh(
    actor: string,
    context: { sender: string; signal: AbortSignal; fresh: boolean },
  ): Promise<Address | undefined>;
  /** Whether a message was addressed to an actor, by name or as a follower. */
  isRecipient(actor: string, message: StoredMessage): Promise<boolean>;
}

/** What the actor gives its worker. */
export interface WorkerOptions extends DeliveryOptions {
  readonly store: DeliveryStore;
  readonly client: Pick<Client, "post">;
  signerOf(sender: string): Promise<Signer | undefined>;
  /** The inboxes of a remote actor or collection. A `FetchError` is judged like the answer to a delivery. */
  findInboxes(recipient: string, context: { sender: string; blind: boolean; signal: AbortSignal }): Promise<string[]>;
  readonly addresses?: AddressChecker | undefined;
  /** Finds out, once for a message, whether its requests need further headers. */
  headersOf?(message: StoredMessage): Promise<HeadersFor | undefined>;
  /** Whether an actor is shut out of the server, and so gets no delivery. */
  readonly isBlocked?: ((actor: string) => Promise<boolean>) | undefined;
  /** Runs before the failure is recorded, so again after a crash. If it throws, the delivery is tried again. */
  onGone?(gone: Gone): unknown;
  /** Prunes what lies outside the queue, whenever the queue is pruned. */
  prune?(now: number): Promise<void>;
  now?(): number;
  /** Hears of the worker's own errors when there is no `log`. */
  readonly onError?: ((error: unknown) => void) | undefined;
}

/** The further headers of one message's request to an inbox. */
export type HeadersFor = (inbox: string) => Promise<Record<string, string>>;

export const HOUR_MS: number = 3_600_000;

const DEFAULTS: DeliverySettings = {
  concurrency: 2000,
  perHost: 8,
  timeoutMs: 20_000,
  firstRetryMs: 2000,
  giveUpAfterMs: 48 * HOUR_MS,
  leaseMs: 15_000,
  pollMs: 250,
  keepDeliveredMs: HOUR_MS,
  keepFailedMs: 30 * 24 * HOUR_MS,
};

const MAY_BE_ZERO: readonly string[] = ["giveUpAfterMs", "keepDeliveredMs", "keepFailedMs"];

export function settingsOf(options: DeliveryOptions): DeliverySettings {
  const settings = { ...DEFAULTS };
  for (const name of Object.keys(DEFAULTS) as (keyof DeliverySettings)[]) {
    const value = options[name] ?? DEFAULTS[name];
    const least = MAY_BE_ZERO.includes(name) ? 0 : 1;
    if (!Number.isSafeInteger(value) || value < least) {
      throw new FedloomError("invalid-option", `delivery.${name} must be a whole number from ${least}, not ${value}.`);
    }
    settings[name] = value;
  }
  return settings;
}
