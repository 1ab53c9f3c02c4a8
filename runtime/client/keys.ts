import type { Resource } from "../model/value.js";
import type { Jwk } from "../signatures/index.js";
import { type ActorCache, type LoadDocument, loadActor, type RemoteActor } from "./actors.js";
import { FetchError } from "./errors.js";
import { hasEnded, intendedKeyId, keyIdOf, ownerOf, PURPOSES } from "./key-spelling.js";
import { objectsAt, stringAt, valuesAt } from "./members.js";
import type { RequestOptions } from "./options.js";

/** A public key, and the actor who confirms that it is theirs. */
export interface RemoteKey {
  /** The id under which the owner lists the key. A signer may have spelt it otherwise. */
  readonly id: string;
  /** PEM text, multibase text or a JWK, as the verifiers of `fedloom/signatures` take it. */
  readonly key: string | Jwk;
  readonly owner: RemoteActor;
  /** The owner's properties that list the key. */
  readonly purposes: readonly (typeof PURPOSES)[number][];
}

/** The settings of `findKey`. */
export interface FindKeyOptions extends RequestOptions {
  /** Set after a signature has failed, since the key may have been rotated. The refetches have a limited rate. */
  readonly refresh?: boolean | undefined;
  /** Gives an expired key from the cache if its server says that it is gone, as it does once the actor is deleted. */
  readonly allowGone?: boolean | undefined;
}

/** Some servers answer 404 for a deleted actor. */
const GONE: readonly string[] = ["gone", "not-found"];

function materialOf(node: object): RemoteKey["key"] | undefined {
  return stringAt(node, "publicKeyPem") ?? stringAt(node, "publicKeyMultibase") ?? objectsAt(node, "publicKeyJwk")[0];
}

/** The key within a document that is the key itself, its owner, or a stub of its owner. */
function keyIn(document: Resource, keyId: string): object | undefined {
  const embedded = [...PURPOSES, "verificationMethod"].flatMap((field) => objectsAt(document, field));
  return [document, ...embedded].find((node) => keyIdOf(node, document) === keyId && materialOf(node) !== undefined);
}

/** Finds keys. They are cached only as part of their owners' documents, so both expire together. */
export class KeyLookup {
  readonly #cache: ActorCache;
  readonly #now: () => number;
  readonly #confirmed = new WeakMap<object, RemoteKey>();

  constructor(cache: ActorCache, now: () => number) {
    this.#cache = cache;
    this.#now = now;
  }

  async find(keyId: string, options: FindKeyOptions): Promise<RemoteKey> {
    try {
      return await this.#findCurrent(keyId, options);
    } catch (error) {
      if (!(options.allowGone && error instanceof FetchError && GONE.includes(error.code))) throw error;
      return this.#confirm(keyId, async (iri) => (await this.#cache.recall(iri, true)) ?? Promise.reject(error));
    }
  }

  async #findCurrent(keyId: string, options: FindKeyOptions): Promise<RemoteKey> {
    const refresh: LoadDocument = (iri) => this.#cache.refresh(iri, options);
    if (options.refresh) return this.#confirm(keyId, refresh);
    const remembered = new Set<string>();
    const load: LoadDocument = async (iri) => {
      const known = options.fresh ? undefined : await this.#cache.recall(iri);
      if (known !== undefined) remembered.add(iri);
      return known ?? this.#cache.load(iri, options);
    };
    try {
      return await this.#confirm(keyId, load);
    } catch (error) {
      // The key may be newer than the cached copy of its owner.
      const unlisted = error instanceof FetchError && ["key-not-found", "unconfirmed-key"].includes(error.code);
      if (!unlisted || remembered.size === 0) throw error;
      return this.#confirm(keyId, (iri) => (remembered.has(iri) ? refresh(iri) : load(iri)));
    }
  }

  /** Finds the key that a signer means, and checks that it and its owner name each other. */
  async #confirm(givenId: string, load: LoadDocument): Promise<RemoteKey> {
    const document = await load(givenId);
    if (keyIn(document, givenId) !== undefined) return this.#confirmListed(givenId, document, load);
    const keyId = intendedKeyId(document, givenId, this.#now()) ?? givenId;
    return this.#confirmListed(keyId, keyId === givenId ? document : await load(keyId), load);
  }

  /** `document` must be what `keyId` itself serves, or anybody could publish a key under another's id. */
  async #confirmListed(keyId: string, document: Resource, load: LoadDocument): Promise<RemoteKey> {
    const published = keyIn(document, keyId);
    if (published === undefined) throw new FetchError("key-not-found", keyId, "the document there has no such key.");
    const ownerId = ownerOf(published) ?? (published === document ? undefined : document.id);
    if (ownerId === undefined) throw new FetchError("unconfirmed-key", keyId, "the key names no owner.");

    const atOwnersId = document.id === ownerId && keyId.split("#", 1)[0] === ownerId;
    const owner = await loadActor(ownerId, atOwnersId ? async () => document : load);
    const purposes = PURPOSES.filter((field) => valuesAt(owner, field).some((item) => keyIdOf(item, owner) === keyId));
    const listed = keyIn(owner, keyId) ?? published;
    if (owner.id !== ownerId || purposes.length === 0 || (ownerOf(listed) ?? ownerId) !== ownerId) {
      throw new FetchError("unconfirmed-key", keyId, "the actor that the key names as its owner does not list it.");
    }
    if (hasEnded(listed, this.#now())) throw new FetchError("key-not-found", keyId, "it has expired or is revoked.");

    const known = this.#confirmed.get(listed);
    if (known?.owner === owner) return known;
    const key: RemoteKey = { id: keyId, key: materialOf(listed) as RemoteKey["key"], owner, purposes };
    this.#confirmed.set(listed, key);
    return key;
  }
}
