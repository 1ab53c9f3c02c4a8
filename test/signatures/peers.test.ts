import * as fedify from "@fedify/fedify/sig";
import { Create } from "@fedify/vocab";
import * as misskey from "@misskey-dev/node-http-message-signatures";
import peertube from "@peertube/http-signature";
import {
  ProofSigner,
  ProofVerifier,
  signLinkedData,
  signRequest,
  verifyLinkedData,
  verifyMessage,
  verifyRequest,
} from "fedloom/signatures";
import { describe, expect, test } from "vitest";
import { fedifyKeys } from "../../bench/fedify-keys.js";
import { activity, ed25519, keyId, post as queried, requestOf, rsa, signed } from "./fixtures.js";

// Fedify and Misskey leave the query out of (request-target), so the common ground is a URL without one.
const post = { ...queried, url: "https://receiver.example/inbox" };
const get = { method: "GET", url: "https://receiver.example/outbox", headers: {} };
const verified = { verified: true, keyId };
const forged = (document) => ({ ...document, id: `${document.id}0` });

describe("Fedify", async () => {
  const theirRsa = await fedifyKeys(rsa, keyId);
  const theirEd25519 = await fedifyKeys(ed25519, keyId);

  describe.each([
    ["cavage", "draft-cavage-http-signatures-12"],
    ["rfc9421", "rfc9421"],
  ])("under %s", (spec, theirSpec) => {
    test.each([post, get])("verifies our $method, and we verify its", async (message) => {
      const ours = await signRequest(requestOf(message), { key: rsa.privateKey, keyId, spec });
      expect((await fedify.verifyRequest(ours, theirRsa.options))?.id.href).toBe(keyId);
      const theirs = await fedify.signRequest(requestOf(message), theirRsa.privateKey, theirRsa.id, {
        spec: theirSpec,
      });
      expect(await verifyRequest(theirs, { key: rsa.publicKey })).toMatchObject({ ...verified, spec });
    });
  });

  test("a GET with a query verifies here under cavage, and there under RFC 9421", async () => {
    const page = () => new Request(`${get.url}?page=2`);
    const theirs = await fedify.signRequest(page(), theirRsa.privateKey, theirRsa.id);
    expect(await verifyRequest(theirs, { key: rsa.publicKey })).toMatchObject({ ...verified, spec: "cavage" });
    const ours = await signRequest(page(), { key: rsa.privateKey, keyId, spec: "rfc9421" });
    expect((await fedify.verifyRequest(ours, theirRsa.options))?.id.href).toBe(keyId);
  });

  test("verifies our proof on a document that did not declare one, and we verify its", async () => {
    const { privateKey, id, options } = theirEd25519;
    const undeclared = { ...activity, "@context": activity["@context"][0] };
    const ours = await new ProofSigner(ed25519.privateKey).sign(undeclared, { verificationMethod: keyId });
    expect(await fedify.verifyObject(Create, ours, options)).toBeInstanceOf(Create);
    expect(await fedify.verifyObject(Create, forged(ours), options)).toBeNull();
    const theirs = await fedify.signObject(await Create.fromJsonLd(activity, options), privateKey, id, options);
    const result = await new ProofVerifier(ed25519.publicKey).verify(await theirs.toJsonLd(options));
    expect(result).toMatchObject({ ...verified, verifiedDocument: { id: activity.id } });
  });

  test("verifies our RsaSignature2017 over a proof, and we verify its", async () => {
    const { privateKey, id, options } = theirRsa;
    const proven = await new ProofSigner(ed25519.privateKey).sign(activity, { verificationMethod: keyId });
    const ours = await signLinkedData(proven, { key: rsa.privateKey, keyId });
    expect(await fedify.verifyJsonLd(ours, options)).toBe(true);
    expect(await fedify.verifyJsonLd(forged(ours), options)).toBe(false);
    const theirs = await fedify.signJsonLd(proven, privateKey, id, options);
    const verifiedDocument = { object: activity.object };
    expect(await verifyLinkedData(theirs, { key: rsa.publicKey })).toMatchObject({ ...verified, verifiedDocument });
  });
});

describe.each([
  ["RSA", rsa],
  ["Ed25519", ed25519],
])("with an %s key", async (_name, { privateKey, publicKey }) => {
  const ours = { ...(await signed(post, { key: privateKey })), url: "/inbox", httpVersion: "1.1" };
  const { signature: _, ...unsigned } = ours.headers;
  const components = ["(request-target)", "host", "date", "digest"];

  test("@peertube/http-signature verifies ours, and we verify its", async () => {
    expect(peertube.verifySignature(peertube.parseRequest(ours, { headers: components }), publicKey)).toBe(true);
    const headers = { ...unsigned };
    const request = {
      method: "POST",
      path: ours.url,
      getHeader: (name) => headers[name.toLowerCase()],
      setHeader: (name, value) => Object.assign(headers, { [name.toLowerCase()]: value }),
    };
    peertube.signRequest(request, { key: privateKey, keyId, headers: components });
    expect(await verifyMessage({ ...post, headers }, { key: publicKey })).toMatchObject(verified);
  });

  test("Misskey's library verifies ours, and we verify its", async () => {
    expect(await misskey.verifyDigestHeader(ours, post.body, true)).toBe(true);
    expect(await misskey.verifyDraftSignature(misskey.parseRequestSignature(ours).value, publicKey)).toBe(true);
    const request = { ...post, headers: { ...unsigned } };
    await misskey.signAsDraftToRequest(request, { keyId, privateKeyPem: privateKey }, components);
    expect(await verifyMessage(request, { key: publicKey })).toMatchObject(verified);
  });
});
