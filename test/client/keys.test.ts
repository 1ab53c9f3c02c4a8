import { expect, test } from "vitest";
import { activity, mockNetwork, person, status } from "./support.js";

const ann = "https://a.test/ann";
const keyId = `${ann}#main`;
const key = (id: string, owner: string, publicKeyPem = "one") => ({ id, owner, publicKeyPem });
const annWith = (publicKey: unknown) => person(ann, { publicKey });

test("a key is fetched once for any number of callers, until it expires", async () => {
  const { client, requests, clock } = mockNetwork({ [ann]: annWith(key(keyId, ann)) });
  const found = await Promise.all(Array.from({ length: 20 }, () => client.findKey(keyId)));
  expect(found[0]).toMatchObject({ id: keyId, key: "one", purposes: ["publicKey"], owner: { id: ann } });
  expect(await client.fetchActor(ann)).toBe(found[19].owner);
  expect(requests).toHaveLength(1);
  clock.now += 3_600_000;
  await client.findKey(keyId);
  client.forget(ann);
  await client.findKey(keyId);
  expect(requests).toHaveLength(3);
});

test("one caller's cancellation does not fail another", async () => {
  const { client } = mockNetwork({ [ann]: annWith(key(keyId, ann)) });
  const results = await Promise.allSettled([
    client.findKey(keyId, { signal: AbortSignal.abort() }),
    client.findKey(keyId),
  ]);
  expect(results.map((result) => result.status)).toEqual(["rejected", "fulfilled"]);
});

test("any of several keys is found, with its purpose", async () => {
  const multikey = { id: `${ann}#ed`, type: "Multikey", controller: ann, publicKeyMultibase: "z6Mk" };
  const publicKey = [key(`${ann}#old`, ann), key(keyId, ann, "two")];
  const { client } = mockNetwork({ [ann]: person(ann, { publicKey, assertionMethod: [multikey] }) });
  expect(await client.findKey(keyId)).toMatchObject({ key: "two" });
  expect(await client.findKey(multikey.id)).toMatchObject({ key: "z6Mk", purposes: ["assertionMethod"] });
});

const ownUrl = `${ann}/main-key`;

test.each([
  ["a key", key(ownUrl, ann), ownUrl],
  ["a stub of the actor", { id: ann, type: "Person", publicKey: key(ownUrl, ann) }, key(ownUrl, ann)],
])("a keyId that serves %s", async (_, document, listed) => {
  const { client } = mockNetwork({ [ownUrl]: document, [ann]: annWith(listed) });
  expect(await client.findKey(ownUrl)).toMatchObject({ key: "one", owner: { inbox: `${ann}/inbox` } });
});

test.each([
  ["on another origin", "https://e.test/key", (id) => key(id, ann)],
  ["in another actor", "https://e.test/eve#key", (id) => person("https://e.test/eve", { publicKey: key(id, ann) })],
  ["in an upload that poses as the owner", "https://a.test/upload#key", (id) => annWith(key(id, ann))],
  ["that names nobody", "https://e.test/key", (id) => ({ id, publicKeyPem: "one" })],
])("a key %s is refused unless its owner lists it", async (_, id, document) => {
  const { client } = mockNetwork({ [id.split("#")[0]]: document(id), [ann]: annWith(key(keyId, ann)) });
  await expect(client.findKey(id)).rejects.toMatchObject({ code: "unconfirmed-key" });
  expect((await client.findKey(keyId)).owner.id).toBe(ann);
});

test("listing somebody else's key does not make it yours", async () => {
  const eve = "https://e.test/eve";
  const { client } = mockNetwork({
    [eve]: person(eve, { publicKey: key(keyId, eve, "eve's") }),
    [ann]: annWith(key(keyId, ann)),
  });
  await client.fetchActor(eve);
  expect(await client.findKey(keyId)).toMatchObject({ key: "one", owner: { id: ann } });
});

test("a revoked key is refused", async () => {
  const { client } = mockNetwork({ [ann]: annWith({ ...key(keyId, ann), revoked: "2029-01-01T00:00:00Z" }) });
  await expect(client.findKey(keyId)).rejects.toMatchObject({ code: "key-not-found" });
});

