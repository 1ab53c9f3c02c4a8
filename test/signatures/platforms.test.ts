import * as nodeCrypto from "node:crypto";
import { etc, Point, verifyAsync } from "@noble/ed25519";
import fc from "fast-check";
import * as onNode from "fedloom/signatures";
import { afterEach, expect, test, vi } from "vitest";
import { isWeakPoint, portableOperations, strictly } from "../../runtime/signatures/crypto/ed25519.js";
import { nodeOperations } from "../../runtime/signatures/crypto/node.js";
import { importWebOperations } from "../../runtime/signatures/crypto/web.js";
import { activity, ed25519, keyId, p256, post, rsa, signed, withHeaders } from "./fixtures.js";

const { n: ORDER, p: FIELD } = Point.CURVE();
const encode = (number) => Buffer.from(number.toString(16).padStart(64, "0"), "hex").reverse();
const decode = (bytes) => BigInt(`0x${Buffer.from(bytes).reverse().toString("hex")}`);
const scalar = fc.bigInt(1n, ORDER - 1n);
const check = (property, numRuns) => fc.assert(property, { seed: 8032, numRuns });

// Multiplying any point by the group's order leaves its small component; that of y = 3 has order eight.
const generic = Point.fromBytes(encode(3n));
const small = generic.multiplyUnsafe(ORDER - 1n).add(generic);
const torsion = Array.from({ length: 8 }, (_, times) => small.multiplyUnsafe(BigInt(times)));

async function implementations(type, bytes) {
  const material = { algorithm: "ed25519", type, bytes };
  return [nodeOperations(nodeCrypto, material), await importWebOperations(material), portableOperations(bytes)].map(
    strictly,
  );
}

async function verdicts(key, data, signature) {
  return Promise.all((await implementations("public", key)).map((each) => each.verify("ed25519", data, signature)));
}

/** A signature made by hand, whose key and commitment may each have a component of small order. */
function craft(secret, nonce, data, { inKey = 0, inCommitment = 0 } = {}) {
  const key = Point.BASE.multiply(secret).add(torsion[inKey]).toBytes();
  const commitment = Point.BASE.multiplyUnsafe(nonce).add(torsion[inCommitment]).toBytes();
  const challenge = decode(nodeCrypto.hash("sha512", etc.concatBytes(commitment, key, data), "buffer"));
  const response = (nonce + challenge * secret) % ORDER;
  return { key, commitment, response, signature: Buffer.concat([commitment, encode(response)]) };
}

afterEach(() => vi.restoreAllMocks());

test("native and portable Ed25519 make the same signatures", () =>
  check(
    fc.asyncProperty(fc.uint8Array({ minLength: 32, maxLength: 32 }), fc.uint8Array(), async (seed, data) => {
      const made = await Promise.all(
        (await implementations("private", seed)).map((each) => each.sign("ed25519", data)),
      );
      expect(new Set(made.map(etc.bytesToHex)).size).toBe(1);
    }),
    15,
  ));

test("they all refuse a response past the order, a small commitment and a cofactored forgery", () =>
  check(
    fc.asyncProperty(
      scalar,
      scalar,
      fc.uint8Array(),
      fc.integer({ min: 1, max: 7 }),
      async (secret, nonce, data, part) => {
        const { key, commitment, response, signature } = craft(secret, nonce, data);
        expect(await verdicts(key, data, signature)).toEqual([true, true, true]);
        const cofactored = craft(secret, nonce, data, { inCommitment: part }).signature;
        expect(await verifyAsync(cofactored, data, key, { zip215: false })).toBe(true);
        const unreduced = Buffer.concat([commitment, encode(response + ORDER)]);
        for (const odd of [cofactored, unreduced, craft(secret, 0n, data).signature, signature.subarray(1)]) {
          expect(await verdicts(key, data, odd)).toEqual([false, false, false]);
        }
      },
    ),
    8,
  ));

test("they agree under keys of mixed order, where some signatures hold and some do not", async () => {
  const seen = new Set();
  await check(
    fc.asyncProperty(scalar, scalar, fc.constantFrom(2, 4, 6), async (secret, nonce, inKey) => {
      const data = Uint8Array.of(1);
      const { key, signature } = craft(secret, nonce, data, { inKey });
      const all = await verdicts(key, data, signature);
      expect(new Set(all).size).toBe(1);
      seen.add(all[0]);
    }),
    20,
  );
  expect(seen.size).toBe(2);
});

test("every small point and every non-canonical encoding is weak", () => {
  expect(new Set(torsion.map((point) => point.toHex())).size).toBe(8);
  const unreduced = Array.from({ length: 19 }, (_, excess) => encode(FIELD + BigInt(excess)));
  expect([...torsion.map((point) => point.toBytes()), ...unreduced, encode(2n ** 255n + 1n)].every(isWeakPoint)).toBe(
    true,
  );
  expect(isWeakPoint(Point.BASE.toBytes())).toBe(false);
});

/** The package as a browser loads it. */
function withoutNodeCrypto() {
  vi.resetModules();
  vi.spyOn(process, "getBuiltinModule").mockReturnValue(undefined);
  return import("fedloom/signatures");
}

test("WebCrypto alone verifies what Node signs, and the reverse", async () => {
  const onWeb = await withoutNodeCrypto();
  const verify = vi.spyOn(crypto.subtle, "verify");
  for (const [pair, algorithm] of [[rsa], [rsa, "rsa-pss-sha512"], [ed25519], [p256]]) {
    const options = { key: pair.privateKey, keyId, spec: "rfc9421", algorithm };
    expect(await onWeb.verifyMessage(await signed(post, options), { key: pair.publicKey })).toMatchObject({
      verified: true,
    });
    const message = withHeaders(post, await onWeb.signMessage(post, options));
    expect(await onNode.verifyMessage(message, { key: pair.publicKey })).toMatchObject({ verified: true });
  }
  expect(verify).toHaveBeenCalledTimes(4);
});

test("a platform with no Ed25519 of its own makes the same proof", async () => {
  const portable = await withoutNodeCrypto();
  vi.spyOn(crypto.subtle, "importKey").mockRejectedValue(new DOMException("Unknown algorithm", "NotSupportedError"));
  const options = { verificationMethod: keyId, created: new Date(0) };
  const secured = await new portable.ProofSigner(ed25519.privateKey).sign(activity, options);
  expect(await new portable.ProofVerifier(ed25519.publicKey).verify(secured)).toMatchObject({ verified: true });
  expect(secured).toEqual(await new onNode.ProofSigner(ed25519.privateKey).sign(activity, options));
});
