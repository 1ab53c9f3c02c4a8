// The option `retention`: prunes old remote content that nothing local refers to.
import { FedloomError } from "../model/errors.js";
import type { Json } from "../model/value.js";
import type { Database, ListedDocument, StoredDocument, Transaction } from "./database.js";
import { HOUR_MS } from "./delivery/options.js";
import { pacer } from "./pace.js";
import type { Server } from "./server.js";
import { isBuiltInCollection, isKey } from "./store/collections.js";
import { valueIn } from "./store/documents.js";
import { isAccount } from "./store/ownership.js";
import { isActivity } from "./values/checks.js";

/** How long remote content is kept. */
export interface Retention {
  /** Days since it arrived or was last edited. */
  readonly days: number;
  /** Whether a collection of an effect only lists posts, as a timeline does. Being in any other keeps a post. */
  readonly isIndex?: ((collection: string) => boolean) | undefined;
}

const SWEEP_EVERY_MS: number = 6 * HOUR_MS;
const LISTED_AT_ONCE: number = 1000;
/** Each body may be a megabyte. */
const READ_AT_ONCE: number = 16;
/** A post that is in more collections than this is kept, so that no transaction grows long. */
const MOST_COLLECTIONS: number = 10_000;

export function checkRetention(retention: Retention | undefined, database: Database): void {
  if (retention === undefined) return;
  if (!(Number.isFinite(retention?.days) && retention.days > 0)) {
    throw new FedloomError("invalid-option", "retention must be { days }, with a number above 0.");
  }
  if (!(database.listDocuments && database.getCollectionsWith && database.getIdsOwnedBy)) {
    throw new FedloomError("invalid-option", "retention needs a store with all the optional methods of Database.");
  }
}

/** FNV-1a, cut to a small integer. Millions of these fit in memory, and a collision only keeps a document. */
function fingerprintOf(text: string): number {
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return hash >>> 2;
}

/** One pass over the store. */
class Sweep {
  readonly #server: Server;
  readonly #retention: Retention;
  readonly #signal: AbortSignal;
  /** The fingerprints of the remote IRIs that local documents have in any property. */
  readonly #named = new Set<number>();
  readonly #pause = pacer();

  constructor(server: Server, retention: Retention, signal: AbortSignal) {
    this.#server = server;
    this.#retention = retention;
    this.#signal = signal;
  }

  /** Gives the number of documents that it pruned. */
  async run(now: number): Promise<number> {
    for await (const documents of this.#documentsWhere(({ local }) => local)) {
      for (const { body } of documents) this.#noteIris(JSON.parse(body));
    }
    const cutOff = now - this.#retention.days * 24 * HOUR_MS;
    const isCandidate = ({ id, local, storedAt }: ListedDocument): boolean =>
      !local && storedAt < cutOff && !this.#named.has(fingerprintOf(id));
    let pruned = 0;
    for await (const documents of this.#documentsWhere(isCandidate)) {
      const owners = [...new Set(documents.map(({ owner }) => owner))];
      pruned += await this.#server.database.transaction((tx) => this.#pruneAll(tx, documents), owners);
    }
    return pruned;
  }

  async *#documentsWhere(isWanted: (listed: ListedDocument) => boolean): AsyncGenerator<StoredDocument[]> {
    const { database } = this.#server;
    for (let after: string | undefined = ""; after !== undefined && !this.#signal.aborted; await this.#pause()) {
      const listed: ListedDocument[] = (await database.listDocuments?.(after, LISTED_AT_ONCE)) ?? [];
      const ids = listed.filter((each) => !each.deleted && isWanted(each)).map(({ id }) => id);
      while (ids.length > 0 && !this.#signal.aborted) {
        yield await database.getDocuments(ids.splice(0, READ_AT_ONCE));
        await this.#pause();
      }
      after = listed.at(-1)?.id;
    }
  }

  #noteIris(json: Json): void {
    if (typeof json === "object" && json !== null) for (const member of Object.values(json)) this.#noteIris(member);
    else if (typeof json === "string" && json.startsWith("http") && !json.startsWith(`${this.#server.origin}/`)) {
      this.#named.add(fingerprintOf(json));
    }
  }

  async #pruneAll(tx: Transaction, documents: readonly StoredDocument[]): Promise<number> {
    let pruned = 0;
    for (const document of documents) {
      await this.#pause();
      const collections = (await tx.getCollectionsWith?.(document.id, MOST_COLLECTIONS)) ?? [];
      if (collections.length === MOST_COLLECTIONS || collections.some((key) => this.#keepsItsItems(key))) continue;
      if (await this.#isNeeded(tx, document)) continue;
      for (const collection of collections) {
        await tx.removeEntry(collection, document.id);
        await this.#pause();
      }
      await tx.removeDocument?.(document.id);
      pruned++;
    }
    return pruned;
  }

  /** An inbox keeps nothing, or nothing would ever go. Nor do the server's own indexes. */
  #keepsItsItems(key: string): boolean {
    const [name = ""] = key.split(" ", 1);
    if (name.startsWith("effect:")) return !this.#retention.isIndex?.(name.slice("effect:".length));
    return name !== "inbox" && isBuiltInCollection(name);
  }

  async #isNeeded(tx: Transaction, document: StoredDocument): Promise<boolean> {
    const { id, owner, audience } = document;
    // An actor's profile and keys stay while anything else of that actor's does.
    if (isKey(id) || id === owner) {
      const others = ((await tx.getIdsOwnedBy?.(owner, 9)) ?? []).filter((each) => !isKey(each) && each !== owner);
      return others.length > 0 || ((await tx.getCollectionsWith?.(owner, 1)) ?? []).length > 0;
    }
    // A private message to an account is that account's mail.
    for (const reader of document.public ? [] : audience) if (await isAccount(tx, reader)) return true;
    // Other activities, such as a `Follow`, are what a later `Undo` is checked against.
    const value = valueIn(this.#server, document);
    if (!isActivity(value) || value.actor === undefined) return false;
    const entries = this.#server.effects.matching(value);
    return !entries.some(
      ({ storesObjects, sharesObjects, relation }) => storesObjects || sharesObjects || relation === "like",
    );
  }
}

/** Applies the option `retention`, if it is set. */
export class Pruner {
  readonly #server: () => Server;
  #running: AbortController | undefined;

  constructor(server: () => Server) {
    this.#server = server;
  }

  /** Sweeps the store, unless some process has begun to within the last hours. */
  async sweep(now: number): Promise<void> {
    const server = this.#server();
    const { retention, delivery } = server.options;
    if (retention === undefined) return;
    this.#running = new AbortController();
    const { signal } = this.#running;
    const turn = `retention ${Math.floor(now / SWEEP_EVERY_MS)}`;
    if (!(await server.database.transaction((tx) => tx.mark(turn, now + SWEEP_EVERY_MS)))) return;
    const documents = await new Sweep(server, retention, signal).run(now);
    delivery?.log?.({ level: documents > 0 ? "info" : "debug", event: "pruned", documents });
  }

  /** Ends a sweep that is under way, so that the server can stop. */
  interrupt(): void {
    this.#running?.abort();
  }
}
