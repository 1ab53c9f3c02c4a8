import { signLinkedData, verifyLinkedData } from "fedloom/signatures";
import { expect, test } from "vitest";
import { activity, actor, keyId, rsa } from "./fixtures.js";

const AS = "https://www.w3.org/ns/activitystreams";
const note = { ...activity.object, summary: "Spoiler", url: activity.object.id };
const create = { ...activity, "@context": AS, object: note };
const sign = (document, options = {}) => signLinkedData(document, { key: rsa.privateKey, keyId, ...options });
const verify = (document, options = {}) => verifyLinkedData(document, { key: rsa.publicKey, ...options });
const signed = await sign(create);
const { summary, ...unwarned } = note;

test("a document verifies, and comes back without its signature", async () => {
  const result = await verify(JSON.stringify(signed));
  expect(result).toEqual({
    verified: true,
    keyId,
    verifiedDocument: { ...create, "@context": expect.arrayContaining([AS]) },
  });
});

test("a change to the data or to an option fails, and shows the statements", async () => {
  const changed = await verify({ ...signed, object: unwarned });
  expect(changed).toMatchObject({
    code: "bad-signature",
    signedText: expect.stringContaining(`<${AS}#content> "Grüße 🌱"`),
  });
  for (const option of [{ created: "2001-01-01T00:00:00Z" }, { creator: `${keyId}2` }, { nonce: "1" }]) {
    expect(await verify({ ...signed, signature: { ...signed.signature, ...option } })).toMatchObject({
      code: "bad-signature",
    });
  }
  expect(await verify(create)).toMatchObject({ code: "missing-signature" });
  expect(await verify(signed, { key: () => null })).toMatchObject({ code: "unknown-key" });
});

test.each([
  ["an undeclared member", { object: { ...note, sensitive: true, quoteUrl: "https://other.example/1" } }],
  ["a relative IRI", { to: "Public" }],
  ["a member that the context hides", { "@context": [AS, { name: null }], name: "unsigned" }],
  [
    "swapped names",
    {
      "@context": [AS, { content: "as:summary", summary: "as:content" }],
      object: { ...note, content: summary, summary: note.content },
    },
  ],
  ["a statement moved to another mention", { object: { ...unwarned, url: { id: note.id, summary } } }],
  ["a statement moved under an undeclared name", { object: unwarned, hidden: { id: note.id, summary } }],
  ["a statement moved under a relative IRI", { object: unwarned, to: { id: "x", tag: { id: note.id, summary } } }],
])("%s does not change what is handed on", async (_name, changes) => {
  expect(await verify({ ...signed, ...changes })).toEqual(await verify(signed));
});

test.each([
  ["@graph", { "@context": AS, "@graph": [create], signature: signed.signature }],
  ["@included", { ...signed, object: note.id, "@included": [note] }],
  [
    "@reverse",
    {
      "@context": AS,
      ...note,
      "@reverse": { object: { id: create.id, type: "Create", actor } },
      signature: signed.signature,
    },
  ],
  ["an alias of @included", { ...signed, "@context": [AS, { also: "@included" }], object: note.id, also: [note] }],
  [
    "an alias of @graph",
    { "@context": [AS, { all: "@graph" }], all: [create, { id: actor, name: "x" }], signature: signed.signature },
  ],
  ["a reverse term", { ...signed, "@context": [AS, { of: { "@reverse": "as:object" } }], of: { id: actor } }],
  ["a labelled blank node", { ...signed, tag: { id: "_:a" } }],
])("%s is refused", async (_name, document) => {
  expect(await verify(document)).toMatchObject({ code: "unsupported-signature" });
});

test("a language tag cannot hold statements", async () => {
  const content = { "@value": "x", "@language": "en .\n<a:b> <a:c> <a:d>" };
  expect(await verify({ ...signed, content })).toMatchObject({ code: "malformed-signature" });
});

test("expiry is enforced under any spelling", async () => {
  const brief = await sign(create, { expires: "2030-01-01T00:00:00Z" });
  const later = { now: new Date("2031-01-01T00:00:00Z") };
  expect(await verify(brief, { now: 0 })).toMatchObject({ verified: true });
  expect(await verify(brief, later)).toMatchObject({ code: "expired-signature" });
  const { expires, ...signature } = brief.signature;
  signature["sec:expiration"] = { "@value": expires, "@type": "xsd:dateTime" };
  expect(await verify({ ...brief, signature }, later)).toMatchObject({ code: "unsupported-signature" });
});

test("a context is used only if it is pinned", async () => {
  const url = "https://garden.example/context";
  const contexts = { [url]: { litres: "https://garden.example/ns#litres" } };
  const water = { ...create, "@context": [AS, url], litres: 2 };
  await expect(sign(water)).rejects.toMatchObject({ code: "invalid-document" });
  const document = await sign(water, { contexts });
  expect((await verify(document, { contexts })).verifiedDocument["https://garden.example/ns#litres"]).toBe(2);
  expect(await verify(document)).toMatchObject({
    code: "unsupported-signature",
    message: expect.stringContaining(url),
  });
});

test("the work of canonicalising is bounded, and ordinary repetition is within the bound", async () => {
  const tree = (depth) => (depth === 0 ? { name: "leaf" } : { tag: Array.from({ length: 4 }, () => tree(depth - 1)) });
  for (const tag of [Array(5000).fill(actor), Array(50).fill({ "@context": AS }), tree(4)]) {
    expect(await verify({ ...signed, tag })).toMatchObject({ code: "unsupported-signature" });
  }
  const focalPoint = { "@id": "http://joinmastodon.org/ns#focalPoint", "@container": "@list" };
  const attachment = Array(4).fill({ type: "Image", focalPoint: [0, 0] });
  expect(await verify(await sign({ ...create, "@context": [AS, { focalPoint }], attachment }))).toMatchObject({
    verified: true,
  });
});

test("a small document that would grow vast is refused before it does", async () => {
  const names = Array.from({ length: 3000 }, (_, index) => `n${index}`);
  const long = `x:${"y".repeat(20_000)}`;
  const documents = {
    "a long subject": { tag: { id: long, name: names } },
    "a long property": { [long]: names },
    "a long prefix": { "@context": [AS, { p: `${long}/` }], tag: names.map((name) => `p:${name}`) },
    "a long graph name": { "https://w3id.org/security#proof": { "@graph": { id: long, "@graph": { name: names } } } },
  };
  for (const [what, members] of Object.entries(documents)) {
    const failure = { code: "unsupported-signature", message: expect.stringContaining("too long") };
    expect(await verify({ ...signed, ...members }), what).toMatchObject(failure);
  }
  expect(await verify(signed, { maxValues: 5 })).toMatchObject({ code: "unsupported-signature" });
});

test("nothing is canonicalised for a key that is not found", async () => {
  const result = await verify({ ...signed, "@graph": [] }, { key: () => undefined });
  expect([result.code, result.signedText]).toEqual(["unknown-key", undefined]);
});
