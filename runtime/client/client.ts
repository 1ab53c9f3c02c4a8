import { Group } from "../../generated/activitystreams/types.js";
import { type OneOrMany, type Resource, toArray } from "../model/value.js";
import { registry } from "../stock.js";
import { ActorCache, loadActor, type RemoteActor } from "./actors.js";
import { idUnlessFrom, itemsIn, type WalkOptions, walk } from "./collections.js";
import { createTransport } from "./default-transport.js";
import { Discovery, type Jrd, type NodeInfo } from "./discovery.js";
import { Documents, type FetchedDocument, isCallersOwnLimit } from "./documents.js";
import { FetchError } from "./errors.js";
import { formatHandle, type Handle, parseHandle, sameHandle } from "./handle.js";
import { type FindKeyOptions, KeyLookup, type RemoteKey } from "./keys.js";
import { alternateOf } from "./links.js";
import { ACCEPT_ACTIVITY, isActivityMediaType } from "./media-type.js";
import { type ClientOptions, type RequestOptions, settingsOf } from "./options.js";
import { type ClientResponse, Requester } from "./requester.js";
import type { Transport } from "./transport.js";
import { httpUrlOf, originOf } from "./url.js";

const MAX_ACTORS_OF_A_HANDLE = 3;

/** The settings of `dereference`. */
export interface DereferenceOptions extends RequestOptions {
  /** The id of the value that holds the items. Objects embedded from its origin are taken as they are. */
  readonly from?: string | undefined;
  /** Is told of each item that cannot be fetched, which is then skipped. Without it, the failure is thrown. */
  readonly onError?: ((error: FetchError) => void) | undefined;
}

/** Fetches from the fediverse, and posts to it, within limits. Every failure is a `FetchError`. */
export class Client {
  readonly #transport: Transport;
  readonly #requester: Requester;
  readonly #documents: Documents;
  readonly #actors: ActorCache;
  readonly #keys: KeyLookup;
  readonly #discovery: Discovery;

  constructor(options: ClientOptions = {}) {
    const settings = settingsOf(options);
    const vocabularies = options.registry ?? registry;
    this.#transport = options.transport ?? createTransport(options);
    this.#requester = new Requester(this.#transport, options, settings);
    this.#documents = new Documents(this.#requester, (json) => vocabularies.parse(json), settings);
    this.#actors = new ActorCache(this.#documents, settings, options.archive);
    this.#keys = new KeyLookup(this.#actors, settings.now);
    this.#discovery = new Discovery(this.#documents, options.allowPrivateNetwork ?? false);
  }

  /** A GET of anything, with its redirects followed. Any status is a result. */
  get(url: string, options: RequestOptions = {}): Promise<ClientResponse> {
    return this.#requester.request(url, undefined, options);
  }

  /** Sends these very bytes. Their digest is kept for the next inbox, so never change them. Any status is a result. */
  post(url: string, body: Uint8Array, options: RequestOptions = {}): Promise<ClientResponse> {
    return this.#requester.request(url, body, options);
  }

