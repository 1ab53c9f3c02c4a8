import type { JsonObject, Resource } from "../model/value.js";
import { ExpiringCache, SharedWork } from "./cache.js";
import { type Documents, isCallersOwnLimit } from "./documents.js";
import { FetchError } from "./errors.js";
import { iriAt, objectsAt } from "./members.js";
import type { ClientSettings, RequestOptions } from "./options.js";
import { requestUrlOf } from "./url.js";

/** A value of any type that has an inbox. Narrow it with `Person.is` and the like. */
export interface RemoteActor extends Resource {
  readonly id: string;
  readonly inbox: string;
}

/** Gives the document at an IRI, from a cache or from its server. */
export type LoadDocument = (iri: string) => Promise<Resource>;

/** A fetched document, as an archive keeps it. */
export interface ArchivedDocument {
  readonly json: JsonObject;
  readonly fetchedAt: number;
}

/** Keeps the documents of actors and keys for longer than one process lives. */
export interface ActorArchive {
  get(url: string): Promise<ArchivedDocument | undefined>;
  /** `value` is what the document's JSON was parsed to. */
  put(url: string, value: Resource, document: ArchivedDocument): Promise<void>;
}

const BYTES_PER_PLACE = 8192;

/** An actor has an inbox, a key has an owner or a controller, and the stub of an actor has a key. */
function isActorOrKey(value: Resource): boolean {
  return ["inbox", "owner", "controller", "publicKey"].some((field) => field in value);
}

export function sharedInboxOf(actor: Resource): string | undefined {
  const [endpoints] = objectsAt(actor, "endpoints");
  return endpoints && iriAt(endpoints, "sharedInbox");
}

/** Loads an actor from its own id. A copy elsewhere on its origin might be a stub, or a user's upload. */
export async function loadActor(iri: string, load: LoadDocument): Promise<RemoteActor> {
  const found = await load(iri);
  const actor = found.id === iri || found.id === undefined ? found : await load(found.id);
  if (actor.id !== found.id) throw new FetchError("origin-mismatch", iri, "the actor is not served at its own id.");
  if (iriAt(actor, "inbox") === undefined) throw new FetchError("not-an-actor", iri, "it has no inbox.");
  return actor as RemoteActor;
}

/** The documents of actors and keys, by URL: from memory, or else from the archive, or else from their servers. */
export class ActorCache {
  readonly #documents: Documents;
  readonly #values: ExpiringCache<Resource>;
  readonly #archive: ActorArchive | undefined;
  readonly #settings: ClientSettings;
  /** The URLs that were refreshed lately, each with its failure if that may pass. */
  readonly #refreshed: ExpiringCache<true | FetchError>;
  /** The URLs whose copies in the archive are out of date. */
  readonly #forgotten: ExpiringCache<true>;
  readonly #loading = new SharedWork<Resource>();
  readonly #refreshing = new SharedWork<Resource>();

  constructor(documents: Documents, settings: ClientSettings, archive?: ActorArchive) {
    const { cacheSize, cacheMs, refreshMs, now } = settings;
    this.#archive = archive;
    this.#settings = settings;
    this.#forgotten = new ExpiringCache(cacheSize, cacheMs, now);
    this.#documents = documents;
    this.#values = new ExpiringCache(cacheSize, cacheMs, now);
    this.#refreshed = new ExpiringCache(cacheSize, refreshMs, now);
  }

  async load(iri: string, options: RequestOptions): Promise<Resource> {
    const { href } = requestUrlOf(iri);
    const cached = options.fresh ? undefined : this.#values.get(href);
    if (cached !== undefined) return cached;
    const archived = options.fresh || this.#archive === undefined ? undefined : await this.recall(href);
    if (archived !== undefined) return archived;
    let isOwnFetch = false;
    try {
      return await this.#loading.run(href, () => {
        isOwnFetch = true;
        return this.#fetch(href, options);
      });
    } catch (error) {
      if (isOwnFetch || !isCallersOwnLimit(error)) throw error;
      return this.load(iri, options);
    }
  }

  /** Fetches again, unless that was done lately: a forged signature must not make us hammer the key's server. */
  refresh(iri: string, options: RequestOptions): Promise<Resource> {
    const { href } = requestUrlOf(iri);
    return this.#refreshing.run(href, async () => {
      const lately = this.#refreshed.get(href);
      if (lately instanceof FetchError) throw lately;
      if (lately) return this.load(href, options);
      this.#refreshed.set(href, true);
      return this.load(href, { ...options, fresh: true }).catch((error: unknown) => {
        if (error instanceof FetchError && error.transient && !isCallersOwnLimit(error))
          this.#refreshed.set(href, error);
        throw error;
      });
    });
  }

  /** What is in memory or in the archive; with `expired`, however old it is. */
  async recall(iri: string, expired = false): Promise<Resource | undefined> {
    const { href } = requestUrlOf(iri);
    const maxAgeMs = expired ? Number.POSITIVE_INFINITY : this.#settings.cacheMs;
    const cached = this.#values.get(href, maxAgeMs);
    if (cached !== undefined || (!expired && this.#forgotten.get(href))) return cached;
    const archived = await this.#archive?.get(href);
    if (archived === undefined || this.#settings.now() - archived.fetchedAt >= maxAgeMs) return undefined;
    const { json, fetchedAt } = archived;
    // Another call may have filled the cache meanwhile, perhaps with something newer.
    return (
      this.#values.get(href, maxAgeMs) ??
      this.#remember(href, this.#documents.parse(href, json), JSON.stringify(json).length, fetchedAt)
    );
  }

  forget(iri: string): void {
    if (!URL.canParse(iri)) return;
    const href = new URL(iri).href.split("#", 1)[0] ?? iri;
    this.#values.delete(href);
    this.#forgotten.set(href, true);
  }

  async #fetch(url: string, options: RequestOptions): Promise<Resource> {
    const { value, json, bytes } = await this.#documents.fetch(url, options);
    const fetchedAt = this.#settings.now();
    if (isActorOrKey(value)) await this.#archive?.put(url, value, { json, fetchedAt });
    this.#forgotten.delete(url);
    return this.#remember(url, value, bytes.length, fetchedAt);
  }

  #remember(url: string, fetched: Resource, bytes: number, fetchedAt: number): Resource {
    const inbox = iriAt(fetched, "inbox");
    // An inbox may be embedded as a collection, where its users need the IRI.
    const value = inbox === undefined ? fetched : { ...fetched, inbox };
    this.#values.set(url, value, Math.ceil(bytes / BYTES_PER_PLACE), fetchedAt);
    return value;
  }
}
