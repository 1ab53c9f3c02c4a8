import { base58, base64urlnopad } from "@scure/base";
import { type Bytes, concat, sameBytes } from "../bytes.js";
import { writeSec1 } from "./der.js";
import { invalidKey, type Key, type KeyAlgorithm, type KeyMaterial, otherAlgorithm } from "./material.js";

/** Each key's multicodec code, as the varint that precedes it. */
const PREFIXES: Readonly<Record<KeyAlgorithm, Record<Key["type"], readonly number[]>>> = {
  ed25519: { public: [0xed, 0x01], private: [0x80, 0x26] },
  rsa: { public: [0x85, 0x24], private: [0x85, 0x26] },
  p256: { public: [0x80, 0x24], private: [0x86, 0x26] },
};

/** The most that the library writes as base58, which takes quadratic time. Only a large private RSA key is longer. */
const MAX_BASE58_BYTES = 2048;

/** Decodes the two bases that Data Integrity requires; `undefined` for anything else. */
export function fromMultibase(text: string): Bytes | undefined {
  const coder = text[0] === "z" ? base58 : text[0] === "u" ? base64urlnopad : undefined;
  try {
    return coder?.decode(text.slice(1)) as Bytes | undefined;
  } catch {
    return undefined;
  }
}

export function toMultibase(bytes: Uint8Array): string {
  return bytes.length > MAX_BASE58_BYTES ? `u${base64urlnopad.encode(bytes)}` : `z${base58.encode(bytes)}`;
}

function unwrap(algorithm: KeyAlgorithm, type: Key["type"], bytes: Bytes): Bytes {
  if (type === "public" || algorithm === "rsa") return bytes;
  if (algorithm === "p256") return writeSec1(bytes);
  // Some libraries append the public key to the seed.
  return bytes.length === 64 ? bytes.subarray(0, 32) : bytes;
}

export function readMultikey(text: string): KeyMaterial {
  const bytes = fromMultibase(text);
  if (bytes === undefined) throw invalidKey("it is not PEM, a JWK, multibase text or a did:key");
  for (const algorithm of Object.keys(PREFIXES) as KeyAlgorithm[]) {
    for (const type of ["public", "private"] as const) {
      if (!sameBytes(PREFIXES[algorithm][type], bytes.subarray(0, 2))) continue;
      return { algorithm, type, bytes: unwrap(algorithm, type, bytes.subarray(2)) };
    }
  }
  throw otherAlgorithm();
}

export function readDidKey(did: string): KeyMaterial {
  const material = readMultikey(did.slice("did:key:".length).split(/[#/?]/, 1)[0] ?? "");
  if (material.type === "private") throw invalidKey("a did:key must hold a public key");
  return material;
}

export function writeMultikey({ algorithm, type }: Key, bytes: Uint8Array): string {
  return toMultibase(concat(PREFIXES[algorithm][type], bytes));
}
