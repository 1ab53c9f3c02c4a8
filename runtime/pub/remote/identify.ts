import type { RemoteActor } from "../../client/actors.js";
import { FetchError } from "../../client/errors.js";
import type { FindKeyOptions, RemoteKey } from "../../client/keys.js";
import { type KeyInput, type VerifiedMessage, verifyMessage } from "../../signatures/index.js";
import { sha256 } from "../accounts/book.js";
import type { Incoming } from "../http/delegate.js";
import { PlainPosted } from "../http/plain-post.js";
import type { Credentials } from "../options.js";
import { Refusal, type RefusalCode } from "../refusal.js";
import type { Server } from "../server.js";

/** The actor behind a request, with its document if finding its key brought that along. */
export interface Caller {
  readonly id: string;
  readonly document?: RemoteActor | undefined;
  /** What its HTTP signature covers, if that is how it was identified. */
  readonly signature?: RequestSignature | undefined;
}

/** An HTTP signature that holds. */
interface RequestSignature {
  /** The headers and components that it covers. */
  readonly components: readonly string[];
  /** When it was made, in milliseconds. */
  readonly time: number | undefined;
}

/** Finds keys for one verification, and remembers which was tried last, or why there was none. */
export class KeyFinder {
  readonly #server: Server;
  readonly #options: FindKeyOptions;
  readonly #isFit: (key: RemoteKey) => boolean;
  key: RemoteKey | undefined;
  failure: FetchError | undefined;

  constructor(server: Server, options: FindKeyOptions, isFit: (key: RemoteKey) => boolean = () => true) {
    this.#server = server;
    this.#options = options;
    this.#isFit = isFit;
  }

  /** The cached key and, if that fails, the one that may have replaced it. */
  async *find(keyId: string): AsyncGenerator<KeyInput> {
    try {
      for (const refresh of [false, true]) {
        const key = await this.#server.client.findKey(keyId, { ...this.#options, refresh });
        if (key === this.key || !this.#isFit(key)) return;
        this.key = key;
        yield key.key;
      }
    } catch (error) {
      if (!(error instanceof FetchError)) throw error;
      if (this.key === undefined || error.transient) this.failure = error;
    }
  }
}

export function unauthorized(code: RefusalCode, message: string, scheme: "Bearer" | "Signature"): Refusal {
  return new Refusal(401, code, message, { "www-authenticate": scheme });
}

/** The answer when a key's server fails for the moment. Some senders never repeat a request that got a 401. */
export function keyUnreachable(): Refusal {
  return new Refusal(503, "key-unreachable", "The signer's key cannot be fetched now.", { "retry-after": "60" });
}

async function byToken({ database }: Server, token: string): Promise<Caller> {
  const record = await database.findActorByToken(await sha256(token));
  if (record === undefined) throw unauthorized("invalid-token", "The bearer token is not valid.", "Bearer");
  return { id: record.id };
}

/** The signed time is in the signed text under either specification: as `created`, or else as the `Date` header. */
function signatureOf({ components, signedText }: VerifiedMessage): RequestSignature {
  const [, created] = /^(?:\(created\): |"@signature-params": .*;created=)(\d+)/m.exec(signedText) ?? [];
  if (created !== undefined) return { components, time: Number(created) * 1000 };
  const [, date = ""] = /^date: (.*)/m.exec(signedText) ?? [];
  return { components, time: Date.parse(date) || undefined };
}

async function bySignature(server: Server, incoming: Asking, options: FindKeyOptions): Promise<Caller | undefined> {
  const { method, url, headers } = PlainPosted.headOf(incoming);
  const keys = new KeyFinder(server, options);
  const result = await verifyMessage(
    { method, url, headers, body: incoming.body },
    { key: (keyId) => keys.find(keyId), origin: server.origin, now: server.clock.now() },
  );
  if (result.verified)
    return keys.key && { id: keys.key.owner.id, document: keys.key.owner, signature: signatureOf(result) };
  if (result.code === "missing-signature") return undefined;
  const { failure } = keys;
  if (failure?.transient) throw keyUnreachable();
  if (failure?.code === "gone") throw unauthorized("key-gone", `The key ${result.keyId} is gone.`, "Signature");
  // What a fetch found is left out, or a stranger could probe other servers through this one.
  throw unauthorized(result.code, failure ? `${result.message} (${failure.code})` : result.message, "Signature");
}

type Asking = Incoming<unknown> & { readonly body?: Uint8Array };

/** Who makes a request: `undefined` if it has no credentials, and a `Refusal` if they are bad. */
export async function identify(
  server: Server,
  incoming: Asking,
  purpose: Credentials<unknown>["purpose"],
  options: FindKeyOptions = {},
): Promise<Caller | undefined> {
  const standard = async (): Promise<Caller | undefined> => {
    const authorization = purpose === "inbox" ? null : incoming.request.headers.get("authorization");
    const [, token] = /^bearer +(\S+)$/i.exec(authorization ?? "") ?? [];
    if (token !== undefined) return byToken(server, token);
    return purpose === "outbox" ? undefined : bySignature(server, incoming, options);
  };
  const { authenticate } = server.options;
  if (authenticate === undefined) return standard();
  let found: Caller | undefined;
  const { request, body } = incoming;
  const id = await authenticate({ request, body, purpose, data: server.data }, async () => {
    found = await standard();
    return found?.id;
  });
  if (id === undefined) return undefined;
  return id === found?.id ? found : { id };
}

export async function isShutOut({ options, data }: Server, actor: string): Promise<boolean> {
  return (await options.isBlocked?.(actor, data)) ?? false;
}

export async function checkNotShutOut(server: Server, actor: string): Promise<void> {
  if (await isShutOut(server, actor)) throw new Refusal(403, "blocked", `${actor} is blocked on this server.`);
}
