import { base64urlnopad } from "@scure/base";
import { concat } from "../bytes.js";
import { usageOf, webAlgorithmOf } from "../crypto/web.js";
import { invalidOption, quote } from "../failure.js";
import { writeDer } from "./der.js";
import { publicHalf, readCryptoKey, writeJwk } from "./jwk.js";
import { type KeyInput, loadKey, loadPublicKey, materialOf, requireAlgorithm } from "./load.js";
import { type Jwk, type KeyAlgorithm, type KeyMaterial, wrongKeyType } from "./material.js";
import { writeMultikey } from "./multibase.js";
import { writePem } from "./pem.js";

/** `pem` is SPKI or PKCS#8, `pkcs1` is RSA's older PEM, `multibase` is a Multikey's value and `did` is a `did:key`. */
export type KeyFormat = "pem" | "pkcs1" | "jwk" | "multibase" | "did";

/** A JWK is an object; every other format is text. */
export type ExportedKey<Format extends KeyFormat> = Format extends "jwk" ? Jwk : string;

/** A new pair of keys as PEM text, ready to store. */
export interface KeyPair {
  /** PKCS#8. */
  readonly privateKey: string;
  /** SPKI. */
  readonly publicKey: string;
}

const RSA_SIZES: readonly number[] = [2048, 3072, 4096];

function toPem(material: KeyMaterial): string {
  return writePem(`${material.type.toUpperCase()} KEY`, writeDer(material));
}

async function toMultikey(material: KeyMaterial): Promise<string> {
  if (material.algorithm !== "p256") return writeMultikey(material, material.bytes);
  const { x = "", y = "", d } = await writeJwk(material);
  const { decode } = base64urlnopad;
  const compressedPoint = concat([2 + ((decode(y).at(-1) ?? 0) & 1)], decode(x));
  return writeMultikey(material, d === undefined ? compressedPoint : decode(d));
}

async function write(material: KeyMaterial, format: KeyFormat): Promise<string | JsonWebKey> {
  switch (format) {
    case "pem":
      return toPem(material);
    case "pkcs1":
      requireAlgorithm(material, "rsa");
      return writePem(`RSA ${material.type.toUpperCase()} KEY`, material.bytes);
    case "jwk":
      return writeJwk(material);
    case "multibase":
      return toMultikey(material);
    case "did":
      if (material.type === "private") throw wrongKeyType("A did:key holds a public key: use exportPublicKey.");
      return `did:key:${await toMultikey(material)}`;
    default:
      throw invalidOption(`There is no key format ${quote(format)}. Choose from: pem, pkcs1, jwk, multibase, did.`);
  }
}

/** Writes the public half of a key, which may be given as a private key. The default format is `pem`. */
export async function exportPublicKey<Format extends KeyFormat = "pem">(
  key: KeyInput,
  format?: Format,
): Promise<ExportedKey<Format>> {
  return write(materialOf(await loadPublicKey(key)), format ?? "pem") as Promise<ExportedKey<Format>>;
}

/** Writes a private key, secret and all. The default format is `pem`. */
export async function exportPrivateKey<Format extends Exclude<KeyFormat, "did"> = "pem">(
  key: KeyInput,
  format?: Format,
): Promise<ExportedKey<Format>> {
  const loaded = await loadKey(key);
  if (loaded.type === "public") throw wrongKeyType("A private key is needed, but this is a public key.");
  return write(materialOf(loaded), format ?? "pem") as Promise<ExportedKey<Format>>;
}

async function generate(algorithm: KeyAlgorithm, bits: number): Promise<KeyMaterial> {
  if (algorithm === "ed25519") return { algorithm, type: "private", bytes: crypto.getRandomValues(new Uint8Array(32)) };
  const parameters = { ...webAlgorithmOf(algorithm), modulusLength: bits, publicExponent: Uint8Array.of(1, 0, 1) };
  const pair = await crypto.subtle.generateKey(parameters, true, [usageOf("private"), usageOf("public")]);
  return readCryptoKey((pair as CryptoKeyPair).privateKey);
}

/** Makes a pair of keys. `bits` is the size of an RSA key, 2048 unless given. */
export async function generateKeyPair(
  algorithm: KeyAlgorithm | "RSA" | "Ed25519" | "P-256" = "ed25519",
  { bits = 2048 }: { readonly bits?: 2048 | 3072 | 4096 | undefined } = {},
): Promise<KeyPair> {
  const name = String(algorithm).toLowerCase().replace("-", "");
  if (name !== "rsa" && name !== "ed25519" && name !== "p256") {
    throw invalidOption(`There is no key algorithm ${quote(algorithm)}. Choose from: rsa, ed25519, p256.`);
  }
  if (!RSA_SIZES.includes(bits)) throw invalidOption(`An RSA key has one of these sizes: ${RSA_SIZES.join(", ")}.`);
  const material = await generate(name, bits);
  return { privateKey: toPem(material), publicKey: toPem(await publicHalf(material)) };
}
