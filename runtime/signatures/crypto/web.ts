import type { Bytes } from "../bytes.js";
import { envelopeOf, writeDer } from "../keys/der.js";
import { type Key, type KeyAlgorithm, type KeyMaterial, otherAlgorithm } from "../keys/material.js";
import { type KeyOperations, PSS_SALT_BYTES, SCHEMES, type Scheme } from "./schemes.js";

interface WebAlgorithm {
  readonly name: string;
  readonly hash?: string;
  readonly namedCurve?: string;
  readonly saltLength?: number;
}

/** The parameters of each scheme, for importing and for signing alike. */
const ALGORITHMS: Readonly<Record<Scheme, WebAlgorithm>> = {
  "rsa-v1_5-sha256": { name: "RSASSA-PKCS1-v1_5", hash: "SHA-256" },
  "rsa-v1_5-sha512": { name: "RSASSA-PKCS1-v1_5", hash: "SHA-512" },
  "rsa-pss-sha512": { name: "RSA-PSS", hash: "SHA-512", saltLength: PSS_SALT_BYTES },
  "ecdsa-p256-sha256": { name: "ECDSA", hash: "SHA-256", namedCurve: "P-256" },
  ed25519: { name: "Ed25519" },
};

export function webAlgorithmOf(algorithm: KeyAlgorithm): WebAlgorithm {
  return ALGORITHMS[SCHEMES[algorithm][0] as Scheme];
}

export function usageOf(type: Key["type"]): KeyUsage {
  return type === "public" ? "verify" : "sign";
}

/** The one scheme that a `CryptoKey` can serve, which was fixed when it was made. */
export function schemeOfWebKey(key: CryptoKey): [KeyAlgorithm, Scheme] {
  const { name, hash, namedCurve } = key.algorithm as Partial<RsaHashedKeyAlgorithm & EcKeyAlgorithm>;
  for (const algorithm of Object.keys(SCHEMES) as KeyAlgorithm[]) {
    const scheme = SCHEMES[algorithm].find((candidate) => {
      const wanted = ALGORITHMS[candidate];
      if (wanted.name !== name) return false;
      if (algorithm === "rsa") return key.extractable || wanted.hash === hash?.name;
      return algorithm === "ed25519" || wanted.namedCurve === namedCurve;
    });
    if (scheme !== undefined) return [algorithm, scheme];
  }
  throw otherAlgorithm();
}

export function importWebKey(material: KeyMaterial, scheme?: Scheme): Promise<CryptoKey> {
  const algorithm = scheme === undefined ? webAlgorithmOf(material.algorithm) : ALGORITHMS[scheme];
  return crypto.subtle.importKey(envelopeOf(material), writeDer(material), algorithm, true, [usageOf(material.type)]);
}

export function webOperations(keyFor: (scheme: Scheme) => Promise<CryptoKey>): KeyOperations {
  return {
    async sign(scheme: Scheme, data: Bytes): Promise<Bytes> {
      return new Uint8Array(await crypto.subtle.sign(ALGORITHMS[scheme], await keyFor(scheme), data));
    },
    async verify(scheme: Scheme, data: Bytes, signature: Bytes): Promise<boolean> {
      return crypto.subtle.verify(ALGORITHMS[scheme], await keyFor(scheme), signature, data).catch(() => false);
    },
  };
}

/** Rejects when the key is damaged, or when this platform's WebCrypto lacks its algorithm. */
export async function importWebOperations(material: KeyMaterial): Promise<KeyOperations> {
  const keys: Partial<Record<Scheme, Promise<CryptoKey>>> = {};
  function keyFor(scheme: Scheme): Promise<CryptoKey> {
    keys[scheme] ??= importWebKey(material, scheme);
    return keys[scheme];
  }
  await keyFor(SCHEMES[material.algorithm][0] as Scheme);
  return webOperations(keyFor);
}
