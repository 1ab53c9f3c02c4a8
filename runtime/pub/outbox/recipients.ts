import { originOf } from "../../client/url.js";
import { PUBLIC } from "../../model/value.js";
import type { Server } from "../server.js";
import { type LocalCollection, localCollectionAt } from "../store/audiences.js";
import { isEitherBlocked, itemsIn, keyOf } from "../store/collections.js";
import { addressees, type Identified, visibleAddressees } from "../values/fields.js";

/** Where an activity goes, as far as that is known without the network. */
export class Recipients {
  readonly local = new Set<string>();
  readonly remote = new Set<string>();
  /** Remote recipients that the body does not name, and that a shared inbox could therefore not find. */
  readonly blind = new Set<string>();
  /** The store's names for the local collections that are addressed, by URL. */
  readonly collections = new Map<string, string>();
  /** Whether it goes to the sender's followers, who are not read here: there may be millions. */
  toFollowers = false;
  /** Whether it names a collection of another account, which that account may forward it to. */
  isForwardable = false;
  readonly #server: Server;
  readonly #sender: string;

  constructor(server: Server, sender: string) {
    this.#server = server;
    this.#sender = sender;
  }

  async add(iri: string, isNamed: boolean, depth: number): Promise<void> {
    if (iri === PUBLIC || iri === this.#sender || this.collections.has(iri)) return;
    const record = await this.#server.accounts.at(iri);
    const collection = record?.id === iri ? undefined : await localCollectionAt(this.#server, iri, this.#sender);
    if (record?.id === iri) this.local.add(iri);
    else if (collection !== undefined) await this.#open(collection, isNamed, depth);
    else if (record === undefined && originOf(iri) !== undefined && originOf(iri) !== this.#server.origin) {
      if (isNamed) this.blind.delete(iri);
      if (!this.remote.has(iri)) (isNamed ? this.remote : this.blind).add(iri);
    }
  }

  /** Whether any recipient may be on another server. */
  async mayBeRemote(): Promise<boolean> {
    if (this.remote.size + this.blind.size > 0 || this.isForwardable) return true;
    return this.toFollowers && (await this.#server.database.countEntries(keyOf("followers", this.#sender))).all > 0;
  }

  /**
   * Divides the remote recipients into those whom a shared inbox may serve, and those who get the activity in their own:
   * the blind ones, and each that is alone on its server. Some servers take a `Follow` or a direct message nowhere else.
   * What goes to the followers too is shared, so that a server with both a follower and a named actor gets it once.
   */
  byInbox(): { shared: string[]; own: string[] } {
    const countByOrigin = new Map<string | undefined, number>();
    for (const actor of this.remote) countByOrigin.set(originOf(actor), (countByOrigin.get(originOf(actor)) ?? 0) + 1);
    const [shared, own]: [string[], string[]] = [[], [...this.blind]];
    for (const actor of this.remote)
      (this.toFollowers || countByOrigin.get(originOf(actor)) !== 1 ? shared : own).push(actor);
    return { shared, own };
  }

  /** Leaves out those whom the sender blocks, and those who block it. Neither is among its followers. */
  async leaveOutBlocked(): Promise<void> {
    const { database } = this.#server;
    for (const actors of [this.local, this.remote, this.blind]) {
      for (const actor of actors) if (await isEitherBlocked(database, this.#sender, actor)) actors.delete(actor);
    }
  }

  async #open({ url, owner, name, key }: LocalCollection, isNamed: boolean, depth: number): Promise<void> {
    if (depth === 0) return;
    this.collections.set(url, key);
    if (owner !== this.#sender) this.isForwardable = true;
    else if (isNamed && name === "followers") this.toFollowers = true;
    else for (const item of await itemsIn(this.#server.database, key)) await this.add(item, false, depth - 1);
  }
}

export async function recipientsOf(server: Server, sender: string, activity: Identified): Promise<Recipients> {
  const recipients = new Recipients(server, sender);
  const all = addressees(activity);
  const named = new Set(visibleAddressees(activity));
  for (const iri of server.options.orderRecipients?.(all, activity as never) ?? all) {
    await recipients.add(iri, named.has(iri), server.limits.deliveryDepth);
  }
  return recipients;
}
