import { ExpiringCache, SharedWork } from "../../client/cache.js";
import type { Signer } from "../../client/options.js";
import type { ClientResponse } from "../../client/requester.js";
import { type InboxMove, InboxMoves } from "./moves.js";
import type { DeliverySettings, HeadersFor, WorkerOptions } from "./options.js";
import { type Setback, setbackOf, settleSetback, suggestsMove, verdictOn } from "./policy.js";
import type { Delivery, Outcome, Settlement, StoredMessage } from "./store.js";
import { type Ending, type LogEntry, type Observer, observerOf, withoutTokens } from "./telemetry.js";

/** A message ready to send. Every request gets this same body, so that it is digested once. */
interface Parcel extends StoredMessage {
  readonly signer: Signer | undefined;
  readonly headersFor: HeadersFor | undefined;
}

interface AttemptResult {
  /** Further inboxes that are to get the message: those that a look-up found, or where an inbox has moved to. */
  readonly inboxes: readonly string[];
  readonly setback?: Setback | undefined;
}

const PARCEL_CACHE_BYTES: number = 16 * 2 ** 20;
/** Short, so that a changed key is soon used. */
const PARCEL_LIFE_MS: number = 60_000;
const ANSWER_BYTES: number = 16_384;
const BLOCKED: Setback = { error: "The recipient is blocked on this server.", verdict: "final" };
const LOGGED_AS: Readonly<Record<Outcome["state"], LogEntry>> = {
  delivered: { level: "debug", event: "delivery-done" },
  released: { level: "debug", event: "delivery-released" },
  pending: { level: "info", event: "delivery-postponed" },
  failed: { level: "warn", event: "delivery-failed" },
};

function refusalOf({ status, headers, body }: ClientResponse): Setback {
  // The peer's words reach terminals and logs, so they lose their control characters.
  const said = new TextDecoder()
    .decode(body.subarray(0, 200))
    .replace(/[\p{C}\s]+/gu, " ")
    .trim();
  const error = said === "" || said.startsWith("<") ? `HTTP ${status}` : `HTTP ${status}: ${said}`;
  return { error, status, verdict: verdictOn(status), retryAfter: headers["retry-after"] };
}

function endingOf({ outcome }: Settlement): Ending {
  return { outcome: outcome.state, error: "error" in outcome ? outcome.error : undefined };
}

export function released({ id, lease }: Delivery): Settlement {
  return { id, lease, outcome: { state: "released" } };
}

/** Makes one attempt at a delivery. */
export class Courier {
  readonly #options: WorkerOptions;
  readonly #settings: DeliverySettings;
  readonly #now: () => number;
  readonly #observe: Observer | undefined;
  readonly #parcels: ExpiringCache<Parcel>;
  readonly #moves: InboxMoves | undefined;
  readonly #loading = new SharedWork<Parcel>();

  constructor(options: WorkerOptions, settings: DeliverySettings, now: () => number) {
    this.#options = options;
    this.#settings = settings;
    this.#now = now;
    this.#observe = observerOf("fedloom.delivery", options.telemetry);
    this.#parcels = new ExpiringCache(PARCEL_CACHE_BYTES, PARCEL_LIFE_MS, now);
    this.#moves = options.addresses && new InboxMoves(options.store, options.addresses, now);
  }

