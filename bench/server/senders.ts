// The other servers: their actors on loopback, and the signed requests that those actors send.
import { once } from "node:events";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { generateKeyPair, type KeyPair, signRequest } from "fedloom/signatures";
import { ORIGIN } from "./fixture.js";

const ACTIVITY_JSON = "application/activity+json";
const STREAMS = "https://www.w3.org/ns/activitystreams";
const ALICE: string = `${ORIGIN}/users/alice`;
const HOSTS = 8;
const ACTORS_ON_EACH = 4;

export interface Senders {
  readonly publicKey: string;
  readonly actors: readonly string[];
  signAs(actor: string, request: Request): Promise<Request>;
  /** The bytes of new requests, each a signed `Create` from the next actor in turn. */
  requests(count: number): Promise<Buffer[]>;
  close(): void;
}

async function serveActors({ publicKey: publicKeyPem }: KeyPair): Promise<Server> {
  const server = createServer((request, response) => {
    const id = `http://${request.headers.host}${request.url}`;
    const publicKey = { id: `${id}#main-key`, owner: id, publicKeyPem };
    const context = [STREAMS, "https://w3id.org/security/v1"];
    const actor = {
      "@context": context,
      type: "Person",
      id,
      inbox: `${id}/inbox`,
      followers: `${id}/followers`,
      publicKey,
    };
    response.setHeader("content-type", ACTIVITY_JSON).end(JSON.stringify(actor));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return server;
}

/** A new public post that mentions Alice, in the shape that Mastodon sends. */
function createBy(actor: string): object {
  const id = `${actor}/statuses/${Date.now()}${Math.floor(Math.random() * 1e9)}`;
  const shared = { published: new Date().toISOString(), to: [`${STREAMS}#Public`], cc: [`${actor}/followers`, ALICE] };
  const content = `<p><a href="${ALICE}" class="u-url mention">@alice</a> ${"The beans are up, and the slugs know. ".repeat(5)}</p>`;
  const tag = [{ type: "Mention", href: ALICE, name: "@alice@home.example" }];
  const text = { sensitive: false, content, contentMap: { en: content }, attachment: [], tag };
  const object = { id, type: "Note", url: id, attributedTo: actor, ...shared, ...text };
  const context = [STREAMS, { sensitive: "as:sensitive", toot: "http://joinmastodon.org/ns#" }];
  return { "@context": context, id: `${id}/activity`, type: "Create", actor, ...shared, object };
}

/** The bytes of a request as it goes over a connection. */
export function bytesOf({ method, url, headers }: Request, body = ""): Buffer {
  const { host, pathname, search } = new URL(url);
  const fields = { host, ...Object.fromEntries(headers), "content-length": Buffer.byteLength(body) };
  const lines = Object.entries(fields).map(([name, value]) => `${name}: ${value}`);
  return Buffer.from([`${method} ${pathname}${search} HTTP/1.1`, ...lines, "", body].join("\r\n"));
}

export async function startSenders(): Promise<Senders> {
  const keys = await generateKeyPair("rsa");
  const servers = await Promise.all(Array.from({ length: HOSTS }, () => serveActors(keys)));
  const actors = servers.flatMap((server) => {
    const { port } = server.address() as AddressInfo;
    return Array.from({ length: ACTORS_ON_EACH }, (_, index) => `http://127.0.0.1:${port}/users/${index}`);
  });
  const signAs = (actor: string, request: Request): Promise<Request> =>
    signRequest(request, { key: keys.privateKey, keyId: `${actor}#main-key`, spec: "cavage" });
  async function signedCreate(_item: unknown, index: number): Promise<Buffer> {
    const actor = actors[index % actors.length] as string;
    const body = JSON.stringify(createBy(actor));
    const request = new Request(`${ALICE}/inbox`, { method: "POST", headers: { "content-type": ACTIVITY_JSON }, body });
    return bytesOf(await signAs(actor, request), body);
  }
  return {
    publicKey: keys.publicKey,
    actors,
    signAs,
    requests: (count) => Promise.all(Array.from({ length: count }, signedCreate)),
    close() {
      for (const server of servers) server.close().closeAllConnections();
    },
  };
}
