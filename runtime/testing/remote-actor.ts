import { Activity, Create, Person } from "../../generated/activitystreams/index.js";
import { CryptographicKey } from "../../generated/security/index.js";
import { formatHandle, type Handle, parseHandle } from "../client/handle.js";
import { ACTIVITY_JSON } from "../client/media-type.js";
import { FedloomError } from "../model/errors.js";
import type { Registry } from "../model/registry.js";
import type { Resource } from "../model/value.js";
import type { Account } from "../pub/accounts/account.js";
import { type Clock, systemClock } from "../pub/clock.js";
import type { Handlers } from "../pub/http/delegate.js";
import { generateKeyPair, type KeyPair, type SignatureSpec, signRequest } from "../signatures/index.js";
import { registry } from "../stock.js";
import type { RecordingTransport } from "./transport.js";

/** What `createRemoteActor` takes. */
export interface RemoteActorOptions {
  /** The transport of the server under test, on which the actor's documents and inbox are served. */
  readonly transport: RecordingTransport;
  /** The clock of the server under test, which dates the signatures. Default: the system's. */
  readonly clock?: Clock | undefined;
  /** Default: `alice@remote.example`. */
  readonly handle?: string | undefined;
  /** Its actor document, of which the id, the inbox and the key are filled in. Default: a bare `Person`. */
  readonly profile?: Resource | undefined;
  /** The vocabularies that `received` is read with. Default: the bundled ones. */
  readonly registry?: Registry | undefined;
  /** Default: `cavage`. */
  readonly spec?: SignatureSpec | undefined;
}

/** An actor on a server that exists only in a `RecordingTransport`. It accepts every delivery, and acts on none. */
export class FakeRemoteActor {
  readonly id: string;
  /** `name@host`. */
  readonly handle: string;
  readonly inbox: string;
  /** The activities that were delivered to its inbox, oldest first. */
  readonly received: Resource[] = [];
  readonly #options: RemoteActorOptions;
  readonly #registry: Registry;
  readonly #keys: KeyPair;
  readonly #documents: Map<string, Resource> = new Map();

  /** @internal */
  constructor(handle: Handle, keys: KeyPair, options: RemoteActorOptions) {
    const id = `https://${handle.host}/users/${encodeURIComponent(handle.name)}`;
    this.id = id;
    this.handle = formatHandle(handle);
    this.inbox = `${id}/inbox`;
    this.#options = options;
    this.#registry = options.registry ?? registry;
    this.#keys = keys;
    const publicKey = [CryptographicKey.create({ id: `${id}#key`, owner: id, publicKeyPem: keys.publicKey })];
    const { profile = Person.create() } = options;
    this.publish({ preferredUsername: handle.name, ...profile, id, inbox: this.inbox, publicKey });
    options.transport.serve(id, (request) => this.#answer(request));
  }

  /** Serves a value at its id, and returns it. One without an id gets a new one. */
  publish<Value extends Resource>(value: Value): Value & { readonly id: string } {
    const published = { ...value, id: value.id ?? `${this.id}/objects/${crypto.randomUUID()}` };
    this.#documents.set(published.id, published);
    return published;
  }

  /**
   * Signs an activity and posts it to an account's inbox, or to an inbox URL. Ids and authors that it lacks are filled
   * in, as are those of what a `Create` embeds. A refusal is in `response`, and is not thrown.
   */
  async send<Value extends Resource>(
    server: Pick<Handlers, "fetch">,
    to: Account | string,
    value: Value,
  ): Promise<{ readonly activity: Value & { readonly id: string }; readonly response: Response }> {
    if (!Activity.is(value)) {
      throw new FedloomError("not-an-activity", `An inbox takes activities: wrap the ${value.type} in a Create.`);
    }
    const own = (item: string | Resource): string | Resource =>
      typeof item === "string" ? item : this.publish({ attributedTo: [this.id], ...item });
    const created = Create.is(value) && value.object && { object: value.object.map(own) };
    const activity = this.publish({ actor: [this.id], ...value, ...created });
    const request = new Request(typeof to === "string" ? to : to.inbox, {
      method: "POST",
      headers: { "content-type": ACTIVITY_JSON },
      body: JSON.stringify(this.#registry.serialize(activity)),
    });
    return { activity, response: await server.fetch(await this.sign(request)) };
  }

  /** Makes a signed GET, to see what the server shows to this actor. */
  async get(server: Pick<Handlers, "fetch">, url: string): Promise<Response> {
    return server.fetch(await this.sign(new Request(url, { headers: { accept: ACTIVITY_JSON } })));
  }

  /** Signs any request with this actor's key. */
  sign(request: Request): Promise<Request> {
    const { clock = systemClock, spec } = this.#options;
    return signRequest(request, { key: this.#keys.privateKey, keyId: `${this.id}#key`, spec, created: clock.now() });
  }

  async #answer(request: Request): Promise<Response | undefined> {
    const url = new URL(request.url);
    url.hash = "";
    if (request.method === "POST") {
      if (url.href !== this.inbox) return undefined;
      this.received.push(this.#registry.parse(await request.text()));
      return new Response(null, { status: 202 });
    }
    const subject = `acct:${this.handle}`;
    if (url.pathname === "/.well-known/webfinger" && url.searchParams.get("resource") === subject) {
      const links = [{ rel: "self", type: ACTIVITY_JSON, href: this.id }];
      return Response.json({ subject, links }, { headers: { "content-type": "application/jrd+json" } });
    }
    const document = this.#documents.get(url.href);
    return (
      document && Response.json(this.#registry.serialize(document), { headers: { "content-type": ACTIVITY_JSON } })
    );
  }
}

/** Makes an actor of another server, with a key of its own, that the server under test can look up and deliver to. */
export async function createRemoteActor(options: RemoteActorOptions): Promise<FakeRemoteActor> {
  const handle = parseHandle(options.handle ?? "alice@remote.example");
  if (handle === undefined) throw new FedloomError("invalid-handle", `"${options.handle}" is not like name@host.`);
  return new FakeRemoteActor(handle, await generateKeyPair("rsa"), options);
}
