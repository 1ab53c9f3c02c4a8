import { createPrivateKey, createPublicKey, generateKeyPairSync } from "node:crypto";
import { inspect } from "node:util";
import {
  exportPrivateKey,
  exportPublicKey,
  generateKeyPair,
  importKey,
  ProofSigner,
  ProofVerifier,
  verifyMessage,
} from "fedloom/signatures";
import { describe, expect, test } from "vitest";
import { loadKey } from "../../runtime/signatures/keys/load.js";
import { readMultikey, writeMultikey } from "../../runtime/signatures/keys/multibase.js";
import { activity, ed25519, keyId, p256, post, rsa, signed } from "./fixtures.js";

const pem = (key, type) => key.export({ format: "pem", type });

describe.each(Object.entries({ rsa, ed25519, p256 }))("a %s key", (algorithm, { privateKey, publicKey }) => {
  test("is written as OpenSSL writes it", async () => {
    expect(privateKey).toBe(pem(createPrivateKey(privateKey), "pkcs8"));
    expect(publicKey).toBe(pem(createPublicKey(privateKey), "spki"));
    expect(await exportPrivateKey(privateKey, "jwk")).toEqual(createPrivateKey(privateKey).export({ format: "jwk" }));
    expect(await importKey(privateKey)).toEqual({ algorithm, type: "private" });
  });

  test.each(["pem", "jwk", "multibase"])("signs and verifies after a trip through %s", async (format) => {
    const message = await signed(post, { key: await exportPrivateKey(privateKey, format) });
    const key = await exportPublicKey(privateKey, format);
    expect(await verifyMessage(message, { key })).toMatchObject({ verified: true });
    expect(await exportPublicKey(key, "jwk")).toEqual(createPublicKey(publicKey).export({ format: "jwk" }));
  });

  test("is read from a did:key, a Multikey and the text of a JWK", async () => {
    const multibase = await exportPublicKey(publicKey, "multibase");
    const jwk = await exportPublicKey(publicKey, "jwk");
    expect(await exportPublicKey(publicKey, "did")).toBe(`did:key:${multibase}`);
    for (const key of [`did:key:${multibase}#${multibase}`, { publicKeyMultibase: multibase }, JSON.stringify(jwk)]) {
      expect(await exportPublicKey(key, "jwk")).toEqual(jwk);
    }
  });
});

test("a key too long for base58 is written in base64url", () => {
  const key = { algorithm: "rsa", type: "private", bytes: new Uint8Array(2350).fill(7) };
  const text = writeMultikey(key, key.bytes);
  expect([text[0], readMultikey(text)]).toEqual(["u", key]);
});

test("PKCS#1, SEC1 and untidy PEM are read", async () => {
  const pkcs1 = pem(createPublicKey(rsa.publicKey), "pkcs1");
  expect(await exportPublicKey(rsa.publicKey, "pkcs1")).toBe(pkcs1);
  expect(await exportPrivateKey(rsa.privateKey, "pkcs1")).toBe(pem(createPrivateKey(rsa.privateKey), "pkcs1"));
  for (const text of [
    pkcs1,
    Buffer.from(pkcs1),
    Buffer.from(`\uFEFF${pkcs1}`, "utf16le"),
    pkcs1.replaceAll("RSA ", ""),
    pem(createPrivateKey(rsa.privateKey), "pkcs1"),
    `\uFEFF\r\n\r\n${rsa.publicKey.replaceAll("\n", "\r\n")}\r\n`,
    rsa.publicKey.replaceAll("\n", " "),
    rsa.publicKey.replaceAll("\n", "\\n"),
  ]) {
    expect(await exportPublicKey(text)).toBe(rsa.publicKey);
  }
  const parameters = "-----BEGIN EC PARAMETERS-----\nBggqhkjOPQMBBw==\n-----END EC PARAMETERS-----\n";
  expect(await exportPublicKey(parameters + pem(createPrivateKey(p256.privateKey), "sec1"))).toBe(p256.publicKey);
});

