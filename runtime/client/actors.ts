import type { Resource } from "../model/value.js";
import { ExpiringCache, SharedWork } from "./cache.js";
import { type Documents, isCallersFault } from "./documents.js";
import { FetchError } from "./errors.js";
import { iriAt, objectsAt } from "./members.js";
import type { RequestOptions, Settings } from "./options.js";
import { requestUrlOf } from "./url.js";

/** A value of any type that has an inbox. Narrow it with `Person.is` and the like. */
export interface RemoteActor extends Resource {
  readonly id: string;
  readonly inbox: string;
}

/** Gives the document at an IRI, from a cache or from its server. */
export type Load = (iri: string) => Promise<Resource>;

const BYTES_PER_PLACE = 8192;

export function sharedInboxOf(actor: Resource): string | undefined {
  const [endpoints] = objectsAt(actor, "endpoints");
  return endpoints && iriAt(endpoints, "sharedInbox");
}

/** Only the document at an actor's very id speaks for it: another on its origin might be a stub, or a user's upload. */
export async function loadActor(iri: string, load: Load): Promise<RemoteActor> {
  const found = await load(iri);
  const actor = found.id === iri || found.id === undefined ? found : await load(found.id);
  if (actor.id !== found.id) throw new FetchError("origin-mismatch", iri, "the actor is not served at its own id.");
  if (iriAt(actor, "inbox") === undefined) throw new FetchError("not-an-actor", iri, "it has no inbox.");
  return actor as RemoteActor;
}

/** The documents of actors and keys, by URL. */
export class ActorCache {
  readonly #documents: Documents;
  readonly #values: ExpiringCache<Resource>;
  readonly #refreshed: ExpiringCache<true>;
  readonly #loading = new SharedWork<Resource>();
  readonly #refreshing = new SharedWork<Resource>();

  constructor(documents: Documents, { cacheSize, cacheMs, refreshMs, now }: Settings) {
    this.#documents = documents;
    this.#values = new ExpiringCache(cacheSize, cacheMs, now);
    this.#refreshed = new ExpiringCache(cacheSize, refreshMs, now);
  }

  async load(iri: string, options: RequestOptions): Promise<Resource> {
    const { href } = requestUrlOf(iri);
    const cached = options.fresh ? undefined : this.#values.get(href);
    if (cached !== undefined) return cached;
    let mine = false;
    try {
      return await this.#loading.run(href, () => {
        mine = true;
        return this.#fetch(href, options);
      });
    } catch (error) {
      if (mine || !isCallersFault(error)) throw error;
      return this.load(iri, options);
    }
  }

  /** Fetches again, unless that was done lately: a forged signature must not make us hammer the key's server. */
  refresh(iri: string, options: RequestOptions): Promise<Resource> {
    const { href } = requestUrlOf(iri);
    return this.#refreshing.run(href, () => {
      if (this.#refreshed.get(href)) return this.load(href, options);
      this.#refreshed.set(href, true);
      return this.load(href, { ...options, fresh: true });
    });
  }

  /** What is cached; with `expired`, however old. */
  peek(iri: string, expired = false): Resource | undefined {
    return this.#values.get(requestUrlOf(iri).href, expired ? Number.POSITIVE_INFINITY : undefined);
  }

  forget(iri: string): void {
    if (URL.canParse(iri)) this.#values.delete(new URL(iri).href.split("#", 1)[0] ?? iri);
  }

  async #fetch(url: string, options: RequestOptions): Promise<Resource> {
    const { value: fetched, bytes } = await this.#documents.fetch(url, options);
    const inbox = iriAt(fetched, "inbox");
    // An inbox may be embedded as a collection, where its users need the IRI.
    const value = inbox === undefined ? fetched : { ...fetched, inbox };
    this.#values.set(url, value, Math.ceil(bytes.length / BYTES_PER_PLACE));
    return value;
  }
}
