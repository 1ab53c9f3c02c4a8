import type * as NodeCrypto from "node:crypto";
import type { Bytes } from "../bytes.js";
import { writeDer } from "../keys/der.js";
import type { KeyMaterial } from "../keys/material.js";
import { type KeyOperations, PSS_SALT_BYTES, type Scheme } from "./schemes.js";

const HASHES: Readonly<Record<Scheme, string | null>> = {
  "rsa-v1_5-sha256": "sha256",
  "rsa-v1_5-sha512": "sha512",
  "rsa-pss-sha512": "sha512",
  "ecdsa-p256-sha256": "sha256",
  ed25519: null,
};

/** Signs and verifies with Node's own module. WebCrypto's trip to another thread would cost more than the work. */
export function nodeOperations(node: typeof NodeCrypto, material: KeyMaterial): KeyOperations {
  const der = writeDer(material) as Buffer;
  const key =
    material.type === "public"
      ? node.createPublicKey({ key: der, format: "der", type: "spki" })
      : node.createPrivateKey({ key: der, format: "der", type: "pkcs8" });

  function keyFor(scheme: Scheme): NodeCrypto.KeyObject | NodeCrypto.SignKeyObjectInput {
    if (scheme === "rsa-pss-sha512")
      return { key, padding: node.constants.RSA_PKCS1_PSS_PADDING, saltLength: PSS_SALT_BYTES };
    return scheme === "ecdsa-p256-sha256" ? { key, dsaEncoding: "ieee-p1363" } : key;
  }

  return {
    sign(scheme: Scheme, data: Bytes): Bytes | Promise<Bytes> {
      const input = keyFor(scheme);
      if (material.algorithm !== "rsa") return node.sign(HASHES[scheme], data, input) as Bytes;
      // Making an RSA signature is slow enough to deserve the thread pool: a fan-out then uses every core.
      return new Promise((resolve, reject) => {
        node.sign(HASHES[scheme], data, input, (error, bytes) => (error ? reject(error) : resolve(bytes as Bytes)));
      });
    },
    verify(scheme: Scheme, data: Bytes, signature: Bytes): boolean {
      try {
        return node.verify(HASHES[scheme], data, keyFor(scheme), signature);
      } catch {
        return false;
      }
    },
  };
}
