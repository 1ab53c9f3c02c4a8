/** One body to be delivered to any number of inboxes. It is stored once, and sent byte for byte. */
export interface Outgoing {
  /** The activity's id, for logs and reports. */
  readonly activity: string;
  /** The local actor whose key signs the requests. Recipients on its origin are skipped: they need no request. */
  readonly sender: string;
  readonly body: Uint8Array;
  /** Bodies with the same key, usually the id of the object concerned, reach each inbox in the order enqueued. */
  readonly orderingKey: string;
  /** Remote actors or collections. The worker looks up those with no saved address. Shared inboxes are preferred. */
  readonly recipients?: readonly string[];
  /** Like `recipients`, but the body does not name them (`bto`, `bcc`), so each gets it in its own inbox. */
  readonly blindRecipients?: readonly string[];
  /** Local collections, such as followers, whose members are recipients. They are read in pieces, after the commit. */
  readonly collections?: readonly string[];
  /** Inbox URLs, taken as they are. */
  readonly inboxes?: readonly string[];
  /** Actors to leave out of `recipients`, `blindRecipients` and `collections`. */
  readonly except?: readonly string[];
  /** Origins, such as `https://example.com`, all of whose actors are left out in the same way. */
  readonly exceptOrigins?: readonly string[];
}

/** What a worker needs of an enqueued body. */
export type StoredMessage = Pick<Outgoing, "activity" | "sender" | "body">;

/** Where a remote actor takes deliveries. */
export interface Address {
  readonly actor: string;
  readonly inbox: string;
  readonly sharedInbox?: string | undefined;
  /** When the actor's server last stated it. An address without this is not checked again for its age. */
  readonly checkedAt?: number | undefined;
}

/** The part of delivery that belongs to the actor's transaction, and commits or rolls back with its side effects. */
export interface DeliveryWriter {
  /** Costs the same however large the collections are. */
  enqueue(outgoing: Outgoing): Promise<void>;
  /** Adds or replaces an actor's address, which spares the worker a look-up. */
  saveAddress(address: Address): Promise<void>;
}

/** A worker's hold on a delivery. It is void once the delivery has been settled or claimed again. */
export interface Lease {
  readonly id: number;
  readonly lease: number;
}

/** The recipient whose inbox a delivery goes to. For a shared inbox, one of the recipients there stands for all. */
export interface AddressedActor {
  readonly id: string;
  /** Whether its shared inbox may take the delivery, and not only its own. */
  readonly mayShare: boolean;
  /** Whether its saved address is old, or no longer names the delivery's target. */
  readonly isInDoubt: boolean;
}

/** One body for one target, claimed by a worker. */
export interface Delivery extends Lease {
  /** The key of the body in {@link DeliveryStore.message}. */
  readonly message: number;
  /** An `inbox` target is posted to; the others are looked up, and settled with the inboxes found. */
  readonly kind: "inbox" | "recipient" | "blind-recipient";
  readonly target: string;
  readonly host: string;
  /** The failed attempts so far. */
  readonly attempts: number;
  /** When it joined the queue, or was last retried by hand. */
  readonly queuedAt: number;
  /** How many attempts in a row have found the host unavailable. */
  readonly hostFailures: number;
  /** Lets the worker follow an inbox that has moved. A store may leave it out. */
  readonly addressee?: AddressedActor | undefined;
}

/** What became of an attempt. */
export type Outcome =
  /** `inboxes` are the result of a look-up: each gets a delivery of the same body, unless it has one. */
  | { readonly state: "delivered"; readonly inboxes?: readonly string[] }
  | { readonly state: "failed"; readonly error: string }
  | { readonly state: "pending"; readonly error: string; readonly retryAt: number }
  /** No attempt was made or finished, as at a shutdown: it is due again at once, and nothing is counted. */
  | { readonly state: "released" };

/** What follows from a host's being unavailable. */
export interface Outage {
  /** Nothing is claimed for the host before this time. */
  readonly pauseUntil: number;
  /** The host's pending deliveries that were queued before this time fail, without an attempt of their own. */
  readonly giveUpBefore?: number;
}

/** An attempt's outcome, with what it showed about the host. */
export interface Settlement extends Lease {
  readonly outcome: Outcome;
  /** After a failure, the inboxes that some recipients have moved to. They are treated as a look-up's `inboxes`. */
  readonly movedTo?: readonly string[];
  /** Set when the host is unavailable: one more failure is counted. Without it, the count starts again. */
  readonly outage?: Outage;
}

