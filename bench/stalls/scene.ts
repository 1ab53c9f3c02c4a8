import { type Account, type ActorOptions, createActor, type SideEffectActor } from "fedloom/pub";
import { exportPublicKey, generateKeyPair, type KeyPair, signRequest } from "fedloom/signatures";
import { RecordingTransport } from "fedloom/testing";
import { type Cast, DIMENSIONS, MANNERS } from "./dimensions.js";

const TYPE: string = "application/activity+json";
const CONTEXTS: readonly string[] = [
  "https://www.w3.org/ns/activitystreams",
  "https://w3id.org/security/v1",
  "https://w3id.org/security/multikey/v1",
];

const [rsa, ed25519]: [KeyPair, KeyPair] = await Promise.all([generateKeyPair("rsa"), generateKeyPair("ed25519")]);
const publicKeyMultibase: string = await exportPublicKey(ed25519.publicKey, "multibase");

function actorAt(id: string): Response {
  const publicKey = { id: `${id}#key`, owner: id, publicKeyPem: rsa.publicKey };
  const assertionMethod = { id: `${id}#proofs`, type: "Multikey", controller: id, publicKeyMultibase };
  const actor = { "@context": CONTEXTS, id, type: "Person", inbox: `${id}/inbox`, publicKey, assertionMethod };
  return Response.json(actor, { headers: { "content-type": TYPE } });
}

/** A server in memory with one account, and the requests of any actor at `https://stranger.example/NAME`. */
export class Scene {
  readonly server: SideEffectActor;
  readonly account: Account & { readonly token: string };
  /** What the server has passed to `onError`. */
  readonly errors: readonly unknown[];
  #serial = 0;

  constructor(server: SideEffectActor, account: Scene["account"], errors: readonly unknown[]) {
    this.server = server;
    this.account = account;
    this.errors = errors;
  }

  cast(name = "stranger"): Cast {
    return { actor: `https://stranger.example/${name}`, account: this.account.id, serial: String(++this.#serial) };
  }

  sign(request: Request, { actor }: Cast): Promise<Request> {
    return signRequest(request, { key: rsa.privateKey, keyId: `${actor}#key` });
  }

  post(json: object, url: string = this.account.inbox, headers: Record<string, string> = {}): Request {
    return new Request(url, {
      method: "POST",
      headers: { "content-type": TYPE, ...headers },
      body: JSON.stringify(json),
    });
  }

  get(url: string): Request {
    return new Request(url, { headers: { accept: TYPE } });
  }

  /** A post to the account's inbox, grown in one of `DIMENSIONS`, in one of `MANNERS`. */
  async grown(dimension: string, size: number, manner: string): Promise<Request> {
    const cast = this.cast();
    const request = this.post(MANNERS[manner]?.(DIMENSIONS[dimension]?.(cast, size) ?? {}, cast) ?? {});
    return manner === "signed" ? this.sign(request, cast) : request;
  }
}

export async function openScene(
  options: Partial<ActorOptions> = {},
  create: typeof createActor = createActor,
): Promise<Scene> {
  const [transport, errors] = [new RecordingTransport(), [] as unknown[]];
  transport.serve("https://stranger.example", ({ url }) =>
    /^\/\w+$/.test(new URL(url).pathname) ? actorAt(url) : undefined,
  );
  const origin = "https://home.example";
  const server = await create({
    ...options,
    origin,
    database: ":memory:",
    transport,
    onError: (error) => errors.push(error),
  });
  server.inbox.otherwise(() => {});
  const keys = [{ id: `${origin}/users/ada#key`, type: "rsa", privateKey: rsa.privateKey } as const];
  return new Scene(server, await server.accounts.add({ name: "ada", keys }), errors);
}