  /** Whatever goes wrong is in the settlement. An attempt that `signal` cuts short is released. */
  attempt(delivery: Delivery, signal: AbortSignal): Promise<Settlement> {
    if (this.#observe === undefined) return this.#attempt(delivery, signal);
    const { host, target, kind, attempts } = delivery;
    const attributes = {
      "fedloom.host": host,
      "url.full": withoutTokens(target),
      "fedloom.kind": kind,
      "fedloom.attempt": attempts + 1,
    };
    return this.#observe(attributes, () => this.#attempt(delivery, signal), endingOf);
  }

  async #attempt(delivery: Delivery, signal: AbortSignal): Promise<Settlement> {
    const { id, lease, message, kind, target, attempts } = delivery;
    let parcel: Parcel | undefined;
    let result: AttemptResult;
    try {
      parcel = this.#parcels.get(String(message)) ?? (await this.#load(message));
      result = await (kind === "inbox"
        ? this.#deliver(delivery, parcel, signal)
        : this.#lookUp(delivery, parcel, signal));
      const isGone = result.setback?.status === 410 && result.inboxes.length === 0;
      if (isGone && !signal.aborted) await this.#reportGone(delivery, parcel);
    } catch (error) {
      result = { inboxes: [], setback: setbackOf(error) };
    }
    const { inboxes, setback } = result;
    if (setback !== undefined && signal.aborted) return released(delivery);
    const settlement: Settlement =
      setback === undefined
        ? { id, lease, outcome: { state: "delivered", inboxes } }
        : { ...settleSetback(delivery, setback, this.#now(), this.#settings), movedTo: inboxes };
    this.#log({
      ...LOGGED_AS[settlement.outcome.state],
      activity: parcel?.activity,
      target,
      attempt: attempts + 1,
      ...(setback && { error: setback.error }),
    });
    return settlement;
  }

  /** Posts to an inbox. Its actor is fetched again beforehand if the address is in doubt, or else after a failure. */
  async #deliver(delivery: Delivery, parcel: Parcel, signal: AbortSignal): Promise<AttemptResult> {
    const { target, addressee } = delivery;
    if (await this.#isForBlocked(delivery)) return { inboxes: [], setback: BLOCKED };
    const findMove = async (): Promise<InboxMove | undefined> =>
      addressee && this.#moves?.find(target, addressee, parcel, this.#withLookUpLimit(signal));
    let move = addressee?.isInDoubt ? await findMove() : undefined;
    if (move?.isVacated) return { inboxes: move.inboxes };
    const setback = await this.#post(target, parcel, signal).catch(setbackOf);
    if (setback !== undefined && suggestsMove(setback, delivery)) move ??= await findMove();
    return { inboxes: move?.inboxes ?? [], setback: move?.isVacated ? undefined : setback };
  }

  /** Whether all for whom a delivery may be meant are blocked. They may have been blocked while it waited. */
  async #isForBlocked({ target, addressee, attempts }: Delivery): Promise<boolean> {
    const { isBlocked, store } = this.#options;
    if (isBlocked === undefined || (addressee && !(await isBlocked(addressee.id)))) return false;
    if (addressee?.mayShare === false) return true;
    const actors = await store.actorsAt(target);
    // A look-up has just asked about the actor behind this inbox. By the time of a retry, only the inbox is known.
    if (actors.length === 0) return attempts > 0 && isBlocked(target);
    for (const actor of actors) if (!(await isBlocked(actor))) return false;
    return true;
  }

  #log(entry: LogEntry): void {
    try {
      this.#options.log?.(entry);
    } catch {
      // A broken log must not cost an outcome, and there is nowhere else to tell of it.
    }
  }

  #load(id: number): Promise<Parcel> {
    return this.#loading.run(String(id), async () => {
      const message = await this.#options.store.message(id);
      if (message === undefined) throw new Error("The body is no longer stored.");
      const signer = await this.#options.signerOf(message.sender);
      const parcel = { ...message, signer, headersFor: await this.#options.headersOf?.(message) };
      if (parcel.signer) this.#parcels.set(String(id), parcel, parcel.body.length + 1024);
      return parcel;
    });
  }

  async #post(inbox: string, parcel: Parcel, signal: AbortSignal): Promise<Setback | undefined> {
    const { sender, body, signer, headersFor } = parcel;
    if (signer === undefined) return { error: `${sender} has no key to sign with.`, verdict: "final" };
    const { timeoutMs } = this.#settings;
    const response = await this.#options.client.post(inbox, body, {
      headers: headersFor && (await headersFor(inbox)),
      signer,
      signal,
      timeoutMs,
      maxBytes: ANSWER_BYTES,
    });
    return response.status >= 200 && response.status < 300 ? undefined : refusalOf(response);
  }

  async #lookUp({ target, kind }: Delivery, { sender }: Parcel, stop: AbortSignal): Promise<AttemptResult> {
    const context = { sender, blind: kind === "blind-recipient", signal: this.#withLookUpLimit(stop) };
    try {
      return { inboxes: await this.#options.findInboxes(target, context) };
    } catch (error) {
      return { inboxes: [], setback: setbackOf(error) };
    }
  }

  /** A look-up may take many fetches, as of a collection, so the time allowed is that of several requests. */
  #withLookUpLimit(stop: AbortSignal): AbortSignal {
    return AbortSignal.any([stop, AbortSignal.timeout(this.#settings.timeoutMs * 6)]);
  }

  async #reportGone({ kind, target }: Delivery, { sender }: Parcel): Promise<void> {
    const actors = kind === "inbox" ? await this.#options.store.actorsAt(target) : [target];
    await this.#options.onGone?.({ sender, inbox: target, actors });
  }
}
