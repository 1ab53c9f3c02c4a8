import { Application } from "fedloom";
import { createActor } from "fedloom/pub";
import { exportPublicKey, generateKeyPair, ProofSigner, signRequest } from "fedloom/signatures";
import { openSqlite } from "fedloom/sqlite";
import { FakeClock, RecordingTransport } from "fedloom/testing";
import { expect, onTestFinished } from "vitest";

export const AS = "https://www.w3.org/ns/activitystreams";
export const PUBLIC = `${AS}#Public`;
export const TYPE = "application/activity+json";
export const HOME = "https://home.example";

// RSA keys are slow to make, and a key is told by its id: all share one pair, and a forger has the other.
export const [rsa, otherRsa, ed25519] = await Promise.all(
  ["rsa", "rsa", "ed25519"].map((kind) => generateKeyPair(kind)),
);
const multikey = await exportPublicKey(ed25519.publicKey, "multibase");

export const keysOf = (id) => [
  { id: `${id}#main-key`, type: "rsa", privateKey: rsa.privateKey },
  { id: `${id}#ed25519-key`, type: "ed25519", privateKey: ed25519.privateKey },
];

export const served = (json, status = 200) =>
  Response.json({ "@context": AS, ...json }, { status, headers: { "content-type": TYPE } });

export async function expectRefusal(answer, status, code) {
  const response = await answer;
  expect({ status: response.status, code: (await response.json().catch(() => ({}))).code }).toEqual({ status, code });
}

/** A server with the accounts alice and bob, among remote actors that speak raw JSON. No socket is opened. */
export async function createWorld({ database: given, create = createActor, ...options } = {}) {
  const clock = new FakeClock();
  const transport = new RecordingTransport();
  const database = given ?? (await openSqlite(":memory:"));
  const errors = [];
  const onError = (error) => errors.push(error);
  const server = await create({ origin: HOME, database, transport, clock, onError, ...options });
  onTestFinished(async () => {
    await server.stop();
    if (!given) await database.close();
    expect(errors).toEqual([]);
  });
  const instance = { id: `${HOME}/actor`, inbox: `${HOME}/actor/inbox` };
  await server.accounts.ensure({
    name: "home.example",
    profile: Application.create(instance),
    keys: keysOf(instance.id),
  });

  const documents = new Map();
  const origins = new Set();
  const deliveries = [];
  let serial = 0;

  async function answer(request) {
    const document = documents.get(request.url);
    if (typeof document === "function") return document(request);
    if (request.method === "GET") return document && served(document);
    const body = await request.text();
    deliveries.push({ inbox: request.url, body, json: JSON.parse(body), headers: request.headers });
    return new Response(null, { status: 202 });
  }

  const read = async (request) => {
    const response = await server.fetch(request);
    return { status: response.status, headers: response.headers, json: await response.json() };
  };
  const get = (url, headers = {}) => read(new Request(url, { headers: { accept: TYPE, ...headers } }));

  /** The ids on all pages of a collection. */
  async function idsAt(url, reader = get) {
    const ids = [];
    for (let next = (await reader(url)).json.first; next; ) {
      const { json } = await reader(next);
      ids.push(...(json.orderedItems ?? []).map((item) => item.id ?? item));
      next = json.next;
    }
    return ids;
  }

  async function account(name, profile) {
    const made = await server.accounts.add({ name, profile, keys: keysOf(profile?.id ?? `${HOME}/users/${name}`) });
    const authorization = `Bearer ${made.token}`;
    const post = (json, outbox = made.outbox) => {
      const body = JSON.stringify({ "@context": AS, ...json });
      return server.fetch(
        new Request(outbox, { method: "POST", headers: { authorization, "content-type": TYPE }, body }),
      );
    };
    const getOwn = (url) => get(url, { authorization });
    /** Posts, and gives the activity as it is then served. */
    const publish = async (json) => {
      const response = await post(json);
      expect(response.status, await response.text()).toBe(201);
      return (await getOwn(response.headers.get("location"))).json;
    };
    const note = async (json) => (await publish({ type: "Note", content: "Hello", to: PUBLIC, ...json })).object;
    return { ...made, post, publish, note, get: getOwn };
  }

  function remote(name, { host = `${name}.example`, ...profile } = {}) {
    const origin = `https://${host}`;
    const id = `${origin}/${name}`;
    const keyId = `${id}#key`;
    const document = {
      "@context": [AS, "https://w3id.org/security/v1", "https://w3id.org/security/multikey/v1"],
      ...{ id, type: "Person", preferredUsername: name, inbox: `${id}/inbox`, followers: `${id}/followers` },
      publicKey: { id: keyId, owner: id, publicKeyPem: rsa.publicKey },
      assertionMethod: [{ id: `${id}#proofs`, type: "Multikey", controller: id, publicKeyMultibase: multikey }],
      ...profile,
    };
    documents.set(id, document);
    if (!origins.has(origin)) transport.serve(origin, answer);
    origins.add(origin);
    const sign = (request, signing) =>
      signRequest(request, { key: rsa.privateKey, keyId, created: clock.now(), ...signing });
    const newId = () => `${origin}/things/${++serial}`;
    const activity = (type, object, json) => ({ "@context": AS, id: newId(), type, actor: id, object, ...json });
    const note = (json) => ({ id: newId(), type: "Note", attributedTo: id, content: "Hi", to: [PUBLIC], ...json });
    const request = (to, json, { headers, ...signing } = {}) => {
      const body = typeof json === "string" || json instanceof Uint8Array ? json : JSON.stringify(json);
      return sign(
        new Request(to.inbox ?? to, { method: "POST", headers: { "content-type": TYPE, ...headers }, body }),
        signing,
      );
    };
    const post = async (to, json, signing) => server.fetch(await request(to, json, signing));
    /** Posts an activity that must be acknowledged, and gives it. */
    const send = async (to, ...parts) => {
      const json = typeof parts[0] === "string" ? activity(...parts) : parts[0];
      const response = await post(to, json);
      expect(response.status, await response.text()).toBe(202);
      return json;
    };
    const create = (json) => {
      const object = note(json);
      return activity("Create", object, { to: object.to, cc: object.cc });
    };
    return {
      ...{ ...document, document, keyId, newId, activity, note, create, sign, request, post, send },
      prove: (json) => new ProofSigner(ed25519.privateKey).sign(json, { verificationMethod: `${id}#proofs` }),
      get: async (url) => read(await sign(new Request(url, { headers: { accept: TYPE } }))),
    };
  }

  /** What has been delivered since the last call, once the queue is empty. */
  async function delivered() {
    await server.drain();
    return deliveries.splice(0);
  }

  async function items(owner, name) {
    const ids = [];
    for await (const id of server.items(owner, name)) ids.push(id);
    return ids;
  }

  /** Makes an account follow a remote actor. */
  async function follow(local, actor) {
    const { id } = await local.publish({ type: "Follow", object: actor.id });
    await actor.send(local, "Accept", id);
    await delivered();
  }

  const parts = { server, database, clock, transport, documents, errors, shared: `${HOME}/inbox` };
  const helpers = { account, remote, get, idsAt, items, delivered, follow };
  return { ...parts, ...helpers, alice: await account("alice"), bob: await account("bob"), carol: remote("carol") };
}
