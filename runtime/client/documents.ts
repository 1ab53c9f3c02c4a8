import { FedloomError } from "../model/errors.js";
import { decodeJson } from "../model/text.js";
import { isObject, type JsonObject, type Resource } from "../model/value.js";
import { ExpiringCache } from "./cache.js";
import { FetchError, statusError } from "./errors.js";
import { isActivityMediaType, parseMediaType } from "./media-type.js";
import type { ClientSettings, RequestOptions } from "./options.js";
import type { ClientResponse, Requester } from "./requester.js";
import { requestUrlOf, sameOrigin } from "./url.js";

/** An Activity Streams document, from the origin that its `id` names. */
export interface FetchedDocument {
  /** The URL that answered. */
  readonly url: string;
  /** The body as it came, which is what a proof covers. */
  readonly bytes: Uint8Array;
  readonly json: JsonObject;
  readonly value: Resource;
}

function readable<T>(url: string, read: () => T): T {
  try {
    return read();
  } catch (cause) {
    throw cause instanceof FedloomError ? new FetchError("invalid-document", url, cause.message, { cause }) : cause;
  }
}

export function jsonOf({ url, body }: ClientResponse): JsonObject {
  const json = readable(url, () => decodeJson(body));
  if (isObject(json)) return json as JsonObject;
  throw new FetchError("invalid-document", url, "the response is not a JSON object.");
}

/** Whether a fetch failed because its caller cancelled it or ran out of budget. Another caller may still succeed. */
export function isCallersOwnLimit(error: unknown): boolean {
  return error instanceof FetchError && (error.code === "aborted" || error.code === "too-many-fetches");
}

/** Fetches and checks documents, and remembers what failed. */
export class Documents {
  readonly #requester: Requester;
  readonly #parse: (json: JsonObject) => Resource;
  readonly #checkBody: ClientSettings["checkBody"];
  /** Recent failures: by origin if it was unreachable, or else by URL and signer, since answers depend on who asks. */
  readonly #failures: ExpiringCache<FetchError>;

  constructor(
    requester: Requester,
    parse: (json: JsonObject) => Resource,
    { failureMs, now, checkBody }: ClientSettings,
  ) {
    this.#requester = requester;
    this.#parse = parse;
    this.#checkBody = checkBody;
    this.#failures = new ExpiringCache(2000, failureMs, now);
  }

  /** A successful GET, made into a result by `read`. A failure of either is remembered. */
  async load<T>(iri: string, options: RequestOptions, read: (response: ClientResponse) => T): Promise<T> {
    const { href, origin } = requestUrlOf(iri);
    const signer = (await this.#requester.signerFor(options)) ?? null;
    const key = `${href} ${signer?.keyId} ${JSON.stringify(options.headers)}`;
    const remembered = options.fresh ? undefined : (this.#failures.get(key) ?? this.#failures.get(origin));
    if (remembered !== undefined) throw remembered;
    try {
      const response = await this.#requester.request(href, undefined, { ...options, signer });
      if (response.status >= 300) throw statusError(response);
      const result = read(response);
      this.#failures.delete(key);
      this.#failures.delete(origin);
      return result;
    } catch (error) {
      if (error instanceof FetchError && !isCallersOwnLimit(error)) {
        this.#failures.set(error.code === "unreachable" && error.url === href ? origin : key, error);
      }
      throw error;
    }
  }

  /** Reads a response as Activity Streams, without asking whose it is. */
  read(response: ClientResponse): FetchedDocument {
    const { url, headers, body } = response;
    if (!isActivityMediaType(headers["content-type"])) {
      const served = parseMediaType(headers["content-type"]).essence.slice(0, 100) || "no media type";
      throw new FetchError("wrong-media-type", url, `it is served as ${served}, not as application/activity+json.`);
    }
    readable(url, () => this.#checkBody?.(body));
    const json = jsonOf(response);
    return { url, bytes: body, json, value: this.parse(url, json) };
  }

  parse(url: string, json: JsonObject): Resource {
    return readable(url, () => this.#parse(json));
  }

  /** Makes sure that a document comes from the origin of its id. If it does not, it is fetched again from there. */
  async authenticate(document: FetchedDocument, options: RequestOptions): Promise<FetchedDocument> {
    const { id } = document.value;
    if (id === undefined) throw new FetchError("invalid-document", document.url, "the document has no id.");
    if (sameOrigin(id, document.url)) return document;
    const mismatch = (cause?: unknown): FetchError =>
      new FetchError("origin-mismatch", document.url, "the document's id is on another origin, which denies it.", {
        cause,
      });
    const original = await this.fetchWithoutOriginCheck(id, options).catch((error) => {
      throw error instanceof FetchError && !error.transient && !isCallersOwnLimit(error) ? mismatch(error) : error;
    });
    if (original.value.id !== id || !sameOrigin(id, original.url)) throw mismatch();
    return original;
  }

  fetchWithoutOriginCheck(iri: string, options: RequestOptions): Promise<FetchedDocument> {
    return this.load(iri, options, (response) => this.read(response));
  }

  async fetch(iri: string, options: RequestOptions): Promise<FetchedDocument> {
    return this.authenticate(await this.fetchWithoutOriginCheck(iri, options), options);
  }
}
