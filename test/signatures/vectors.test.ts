import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { hex } from "@scure/base";
import { parse } from "fedloom";
import {
  exportPublicKey,
  ProofSigner,
  ProofVerifier,
  proofSteps,
  verifyLinkedData,
  verifyMessage,
} from "fedloom/signatures";
import { describe, expect, test } from "vitest";
import { canonicalJson } from "../../runtime/signatures/proofs/steps.js";
import { readRawMessage } from "../../runtime/signatures/saved/raw-message.js";
import { corpusFiles, corpusPath, hasCorpus } from "../support/corpus.js";

const text = (path) => readFileSync(corpusPath(path), "utf8");
const json = (path) => JSON.parse(text(path));
const messageOf = (raw, headers = {}) => {
  const message = readRawMessage(new TextEncoder().encode(raw));
  return { ...message, headers: { ...message.headers, ...headers } };
};

describe.skipIf(!hasCorpus)("published vectors", () => {
  test("the W3C's eddsa-jcs-2022 vector, step by step", async () => {
    const step = (name) => text(`vectors/w3c-eddsa/eddsa-jcs-2022/${name}`);
    const { privateKeyMultibase, publicKeyMultibase } = json("vectors/w3c-eddsa/keyPair.json");
    const document = json("vectors/w3c-eddsa/unsigned.json");
    const options = JSON.parse(step("proofConfigJCS.json"));
    const signer = new ProofSigner(privateKeyMultibase);

    const steps = await proofSteps(document, options);
    expect(steps.canonicalDocument).toBe(step("canonDocJCS.txt"));
    expect(steps.canonicalProof).toBe(step("proofCanonJCS.txt"));
    expect(hex.encode(steps.documentHash)).toBe(step("docHashJCS.txt"));
    expect(hex.encode(steps.proofHash)).toBe(step("proofHashJCS.txt"));
    expect(hex.encode(steps.hashData)).toBe(step("combinedHashJCS.txt"));
    expect(hex.encode(await signer.signBytes(steps.hashData))).toBe(step("sigHexJCS.txt"));
    expect(await signer.sign(document, options)).toEqual(JSON.parse(step("signedJCS.json")));
    expect(await exportPublicKey(privateKeyMultibase, "multibase")).toBe(publicKeyMultibase);
    const result = await new ProofVerifier((didKey) => didKey).verify(step("signedJCS.json"));
    expect(result.verifiedDocument).toEqual(document);
  });

  test("FEP-8b32's vector", async () => {
    const { secretKeyMultibase, created, verificationMethod, document, signed, actor } =
      json("vectors/fep-8b32/vector.json");
    expect(await new ProofSigner(secretKeyMultibase).sign(document, { verificationMethod, created })).toEqual(signed);
    const verifier = new ProofVerifier((id) => actor.assertionMethod.find((key) => key.id === id));
    expect((await verifier.verify(signed)).verifiedDocument).toEqual(document);
  });

  test("RFC 8785's inputs", () => {
    const names = corpusFiles("vectors/jcs/input").map((file) => basename(file));
    expect(names).toHaveLength(6);
    for (const name of names)
      expect(canonicalJson(json(`vectors/jcs/input/${name}`))).toBe(text(`vectors/jcs/output/${name}`));
  });

  test("RFC 9421's appendix B", async () => {
    const { keys, cases, transformations } = json("vectors/rfc9421/appendix-b.json");
    const options = { key: (id) => keys[id].publicPem, required: [], now: 1618884473_000 };
    expect(cases).toHaveLength(7);
    for (const { message, signatureInput, signature, signatureBase, keyId, section } of cases) {
      const { headers, ...rest } = messageOf(message);
      const unsigned = Object.entries(headers).filter(([name]) => !/^signature/i.test(name));
      const signed = { ...Object.fromEntries(unsigned), "signature-input": signatureInput, signature };
      const result = await verifyMessage({ ...rest, headers: signed }, options);
      expect(result, section).toMatchObject({ verified: true, spec: "rfc9421", keyId, signedText: signatureBase });
    }
    const results = await Promise.all(transformations.map(({ message }) => verifyMessage(messageOf(message), options)));
    expect(results.map(({ verified }) => verified)).toEqual(transformations.map(({ valid }) => valid));
  });

  test("the cavage draft's appendix C", async () => {
    const { request, publicPem, cases } = json("vectors/draft-cavage-12/appendix-c.json");
    const options = { key: publicPem, required: [], now: new Date("2014-01-05T21:31:40Z") };
    for (const { signatureHeader, signingString, section } of cases) {
      // C.3 lists two times that it did not sign.
      const signature = signatureHeader.replace("(created) (expires) ", "");
      const result = await verifyMessage(messageOf(request, { signature }), options);
      expect(result, section).toMatchObject({ verified: true, keyId: "Test", signedText: signingString });
    }
    const asPrinted = messageOf(request, { signature: cases[2].signatureHeader });
    const result = await verifyMessage(asPrinted, { ...options, maxAheadSeconds: Number.POSITIVE_INFINITY });
    expect(result).toMatchObject({ code: "bad-signature" });
  });

  test("a request from Mastodon, and the signature in its body", async () => {
    const { headers, body } = json("vectors/mastodon-2.5-request/http-signature.json");
    const { publicKey: key } = json("vectors/mastodon-2.5-request/public-key.json");
    const wire = JSON.stringify(body).replace(/[<>&]/g, (sign) => `\\u00${sign.charCodeAt(0).toString(16)}`);
    const request = { method: "POST", url: "/accounts/ronan/inbox", headers, body: wire };
    expect(await verifyMessage(request, { key, now: new Date(headers.date) })).toMatchObject({ verified: true });
    const { verifiedDocument } = await verifyLinkedData(wire, { key, throwOnFailure: true });
    expect(verifiedDocument.object).toMatchObject({ content: body.object.content, sensitive: false });
  });

  test("the eight RsaSignature2017 payloads", async () => {
    const pairs = json("vectors/rsa-signature-2017.json");
    expect(pairs).toHaveLength(8);
    for (const { document, keyId, keyDocument } of pairs) {
      const result = await verifyLinkedData(text(document), { key: json(keyDocument).publicKey });
      expect(result, document).toMatchObject({ verified: true, keyId });
      const { id, type } = json(document);
      expect(parse(result.verifiedDocument), document).toMatchObject({ id, type });
    }
  });
});
