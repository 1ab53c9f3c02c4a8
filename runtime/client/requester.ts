import type { SignatureSpec } from "../signatures/http/claim.js";
import { type BodyDigest, digestBody } from "../signatures/http/digest.js";
import { signMessage } from "../signatures/http/sign.js";
import { ExpiringCache } from "./cache.js";
import { FetchError } from "./errors.js";
import { ACCEPT_ACTIVITY, ACTIVITY_JSON, LD_JSON } from "./media-type.js";
import type { ClientOptions, ClientSettings, RequestOptions, Signer } from "./options.js";
import type { Transport, TransportRequest, TransportResponse } from "./transport.js";
import { requestUrlOf } from "./url.js";

/** A response, after any redirects. */
export interface ClientResponse extends TransportResponse {
  /** The URL that answered. */
  readonly url: string;
}

type Message = Pick<TransportRequest, "method" | "url" | "headers" | "body">;

const DAY_MS = 86_400_000;
/** Some inboxes know only the media type that Mastodon sends. */
const REFUSES_MEDIA_TYPE: readonly number[] = [406, 415];
const REDIRECTS: Readonly<Record<TransportRequest["method"], readonly number[]>> = {
  GET: [301, 302, 303, 307, 308],
  // The others would turn a delivery into a GET, and lose it.
  POST: [307, 308],
};

/** Signs requests and follows their redirects, over a transport. */
export class Requester {
  readonly #transport: Transport;
  readonly #options: ClientOptions;
  readonly #settings: ClientSettings;
  /** The hosts that refused cavage and took RFC 9421. */
  readonly #rfc9421Hosts: ExpiringCache<true>;
  /** A body that goes to many inboxes is hashed once. */
  readonly #digests = new WeakMap<Uint8Array, Promise<BodyDigest>>();

  constructor(transport: Transport, options: ClientOptions, settings: ClientSettings) {
    this.#transport = transport;
    this.#options = options;
    this.#settings = settings;
    this.#rfc9421Hosts = new ExpiringCache(20_000, DAY_MS, settings.now);
  }

  async signerFor({ signer = this.#options.signer }: RequestOptions): Promise<Signer | undefined> {
    return (typeof signer === "function" ? await signer() : signer) ?? undefined;
  }

  /** A GET, or with a body a POST. */
  async request(iri: string, body: Uint8Array | undefined, options: RequestOptions): Promise<ClientResponse> {
    const { timeoutMs = this.#settings.timeoutMs, maxBytes = this.#settings.maxBytes, signal, budget } = options;
    const method = body === undefined ? "GET" : "POST";
    const headers = this.#headersFor(method, options);
    let url = requestUrlOf(iri);
    if (method === "GET" && budget !== undefined && budget.fetches-- <= 0) {
      throw new FetchError("too-many-fetches", iri, "the allowance of fetches is spent.");
    }
    const signer = await this.signerFor(options);
    const deadline = performance.now() + timeoutMs;

    for (let redirects = 0; redirects <= this.#settings.maxRedirects; redirects++) {
      const send = async (spec?: SignatureSpec): Promise<TransportResponse> => {
        const signature = signer && spec && (await this.#sign({ method, url: url.href, headers, body }, signer, spec));
        const limits = { maxBytes, timeoutMs: Math.max(1, deadline - performance.now()), signal };
        return this.#transport.send({ method, url: url.href, headers: { ...headers, ...signature }, body, ...limits });
      };
      const ask = (): Promise<TransportResponse> => (signer === undefined ? send() : this.#sendSigned(url.host, send));
      let response = await ask();
      if (headers["content-type"] === LD_JSON && REFUSES_MEDIA_TYPE.includes(response.status)) {
        headers["content-type"] = ACTIVITY_JSON;
        response = await ask();
      }
      const { location } = response.headers;
      if (location === undefined || !REDIRECTS[method].includes(response.status)) return { url: url.href, ...response };
      const next = requestUrlOf(location, url);
      if (next.origin !== url.origin) delete headers.authorization;
      url = next;
    }
    throw new FetchError("too-many-redirects", iri, `it redirects more than ${this.#settings.maxRedirects} times.`);
  }

  #headersFor(method: TransportRequest["method"], { headers: given = {} }: RequestOptions): Record<string, string> {
    const headers: Record<string, string> = { accept: ACCEPT_ACTIVITY };
    if (method === "POST") headers["content-type"] = LD_JSON;
    // In a page, the header would need the permission of every server.
    if (!("document" in globalThis)) headers["user-agent"] = this.#options.userAgent ?? "fedloom";
    for (const [name, value] of Object.entries(given)) headers[name.toLowerCase()] = value;
    return headers;
  }

  async #sign({ body, ...message }: Message, signer: Signer, spec: SignatureSpec): Promise<Record<string, string>> {
    if (body !== undefined && !this.#digests.has(body)) this.#digests.set(body, digestBody(body));
    const digest = body && (await this.#digests.get(body));
    return signMessage({ ...message, digest }, { ...signer, spec, created: this.#settings.now() });
  }

  /**
   * Sends under one signature specification, and after a 401 under the other. Cavage goes first, because servers
   * that lack RFC 9421 answer that with 400 or 500, which cannot be told from other faults.
   */
  async #sendSigned(
    host: string,
    send: (spec: SignatureSpec) => Promise<TransportResponse>,
  ): Promise<TransportResponse> {
    const prefersRfc9421 = this.#rfc9421Hosts.get(host) ?? false;
    const first = await send(prefersRfc9421 ? "rfc9421" : "cavage");
    if (first.status !== 401) return first;
    const second = await send(prefersRfc9421 ? "cavage" : "rfc9421").catch(() => first);
    // The 401 may be retried, where the second's 400 would be taken as final.
    if (second.status >= 400 && ![404, 410, 429].includes(second.status)) return first;
    if (prefersRfc9421) this.#rfc9421Hosts.delete(host);
    else if (second.status < 400) this.#rfc9421Hosts.set(host, true);
    return second;
  }
}
