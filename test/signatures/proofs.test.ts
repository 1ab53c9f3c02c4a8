import { base58 } from "@scure/base";
import { Note } from "fedloom";
import { generateKeyPair, ProofSigner, ProofVerifier, proofSteps, signLinkedData } from "fedloom/signatures";
import { expect, test } from "vitest";
import { activity, ed25519, keyId, rsa } from "./fixtures.js";

const signer = new ProofSigner(ed25519.privateKey);
const verifier = new ProofVerifier(ed25519.publicKey);
const options = { verificationMethod: keyId };
const secured = await signer.sign(activity, options);
const witness = { ...(await generateKeyPair()), keyId: "https://witness.example/key" };
const both = new ProofVerifier((id) => ({ [keyId]: ed25519.publicKey, [witness.keyId]: witness.publicKey })[id]);
const outcome = async (document, checks = {}, by = verifier) => (await by.verify(document, checks)).code ?? "verified";
const countersign = (document, more = {}) =>
  new ProofSigner(witness.privateKey).sign(document, { verificationMethod: witness.keyId, ...more });

test("a document verifies as JSON, text or bytes, in any order of members", async () => {
  const text = JSON.stringify(Object.fromEntries(Object.entries(secured).reverse()), null, 2);
  for (const input of [secured, text, Buffer.from(text), await new Response(text).arrayBuffer()]) {
    expect(await verifier.verify(input)).toEqual({
      verified: true,
      keyId,
      verifiedDocument: activity,
      proofs: [secured.proof],
    });
  }
  expect(await signer.createProof(activity, { ...options, created: secured.proof.created })).toEqual(secured.proof);
});

test.each([
  ["no proof", activity, "missing-signature"],
  ["text that is no JSON", "{", "malformed-signature"],
  ["an array", [secured], "malformed-signature"],
  ["a proof that is a link", { ...activity, proof: "https://sender.example/proof" }, "malformed-signature"],
  ["a lone surrogate", { ...secured, name: "\ud800" }, "malformed-signature"],
  [
    "endless nesting",
    { ...secured, deep: JSON.parse("[".repeat(100_000) + "]".repeat(100_000)) },
    "malformed-signature",
  ],
  ["a short value", { ...secured, proof: { ...secured.proof, proofValue: "z111" } }, "malformed-signature"],
  [
    "another suite",
    { ...secured, proof: { ...secured.proof, cryptosuite: "eddsa-rdfc-2022" } },
    "unsupported-signature",
  ],
  ["a heap of proofs", { ...secured, proof: Array(9).fill(secured.proof) }, "unsupported-signature"],
  ["an added __proto__", JSON.stringify(secured).replace("{", '{"__proto__":{"a":1},'), "bad-signature"],
  [
    "a context put first",
    { ...secured, "@context": [{ content: "summary" }, ...activity["@context"]] },
    "bad-signature",
  ],
])("%s is a result with a code", async (_name, document, code) => {
  expect(await outcome(document)).toBe(code);
  await expect(verifier.verify(document, { throwOnFailure: true })).rejects.toMatchObject({ code });
});

test("purpose, domain, challenge and expiry are enforced", async () => {
  const intent = { proofPurpose: "authentication", domain: "receiver.example", challenge: "42" };
  const login = await signer.sign(activity, { ...options, ...intent, expires: new Date("2030-01-01T00:00:00Z") });
  const now = new Date("2029-12-31T23:59:59Z");
  expect(await outcome(login, { ...intent, now })).toBe("verified");
  for (const name of Object.keys(intent)) {
    expect(await outcome(login, { ...intent, now, [name]: "other" }), name).toBe("wrong-purpose");
  }
  expect(await outcome(login, { now })).toBe("wrong-purpose");
  expect(await outcome(login, { ...intent, now: new Date("2030-01-01T00:00:01Z") })).toBe("expired-signature");
});

test("several proofs on one document are each verified", async () => {
  const twice = await countersign(secured);
  expect((await both.verify(twice, { requireAll: true })).proofs).toEqual(twice.proof);
  expect(await new ProofVerifier(witness.publicKey).verify(twice)).toMatchObject({ keyId: witness.keyId });
  expect(await outcome(twice, { requireAll: true })).toBe("bad-signature");
  const [first, second] = twice.proof;
  expect(await outcome({ ...twice, proof: [{ ...first, nonce: "1" }, second] }, {}, both)).toBe("bad-signature");
  const stranger = { ...first, verificationMethod: "https://stranger.example/key" };
  expect((await both.verify({ ...twice, proof: [stranger, second] })).proofs).toEqual([second]);
});

test("a proof in a chain covers the one before it", async () => {
  const chain = await countersign(await signer.sign(activity, { ...options, id: "urn:first" }), {
    previousProof: "urn:first",
  });
  const [first, second] = chain.proof;
  const byWitness = new ProofVerifier(witness.publicKey);
  expect((await both.verify(chain)).proofs).toHaveLength(2);
  expect(await outcome({ ...chain, proof: [{ ...first, nonce: "1" }, second] }, {}, byWitness)).toBe("bad-signature");
  expect(await outcome({ ...chain, proof: second }, {}, byWitness)).toBe("malformed-signature");
});

test("an embedded object keeps its own proof, with or without its own context", async () => {
  const note = await signer.sign({ "@context": activity["@context"], ...activity.object }, options);
  const { verifiedDocument } = await both.verify(await countersign({ ...activity, object: note }));
  expect(await outcome(verifiedDocument.object)).toBe("verified");
  const { "@context": context, ...embedded } = note;
  expect(await outcome(embedded)).toBe("verified");
  const bare = { ...embedded, proof: { ...note.proof, "@context": undefined } };
  expect([await outcome(bare), await outcome(bare, { context })]).toEqual(["bad-signature", "verified"]);
});

test("signing declares the context, and a proof without one is tried with the document's", async () => {
  const undeclared = { ...activity, "@context": activity["@context"][0] };
  expect((await signer.sign(undeclared, options))["@context"]).toEqual(activity["@context"]);
  expect(await signer.sign({ plain: 1 }, options)).not.toHaveProperty("@context");
  const { "@context": _, ...proof } = secured.proof;
  expect(await outcome({ ...secured, proof })).toBe("verified");
  const { hashData } = await proofSteps(activity, proof);
  const proofValue = `z${base58.encode(await signer.signBytes(hashData))}`;
  expect(await outcome({ ...secured, proof: { ...proof, proofValue } })).toBe("verified");
});

test("what is added after signing is not handed on", async () => {
  const forwarded = await signLinkedData(secured, { key: rsa.privateKey, keyId });
  const extended = { ...forwarded, "@context": [...activity["@context"], { content: "as:summary" }] };
  expect((await verifier.verify(extended)).verifiedDocument).toEqual(activity);
});

test("what cannot be signed is an error", async () => {
  for (const document of [Note.create({ content: "typed" }), [], { number: Number.NaN }]) {
    await expect(signer.sign(document, options)).rejects.toMatchObject({ code: "invalid-document" });
  }
  for (const wrong of [{}, { ...options, created: "yesterday" }, { ...options, expires: new Date(Number.NaN) }]) {
    await expect(signer.sign(activity, wrong)).rejects.toMatchObject({ code: "invalid-option" });
  }
});