/** How much to claim, and for how long. */
export interface ClaimOptions {
  readonly now: number;
  readonly leaseUntil: number;
  readonly limit: number;
  /** The leases that a host may have among all workers. It gets only one unless its last attempt found it well. */
  readonly perHost: number;
  /** A saved address that was last checked before this time is in doubt, for the deliveries of this one claim. */
  readonly checkedBefore?: number | undefined;
}

/** Narrows a report or a retry. */
export interface DeliveryFilter {
  readonly host?: string | undefined;
  readonly activity?: string | undefined;
}

/** The unfinished and failed deliveries of one host. */
export interface HostBacklog {
  readonly host: string;
  readonly pending: number;
  readonly failed: number;
}

/** The state of the queue. */
export interface QueueSummary {
  /** Bodies whose recipients have not all been turned into deliveries yet. */
  readonly fanningOut: number;
  /** Requests that succeeded and have not been pruned. */
  readonly delivered: number;
  readonly pending: number;
  /** Those of `pending` that are being attempted, or could be now. */
  readonly ready: number;
  readonly failed: number;
  /** Sorted by host. */
  readonly hosts: readonly HostBacklog[];
}

/** Whether the queue has work, and when it last did any. Times are milliseconds since 1970. */
export interface QueueProgress {
  /** Since when work has been due or in hand, as far as the store knows; `undefined` if there is none. */
  readonly dueSince: number | undefined;
  /** About when any worker last fanned out, renewed or settled something; 0 if none has lately. */
  readonly movedAt: number;
}

/** A delivery that has not succeeded, as a report shows it. */
export interface DeliveryRecord {
  readonly activity: string;
  readonly target: string;
  readonly host: string;
  readonly state: "pending" | "failed";
  readonly attempts: number;
  /** When a pending delivery is next due; when a failed one was given up. */
  readonly at: number;
  readonly error?: string;
}

/**
 * The queue as workers see it. Each method is atomic, and safe to call from many processes at once. Times are
 * milliseconds since 1970, and come from the caller.
 */
export interface DeliveryStore {
  /**
   * Turns the next piece of the enqueued bodies' recipients into deliveries, one for each body and inbox, and says
   * whether there was anything to do. Bodies with the same ordering key are fanned out one after the other.
   */
  fanOut(now: number): Promise<boolean>;
  /**
   * The same, but it leaves out the recipients for whom `isBlocked` is true, and never asks that inside a transaction. A
   * store may ignore the argument: a shared inbox is then spared only if all its actors are blocked.
   */
  fanOut(now: number, isBlocked: ((actor: string) => Promise<boolean>) | undefined): Promise<boolean>;
  /**
   * Leases deliveries that are due or whose lease has run out, taking the hosts in turn. A delivery is held back
   * while an earlier body with its ordering key is unfinished for its target, or may still be found to be for it.
   */
  claim(options: ClaimOptions): Promise<Delivery[]>;
  /** Extends leases, and gives back those that were not void. */
  renew<Held extends Lease>(leases: readonly Held[], until: number): Promise<Held[]>;
  /** Records outcomes. One with a void lease is ignored. */
  settle(settlements: readonly Settlement[], now: number): Promise<void>;
  /** A stored body; `undefined` once it is pruned. */
  message(id: number): Promise<StoredMessage | undefined>;
  /** The actors whose saved address has this as its own or its shared inbox. */
  actorsAt(inbox: string): Promise<string[]>;
  /**
   * Makes failed and postponed deliveries due now, with a fresh allowance of time, and counts them. One that a later
   * body with its ordering key has overtaken stays failed: a `Create` must not follow its `Delete`.
   */
  retry(now: number, filter?: DeliveryFilter): Promise<number>;
  summary(now: number, filter?: DeliveryFilter): Promise<QueueSummary>;
  /** Tells a stalled queue from a busy one, at a cost that does not grow with it. Without it, `summary` is used. */
  progress?(now: number): Promise<QueueProgress>;
  /** Up to `limit` deliveries that have not succeeded, oldest first. */
  list(limit: number, filter?: DeliveryFilter): Promise<DeliveryRecord[]>;
  /** Forgets bodies that were delivered everywhere, and failures, that ended before the given times. */
  prune(before: { readonly delivered: number; readonly failed: number }): Promise<void>;
}