test.each([
  [{ name: "Ed25519" }, "ed25519"],
  [{ name: "ECDSA", namedCurve: "P-256" }, "ecdsa-p256-sha256"],
  [{ name: "RSA-PSS", hash: "SHA-512", modulusLength: 1536, publicExponent: Uint8Array.of(1, 0, 1) }, "rsa-pss-sha512"],
])("a CryptoKey for %o signs without being extractable", async (algorithm, name) => {
  const { privateKey, publicKey } = await crypto.subtle.generateKey(algorithm, false, ["sign", "verify"]);
  const message = await signed(post, { key: privateKey, spec: "rfc9421" });
  expect(message.headers["signature-input"]).toContain(`alg="${name}"`);
  expect(await verifyMessage(message, { key: publicKey })).toMatchObject({ verified: true });
  await expect(exportPrivateKey(privateKey)).rejects.toMatchObject({ code: "unsupported-key" });
});

test("a key of the wrong kind is an error that says so", async () => {
  const sign = (key) => new ProofSigner(key).sign(activity, { verificationMethod: keyId });
  const wrong = (message) => ({ code: "wrong-key-type", message: expect.stringContaining(message) });
  await expect(sign(ed25519.publicKey)).rejects.toMatchObject(wrong("this is a public key"));
  await expect(sign(rsa.privateKey)).rejects.toMatchObject(wrong("An Ed25519 key is needed, but this key is RSA"));
  await expect(new ProofVerifier(rsa.publicKey).verify(await sign(ed25519.privateKey))).rejects.toMatchObject(
    wrong("RSA"),
  );
  await expect(signed(post, { key: rsa.publicKey })).rejects.toMatchObject(wrong("public key"));
  await expect(signed(post, { algorithm: "ed25519" })).rejects.toMatchObject(wrong("RSA key cannot sign"));
  await expect(exportPrivateKey(rsa.publicKey)).rejects.toMatchObject(wrong("public key"));
  await expect(generateKeyPair("dsa")).rejects.toMatchObject({ code: "invalid-option" });
});

test("what is not a usable key is refused, and not quoted", async () => {
  const encrypted = { format: "pem", type: "pkcs8", cipher: "aes-128-cbc", passphrase: "secret" };
  const secret = await exportPrivateKey(ed25519.privateKey, "multibase");
  for (const [key, code] of [
    ["", "invalid-key"],
    [undefined, "invalid-key"],
    [createPrivateKey(ed25519.privateKey).export({ format: "der", type: "pkcs8" }), "invalid-key"],
    [{ hello: "world" }, "invalid-key"],
    [`${secret}0`, "invalid-key"],
    [`did:key:${secret}`, "invalid-key"],
    [`{"kty":"OKP","d":"${secret}"`, "invalid-key"],
    [rsa.privateKey.slice(0, 500), "invalid-key"],
    [rsa.privateKey.split("\n").toSpliced(5, 1).join("\n"), "invalid-key"],
    [{ kty: "oct", k: "AAAA" }, "unsupported-key"],
    [{ kty: "OKP", crv: "Ed25519", x: `AQ${"A".repeat(41)}` }, "unsupported-key"],
    [createPrivateKey(ed25519.privateKey).export(encrypted), "unsupported-key"],
    [pem(generateKeyPairSync("x25519").publicKey, "spki"), "unsupported-key"],
    [pem(generateKeyPairSync("rsa", { modulusLength: 512 }).publicKey, "spki"), "unsupported-key"],
  ]) {
    const error = await importKey(key).catch((thrown) => thrown);
    expect(error.code, String(key)).toBe(code);
    expect(inspect(error)).not.toContain(secret.slice(5, 15));
  }
});

test("a key is parsed once, and an edited JWK again", async () => {
  expect(await loadKey(rsa.publicKey)).toBe(await loadKey(await importKey(rsa.publicKey)));
  const jwk = await exportPublicKey(ed25519.publicKey, "jwk");
  expect(await loadKey(jwk)).toBe(await loadKey({ ...jwk }));
  const other = await generateKeyPair();
  Object.assign(jwk, await exportPublicKey(other.publicKey, "jwk"));
  expect(await exportPublicKey(jwk)).toBe(other.publicKey);
});
