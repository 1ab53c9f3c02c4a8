import type { Bytes } from "../bytes.js";
import type { KeyAlgorithm } from "../keys/material.js";

/** A way to sign, under its RFC 9421 name. The one with SHA-512 and v1.5 padding exists only in the cavage draft. */
export type Scheme = "rsa-v1_5-sha256" | "rsa-pss-sha512" | "rsa-v1_5-sha512" | "ed25519" | "ecdsa-p256-sha256";

export type HashName = "sha-256" | "sha-512";

export const SCHEMES: Readonly<Record<KeyAlgorithm, readonly Scheme[]>> = {
  rsa: ["rsa-v1_5-sha256", "rsa-pss-sha512", "rsa-v1_5-sha512"],
  ed25519: ["ed25519"],
  p256: ["ecdsa-p256-sha256"],
};

export const PSS_SALT_BYTES = 64;

/** What one platform does with one key. `verify` answers false, and never throws, for a signature of any shape. */
export interface KeyOperations {
  sign(scheme: Scheme, data: Bytes): Bytes | Promise<Bytes>;
  verify(scheme: Scheme, data: Bytes, signature: Bytes): boolean | Promise<boolean>;
}
