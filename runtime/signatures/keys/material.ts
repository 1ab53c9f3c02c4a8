import { FedloomError } from "../../model/errors.js";
import type { Bytes } from "../bytes.js";

/** The kinds of key. Proofs need `ed25519`; `RsaSignature2017`, and HTTP signatures for most servers, need `rsa`. */
export type KeyAlgorithm = "rsa" | "ed25519" | "p256";

/** A key that {@link importKey} has read and checked. It holds no secret that a log could show. */
export interface Key {
  readonly algorithm: KeyAlgorithm;
  readonly type: "public" | "private";
}

// The next two stand in for the DOM's types, which a Node project does not have.

/** A JSON Web Key. It can be assigned to and from the platform's `JsonWebKey`. */
export type Jwk = {
  [Member in
    | "kty"
    | "crv"
    | "alg"
    | "kid"
    | "use"
    | "x"
    | "y"
    | "n"
    | "e"
    | "d"
    | "p"
    | "q"
    | "dp"
    | "dq"
    | "qi"]?: string;
} & { ext?: boolean; key_ops?: string[] };

/** A `CryptoKey` of WebCrypto. */
export interface WebCryptoKey {
  readonly type: string;
  readonly algorithm: { readonly name: string };
  readonly extractable: boolean;
}

/** A key without its envelope: what every format is read into and written from. */
export interface KeyMaterial extends Key {
  /** PKCS#1 for RSA, 32 bytes for Ed25519, and for P-256 a point or a SEC1 private key. */
  readonly bytes: Bytes;
  /** The key's own description restricts it to RSA-PSS. */
  readonly pss?: boolean;
}

export const ALGORITHM_NAMES: Readonly<Record<KeyAlgorithm, string>> = {
  rsa: "RSA",
  ed25519: "Ed25519",
  p256: "P-256",
};

/** The error for a key that cannot be used. The reason must not quote the key, which may be a secret. */
export function invalidKey(reason: string): FedloomError {
  return new FedloomError("invalid-key", `The key cannot be read: ${reason}.`);
}

export function unsupportedKey(reason: string): FedloomError {
  return new FedloomError("unsupported-key", `The key cannot be used: ${reason}.`);
}

export function otherAlgorithm(): FedloomError {
  return unsupportedKey("it is not an RSA, Ed25519 or P-256 signing key");
}

export function wrongKeyType(message: string): FedloomError {
  return new FedloomError("wrong-key-type", message);
}
