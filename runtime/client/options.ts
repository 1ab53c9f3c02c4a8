import type { JsonObject, Resource } from "../model/value.js";
import type { KeyInput } from "../signatures/index.js";
import type { ActorArchive } from "./actors.js";
import type { Transport, TransportOptions } from "./transport.js";

/** A private key that signs requests, and the IRI at which its public half is published. */
export interface Signer {
  readonly keyId: string;
  readonly key: KeyInput;
}

/** A signer, or a function that finds one when a request is about to be made. */
export type SignerSource = Signer | (() => Signer | undefined | Promise<Signer | undefined>);

/** The settings of a `Client`. The transport's own are ignored when `transport` is given. */
export interface ClientOptions extends TransportOptions {
  /** Carries the requests, in place of the guarded default. */
  readonly transport?: Transport | undefined;
  /** Signs every request that names no signer of its own. Without one, requests are unsigned. */
  readonly signer?: SignerSource | undefined;
  /** Knows the vocabularies that fetched documents are read with. The default knows the bundled ones. */
  readonly registry?: { parse(document: JsonObject): Resource } | undefined;
  /** The `User-Agent` header. */
  readonly userAgent?: string | undefined;
  /** The time for one request, with its redirects. The default is 10 seconds. */
  readonly timeoutMs?: number | undefined;
  /** The longest response. The default is 1 MiB. */
  readonly maxBytes?: number | undefined;
  /** The default is 5. */
  readonly maxRedirects?: number | undefined;
  /** How many actors and keys are remembered; a document counts once for each 8 KiB. The default is 5,000. */
  readonly cacheSize?: number | undefined;
  /** How long an actor or a key is remembered. The default is an hour. */
  readonly cacheMs?: number | undefined;
  /** How long a failed fetch is not tried again. The default is 10 seconds. */
  readonly failureMs?: number | undefined;
  /** The least time between two refreshes of one key. The default is a minute. */
  readonly refreshMs?: number | undefined;
  /** @internal Throws a `FedloomError` for a document that would be too dear to parse. */
  readonly checkBody?: ((body: Uint8Array) => void) | undefined;
  /** @internal Keeps actors and keys across restarts. */
  readonly archive?: ActorArchive | undefined;
  /** The time, in milliseconds since 1970, for signatures and caches. */
  readonly now?: (() => number) | undefined;
}

/** The settings of one call. */
export interface RequestOptions {
  /** Signs in place of the client's signer; `null` sends the request unsigned. */
  readonly signer?: SignerSource | null | undefined;
  readonly signal?: AbortSignal | undefined;
  /** Headers to add. `authorization` does not follow a redirect to another origin. */
  readonly headers?: Readonly<Record<string, string>> | undefined;
  readonly timeoutMs?: number | undefined;
  readonly maxBytes?: number | undefined;
  /** Counted down by each GET. Calls that are given the same object share it, and fail once it is spent. */
  readonly budget?: { fetches: number } | undefined;
  /** Asks the server even if the answer, or a failure, is remembered. */
  readonly fresh?: boolean | undefined;
}

/** The limits and times of a client, with the defaults filled in. */
export interface ClientSettings {
  readonly timeoutMs: number;
  readonly maxBytes: number;
  readonly maxRedirects: number;
  readonly cacheSize: number;
  readonly cacheMs: number;
  readonly failureMs: number;
  readonly refreshMs: number;
  readonly now: () => number;
  readonly checkBody: ((body: Uint8Array) => void) | undefined;
}

export function settingsOf(options: ClientOptions): ClientSettings {
  return {
    timeoutMs: options.timeoutMs ?? 10_000,
    maxBytes: options.maxBytes ?? 2 ** 20,
    maxRedirects: options.maxRedirects ?? 5,
    cacheSize: options.cacheSize ?? 5000,
    cacheMs: options.cacheMs ?? 3_600_000,
    failureMs: options.failureMs ?? 10_000,
    refreshMs: options.refreshMs ?? 60_000,
    now: options.now ?? Date.now,
    checkBody: options.checkBody,
  };
}
