import { once } from "node:events";
import { createServer } from "node:http";
import { createFederation, generateCryptoKeyPair, MemoryKvStore } from "@fedify/fedify";
import { Accept, Activity, Application, Object as ASObject, Endpoints, Follow, isActor, Person } from "@fedify/vocab";
import { getRequestListener } from "@hono/node-server";
import { onTestFinished, vi } from "vitest";

const PERSON = "peer";
const INSTANCE = "instance";

let keyPairs: Promise<CryptoKeyPair[][]> | undefined;
let runningPeers = 0;
const realFetch = globalThis.fetch;

/** RSA keys are slow to make, so all the peers of one test file have the same ones. */
async function keysOf(identifier: string) {
  const rsa = {
    name: "RSASSA-PKCS1-v1_5",
    hash: "SHA-256",
    modulusLength: 2048,
    publicExponent: Uint8Array.of(1, 0, 1),
  };
  const make = () =>
    Promise.all([crypto.subtle.generateKey(rsa, true, ["sign", "verify"]), generateCryptoKeyPair("Ed25519")]);
  keyPairs ??= Promise.all([make(), make()]);
  return (await keyPairs)[[PERSON, INSTANCE].indexOf(identifier)] ?? [];
}

/**
 * With private addresses allowed, Fedify makes every request through the global `fetch`. This one stays on loopback,
 * and speaks plain HTTP there, since Fedify looks up a handle only over HTTPS.
 */
async function loopbackFetch(input, init) {
  const request = new Request(input, init);
  const url = new URL(request.url);
  if (url.hostname !== "127.0.0.1") throw new TypeError(`A test tried to fetch ${url.href}, which is not on loopback.`);
  url.protocol = "http:";
  return realFetch(url.href === request.url ? request : new Request(url, request), { redirect: "manual" });
}

/**
 * A live Fedify server on loopback, until the running test ends. It has the person `@peer`, who accepts follows, and an
 * instance actor that signs the shared inbox's fetches. Activities are the classes of `@fedify/vocab`.
 */
export async function startFedifyPeer({ firstKnock = "rfc9421" } = {}) {
  const server = createServer().listen(0, "127.0.0.1");
  runningPeers++;
  globalThis.fetch = loopbackFetch;
  onTestFinished(() => {
    server.close().closeAllConnections();
    if (--runningPeers === 0) globalThis.fetch = realFetch;
  });
  await once(server, "listening");
  const origin = `http://127.0.0.1:${server.address().port}`;

  /** What the inbox verified and parsed, in order. */
  const received: Activity[] = [];
  /** Each POST as it arrived, whether or not Fedify took it. */
  const posts: { path: string; headers: Headers; json: object; status: number }[] = [];
  const published = new Map<string, ASObject>();

  const federation = createFederation({ kv: new MemoryKvStore(), allowPrivateAddress: true, firstKnock });
  federation
    .setActorDispatcher("/users/{identifier}", async (context, identifier) => {
      const keys = await context.getActorKeyPairs(identifier);
      if (keys.length === 0) return null;
      return new (identifier === PERSON ? Person : Application)({
        id: context.getActorUri(identifier),
        preferredUsername: identifier,
        inbox: context.getInboxUri(identifier),
        endpoints: new Endpoints({ sharedInbox: context.getInboxUri() }),
        publicKey: keys[0].cryptographicKey,
        assertionMethods: keys.map((key) => key.multikey),
      });
    })
    .mapHandle((_context, name) => name)
    .setKeyPairsDispatcher((_context, identifier) => keysOf(identifier));
  federation.setObjectDispatcher(ASObject, "/objects/{id}", (context) => published.get(context.url.href) ?? null);
  federation
    .setInboxListeners("/users/{identifier}/inbox", "/inbox")
    .setSharedKeyDispatcher(() => ({ identifier: INSTANCE }))
    .on(Activity, async (context, activity) => {
      received.push(activity);
      if (!(activity instanceof Follow)) return;
      await send(await activity.getActor(context), new Accept({ id: newId(), actor: actorId, object: activity }));
    });

  async function answer(request: Request) {
    const body = request.method === "POST" ? await request.clone().json() : undefined;
    const response = await federation.fetch(request, { contextData: undefined });
    const { pathname: path } = new URL(request.url);
    if (body !== undefined) posts.push({ path, headers: request.headers, json: body, status: response.status });
    return response;
  }
  server.on("request", getRequestListener(answer, { overrideGlobalObjects: false }));

  const context = federation.createContext(new URL(origin), undefined);
  const actorId = context.getActorUri(PERSON);
  const newId = () => new URL(`/objects/${crypto.randomUUID()}`, origin);

  /** Delivers an activity from the person, and resolves once the inbox has taken it. It throws if the inbox refuses. */
  async function send(recipient, activity: Activity, { preferSharedInbox = false } = {}) {
    await context.sendActivity({ identifier: PERSON }, recipient, activity, { immediate: true, preferSharedInbox });
    return activity;
  }

  /** The object behind `@name@127.0.0.1:port` or a URL, by WebFinger and a fetch that the instance actor signs. */
  async function lookup(handleOrUrl: string | URL) {
    const documentLoader = await context.getDocumentLoader({ identifier: INSTANCE });
    // Fedify's own reader of handles takes no port.
    const target = String(handleOrUrl).replace(/^@?(?=[^/:]+@)/, "acct:");
    const found = await context.lookupObject(new URL(target), { documentLoader });
    if (found === null || (target.startsWith("acct:") && !isActor(found)))
      throw new Error(`Fedify did not find ${target}.`);
    return found;
  }

  return {
    origin,
    actorId,
    handle: `${PERSON}@${new URL(origin).host}`,
    /** Fedify's own context: pass it to getters, as in `activity.getObject(peer.context)`. */
    context,
    received,
    posts,
    newId,
    send,
    lookup,
    /** Serves an object at its id, which `newId` made. */
    publish<Value extends ASObject>(object: Value) {
      published.set(object.id.href, object);
      return object;
    },
    /** Waits until the inbox has taken `count` activities of a class, and gives all of that class. */
    waitFor(type, count = 1) {
      const arrived = () => {
        const matches = received.filter((activity) => activity instanceof type);
        if (matches.length >= count) return matches;
        const statuses = posts.map(({ json, status }) => `${json.type} ${status}`).join(", ");
        throw new Error(
          `Fedify has ${matches.length} of ${count} ${type.name}. It answered: ${statuses || "nothing"}.`,
        );
      };
      return vi.waitFor(arrived, { timeout: 60_000, interval: 20 });
    },
  };
}
