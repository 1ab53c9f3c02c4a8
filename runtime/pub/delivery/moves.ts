import { ExpiringCache, SharedWork } from "../../client/cache.js";
import type { AddressChecker } from "./options.js";
import type { Address, AddressedActor, DeliveryStore, StoredMessage } from "./store.js";

/** Where a delivery has to go, now that its addressee's document names another inbox. */
export interface InboxMove {
  readonly inboxes: readonly string[];
  /** Whether no actor is left at the old inbox, so that nothing more need be sent there. */
  readonly isVacated: boolean;
}

/** However many deliveries to an actor fail, its document is fetched anew at most this often. */
const REFETCH_MS: number = 60_000;
const REMEMBERED_ACTORS: number = 10_000;
/** How many of the other actors at a shared inbox that has moved are checked in one attempt, and how many at once. */
const MAX_NEIGHBOURS: number = 100;
const CHECKS_AT_ONCE: number = 8;

/** Finds out whether the inbox of a delivery has moved. Servers change inboxes without sending an `Update`. */
export class InboxMoves {
  readonly #store: DeliveryStore;
  readonly #checker: AddressChecker;
  readonly #refetched: ExpiringCache<true>;
  readonly #refreshing = new SharedWork<Address | undefined>();

  constructor(store: DeliveryStore, checker: AddressChecker, now: () => number) {
    this.#store = store;
    this.#checker = checker;
    this.#refetched = new ExpiringCache(REMEMBERED_ACTORS, REFETCH_MS, now);
  }

  /** Gives `undefined` if the addressee still names `inbox`, or its document cannot be fetched. */
  async find(
    inbox: string,
    addressee: AddressedActor,
    message: StoredMessage,
    signal: AbortSignal,
  ): Promise<InboxMove | undefined> {
    const newInboxOf = async (actor: string): Promise<string | undefined> => {
      const address = await this.#refresh(actor, message.sender, signal);
      if (address === undefined || address.inbox === inbox || address.sharedInbox === inbox) return undefined;
      return (addressee.mayShare ? address.sharedInbox : undefined) ?? address.inbox;
    };
    const moved = await newInboxOf(addressee.id);
    if (moved === undefined) return undefined;

    const inboxes = new Set([moved]);
    const neighbours = addressee.mayShare ? (await this.#store.actorsAt(inbox)).slice(0, MAX_NEIGHBOURS) : [];
    const checkNeighbour = async (actor: string): Promise<void> => {
      const found = await newInboxOf(actor);
      if (found === undefined || inboxes.has(found)) return;
      // Any actor can name any inbox as its own, so sharing the old one proves no right to the message.
      if (await this.#checker.isRecipient(actor, message)) inboxes.add(found);
    };
    while (neighbours.length > 0 && !signal.aborted) {
      await Promise.all(neighbours.splice(0, CHECKS_AT_ONCE).map(checkNeighbour));
    }
    return { inboxes: [...inboxes], isVacated: (await this.#store.actorsAt(inbox)).length === 0 };
  }

  /** Deliveries that fail together share one fetch, or all but the first would be given the cached address. */
  #refresh(actor: string, sender: string, signal: AbortSignal): Promise<Address | undefined> {
    return this.#refreshing.run(actor, () => {
      const fresh = this.#refetched.get(actor) === undefined;
      if (fresh) this.#refetched.set(actor, true);
      return this.#checker.refresh(actor, { sender, signal, fresh });
    });
  }
}
