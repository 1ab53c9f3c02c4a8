import { Collection } from "../../../generated/activitystreams/index.js";
import { originOf } from "../../client/url.js";
import { PUBLIC } from "../../model/value.js";
import { itemsIn, keyOf } from "../collections.js";
import type { ActorRecord } from "../database.js";
import { getDocument, valueIn } from "../documents.js";
import { addressees, type Identified, visibleAddressees } from "../node.js";
import type { Server } from "../server.js";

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
    const collection = record?.id === iri ? undefined : await this.#collectionAt(iri, record);
    if (record?.id === iri) this.local.add(iri);
    else if (collection !== undefined) await this.#open(iri, collection, isNamed, depth);
    else if (record === undefined && originOf(iri) !== undefined && originOf(iri) !== this.#server.origin) {
      if (isNamed) this.blind.delete(iri);
      if (!this.remote.has(iri)) (isNamed ? this.remote : this.blind).add(iri);
    }
  }

  async #collectionAt(
    iri: string,
    record: ActorRecord | undefined,
  ): Promise<{ owner: string; key: string } | undefined> {
    if (record !== undefined) {
      const name = (["followers", "following"] as const).find((role) => record.addresses[role] === iri);
      return name && { owner: record.id, key: keyOf(name, record.id) };
    }
    const stored = sameHome(iri, this.#server.origin, this.#sender)
      ? await getDocument(this.#server.database, iri)
      : undefined;
    const isCollection = stored?.local === true && Collection.is(valueIn(this.#server, stored));
    return isCollection ? { owner: stored.owner, key: keyOf("items", iri) } : undefined;
  }

  async #open(
    iri: string,
    { owner, key }: { owner: string; key: string },
    isNamed: boolean,
    depth: number,
  ): Promise<void> {
    if (depth === 0) return;
    this.collections.set(iri, key);
    if (owner !== this.#sender) this.isForwardable = true;
    else if (isNamed && key === keyOf("followers", owner)) this.toFollowers = true;
    else for (const item of await itemsIn(this.#server.database, key)) await this.add(item, false, depth - 1);
  }
}

function sameHome(iri: string, origin: string, sender: string): boolean {
  return [origin, originOf(sender)].includes(originOf(iri));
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
