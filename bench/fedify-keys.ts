import { createPrivateKey } from "node:crypto";
import type { VerifyProofOptions } from "@fedify/fedify";
import { CryptographicKey, Multikey } from "@fedify/vocab";
import { importSpki, preloadedContexts } from "@fedify/vocab-runtime";
import type { KeyPair } from "fedloom/signatures";

export interface FedifyKeys {
  readonly id: URL;
  readonly privateKey: CryptoKey;
  readonly options: VerifyProofOptions;
}

/** Gives Fedify its own bundled contexts, and refuses to fetch anything. */
export async function offlineLoader(
  url: string,
): Promise<{ contextUrl: null; documentUrl: string; document: unknown }> {
  const document = preloadedContexts[url];
  if (document === undefined) throw new Error(`Fedify tried to fetch ${url}.`);
  return { contextUrl: null, documentUrl: url, document };
}

/** A pair of keys as Fedify's functions take it: the private key, and options in which the public key is cached. */
export async function fedifyKeys({ privateKey, publicKey }: KeyPair, keyId: string): Promise<FedifyKeys> {
  const id = new URL(keyId);
  const owner = new URL(id.pathname, id);
  const key = await importSpki(publicKey);
  const cached =
    key.algorithm.name === "Ed25519"
      ? new Multikey({ id, controller: owner, publicKey: key })
      : new CryptographicKey({ id, owner, publicKey: key });
  const der = new Uint8Array(createPrivateKey(privateKey).export({ format: "der", type: "pkcs8" }));
  return {
    id,
    privateKey: await crypto.subtle.importKey("pkcs8", der, key.algorithm, true, ["sign"]),
    options: {
      documentLoader: offlineLoader,
      contextLoader: offlineLoader,
      keyCache: { get: async () => cached, set: async () => {} },
    },
  };
}