test("a rotated key is refetched at once, and then at a limited rate", async () => {
  let served = 0;
  const { client, clock } = mockNetwork({ [ann]: () => activity(annWith(key(keyId, ann, `v${++served}`))) });
  await client.findKey(keyId);
  const [rotated, alongside] = await Promise.all([1, 2].map(() => client.findKey(keyId, { refresh: true })));
  expect([rotated.key, alongside.key]).toEqual(["v2", "v2"]);
  expect(await client.findKey(keyId, { refresh: true })).toBe(rotated);
  clock.now += 60_000;
  expect((await client.findKey(keyId, { refresh: true })).key).toBe("v3");
});

test("a new key id is found past the cache, and made-up ones cost no more fetches", async () => {
  const { client, routes, requests } = mockNetwork({ [ann]: annWith(key(keyId, ann)) });
  await client.findKey(keyId);
  routes[ann] = annWith(key(`${ann}#next`, ann, "two"));
  expect((await client.findKey(`${ann}#next`)).key).toBe("two");
  for (const id of [keyId, `${ann}#x`])
    await expect(client.findKey(id)).rejects.toMatchObject({ code: "key-not-found" });
  expect(requests).toHaveLength(2);
});

test("the key of a deleted actor is still there for those who ask", async () => {
  const { client, routes, clock } = mockNetwork({
    [ann]: annWith(key(keyId, ann)),
    "https://a.test/bob": () => status(410),
  });
  await client.findKey(keyId);
  routes[ann] = () => status(410);
  clock.now += 86_400_000;
  await expect(client.findKey(keyId)).rejects.toMatchObject({ code: "gone" });
  expect((await client.findKey(keyId, { allowGone: true })).key).toBe("one");
  await expect(client.findKey("https://a.test/bob#main", { allowGone: true })).rejects.toMatchObject({ code: "gone" });
});

test("an object without an inbox is no actor", async () => {
  const { client } = mockNetwork({ [ann]: { id: ann, type: "Note" } });
  await expect(client.fetchActor(ann)).rejects.toMatchObject({ code: "not-an-actor" });
});

test.each([
  ["the actor's id", ann],
  ["an empty fragment", `${ann}#`],
  ["capitals and the default port", "https://A.TEST:443/ann#main"],
  ["escapes", "https://a.test/%61nn#m%61in"],
  ["a final slash", `${ann}/#main`],
  ["a page that redirects to the actor", "https://www.a.test/@ann#main"],
])("a key may be named by %s", async (_, spelling) => {
  const document = annWith([{ ...key(`${ann}#old`, ann, "old"), revoked: "2029-01-01T00:00:00Z" }, key(keyId, ann)]);
  const { client } = mockNetwork({
    [ann]: document,
    [`${ann}/`]: document,
    "https://www.a.test/@ann": () => status(301, { location: ann }),
  });
  expect(await client.findKey(spelling)).toMatchObject({ id: keyId, key: "one", owner: { id: ann } });
});

test("a key that has its own document is found by the actor's id, and by another URL of that document", async () => {
  const { client } = mockNetwork({
    [ann]: annWith(ownUrl),
    [ownUrl]: key(ownUrl, ann),
    [`${ownUrl}?v=2`]: key(ownUrl, ann),
  });
  for (const spelling of [ann, `${ownUrl}?v=2`]) expect(await client.findKey(spelling)).toMatchObject({ id: ownUrl });
});

test("a loose spelling cannot put other material under somebody's key id", async () => {
  const [eve, upload] = ["https://e.test/eve", "https://a.test/upload"];
  const { client } = mockNetwork({
    [ann]: annWith(ownUrl),
    [ownUrl]: key(ownUrl, ann),
    [eve]: person(eve, { publicKey: key(ownUrl, ann, "forged") }),
    [upload]: annWith(key(ownUrl, ann, "forged")),
  });
  await expect(client.findKey(eve)).rejects.toMatchObject({ code: "key-not-found" });
  expect((await client.findKey(upload)).key).toBe("one");
});