  /** The object at a URL, as the origin of its `id` serves it. After a redirect, the `id` may not be the URL. */
  fetchObject(url: string, options?: RequestOptions): Promise<Resource>;
  /** The same for what `idOf` gives. With no URL it fails with `invalid-url`. */
  fetchObject(url: string | undefined, options?: RequestOptions): Promise<Resource>;
  async fetchObject(url = "", options: RequestOptions = {}): Promise<Resource> {
    return (await this.#documents.fetch(url, options)).value;
  }

  /** Like `fetchObject`, with the bytes and JSON that the value was read from. */
  fetchDocument(url: string, options: RequestOptions = {}): Promise<FetchedDocument> {
    return this.#documents.fetch(url, options);
  }

  /** An actor as it is served at its own `id`, cached. */
  fetchActor(url: string, options: RequestOptions = {}): Promise<RemoteActor> {
    return loadActor(url, (iri) => this.#actors.load(iri, options));
  }

  /** A public key and its owner, once each is found to name the other. Both are cached. */
  findKey(keyId: string, options: FindKeyOptions = {}): Promise<RemoteKey> {
    return this.#keys.find(keyId, options);
  }

  /** Drops an actor and its keys from the cache, as after its `Update` or `Delete`. */
  forget(actorId: string): void {
    this.#actors.forget(actorId);
  }

  /** The actor with the handle `@name@host`, the group `!name@host`, or the object at a URL or behind a web page. */
  async lookup(handleOrUrl: string, options: RequestOptions = {}): Promise<Resource> {
    const handle = parseHandle(handleOrUrl);
    if (handle !== undefined) return this.#lookupHandle(handle, options);
    if (httpUrlOf(handleOrUrl) === undefined) {
      throw new FetchError("invalid-handle", handleOrUrl, "it is neither a handle, like @name@host, nor an https URL.");
    }
    const headers = { accept: `${ACCEPT_ACTIVITY}, text/html;q=0.1`, ...options.headers };
    const found = await this.#documents.load(handleOrUrl, { ...options, headers }, (response) => {
      const isPage = !isActivityMediaType(response.headers["content-type"]);
      return (isPage ? alternateOf(response) : undefined) ?? this.#documents.read(response);
    });
    // A page may point anywhere, so the caller's credentials stay behind.
    if (typeof found === "string") return this.fetchObject(found, { ...options, headers: {} });
    return (await this.#documents.authenticate(found, options)).value;
  }

  /** The WebFinger answer for a handle or a URL. */
  webFinger(resource: string, options: RequestOptions = {}): Promise<Jrd> {
    return this.#discovery.webFinger(resource, options);
  }

  /** An actor's `name@host`, if WebFinger on its own host confirms one. */
  handleOf(actor: Resource, options: RequestOptions = {}): Promise<string | undefined> {
    return this.#discovery.handleOf(actor, options);
  }

  /** The newest NodeInfo document of a server, given by its host or any of its URLs. */
  nodeInfo(server: string, options: RequestOptions = {}): Promise<NodeInfo> {
    return this.#discovery.nodeInfo(server, options);
  }

  /** A property's items as objects. IRIs are fetched, and so are objects embedded from another origin. */
  async *dereference(
    items: OneOrMany<string | Resource> | undefined,
    options: DereferenceOptions = {},
  ): AsyncGenerator<Resource> {
    const origin = originOf(options.from);
    for (const item of toArray(items).map((given) => idUnlessFrom(given, origin))) {
      const value =
        typeof item !== "string"
          ? item
          : await this.fetchObject(item, options).catch((error) => {
              if (!options.onError || !(error instanceof FetchError) || isCallersOwnLimit(error)) throw error;
              options.onError(error);
            });
      if (value) yield value;
    }
  }

  /** A collection and then each of its pages, fetched as they are asked for. */
  async *pages(collection: string | Resource, options: WalkOptions = {}): AsyncGenerator<Resource> {
    for await (const page of walk(this.#documents, collection, options)) yield page.value;
  }

  /** A collection's items, over all its pages. An object embedded from another origin is given as its id. */
  items(collection: string | Resource, options: WalkOptions = {}): AsyncGenerator<string | Resource> {
    return itemsIn(walk(this.#documents, collection, options), options);
  }

  /** Closes the connections that were kept alive. An idle one does not keep a process running. */
  async close(): Promise<void> {
    await this.#transport.close?.();
  }

  async #lookupHandle(handle: Handle, options: RequestOptions): Promise<RemoteActor> {
    const ids = await this.#discovery.actorIdsOf(handle, options);
    const actor = await (handle.isGroup ? this.#groupAmong(ids, handle, options) : this.fetchActor(ids[0], options));
    if (httpUrlOf(actor.id)?.host === handle.host) return actor;
    const claimed = await this.#discovery.claimedHandles(actor, options);
    if (claimed.some((other) => sameHandle(handle, other))) return actor;
    const reason = `it points to ${actor.id}, whose own host does not give it that handle. Look that URL up instead.`;
    throw new FetchError("unconfirmed-handle", formatHandle(handle), reason);
  }

  /** Not every server labels its WebFinger links, so it is the actor's own type that decides. */
  async #groupAmong(ids: readonly string[], handle: Handle, options: RequestOptions): Promise<RemoteActor> {
    for (const id of ids.slice(0, MAX_ACTORS_OF_A_HANDLE)) {
      const actor = await this.fetchActor(id, options);
      if (Group.is(actor)) return actor;
    }
    const reason = `no group has that name. For another kind of actor, write @${formatHandle(handle)}.`;
    throw new FetchError("not-found", `!${formatHandle(handle)}`, reason);
  }
}
