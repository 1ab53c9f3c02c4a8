import { FedloomError } from "../../model/errors.js";
import { decodeText } from "../../model/text.js";
import { isObject } from "../../model/value.js";
import { isWeakPoint } from "../crypto/ed25519.js";
import { operationsFor } from "../crypto/platform.js";
import { type KeyOperations, SCHEMES, type Scheme } from "../crypto/schemes.js";
import { schemeOfWebKey, webOperations } from "../crypto/web.js";
import { modulusBits } from "./der.js";
import { publicHalf, readCryptoKey, readJwk } from "./jwk.js";
import {
  ALGORITHM_NAMES,
  invalidKey,
  type Jwk,
  type Key,
  type KeyAlgorithm,
  type KeyMaterial,
  unsupportedKey,
  type WebCryptoKey,
  wrongKeyType,
} from "./material.js";
import { readDidKey, readMultikey } from "./multibase.js";
import { readPem } from "./pem.js";

/** A key as an actor or a DID document lists it. */
export type KeyDocument =
  | { readonly publicKeyPem: string }
  | { readonly publicKeyMultibase: string }
  | { readonly publicKeyJwk: Jwk }
  | { readonly secretKeyMultibase: string };

/**
 * PEM text, multibase text, a `did:key`, a JWK or its text, the bytes of any such text, a `CryptoKey`, a key's document,
 * or an imported key.
 */
export type KeyInput =
  string | Uint8Array | Jwk | { readonly kty?: string | undefined } | WebCryptoKey | KeyDocument | Key;

export interface LoadedKey extends Key, KeyOperations {
  /** The schemes that the key can serve, the usual one first. */
  readonly schemes: readonly Scheme[];
  /** Absent for a `CryptoKey` that is not extractable. */
  readonly material?: KeyMaterial;
}

const MAX_KEY_LENGTH = 16_384;
const MAX_CACHED_KEYS = 4096;
const MIN_RSA_BITS = 1024;
const MAX_RSA_BITS = 8192;
const DOCUMENT_MEMBERS: readonly string[] = [
  "secretKeyMultibase",
  "privateKeyMultibase",
  "privateKeyPem",
  "publicKeyMultibase",
  "publicKeyPem",
  "publicKeyJwk",
];

const byText: Map<string, Promise<LoadedKey>> = /*@__PURE__*/ new Map();
const byIdentity: WeakMap<object, Promise<LoadedKey>> = /*@__PURE__*/ new WeakMap();

/** The text of a key's file, which a Windows shell saves as UTF-16. */
export function keyText(file: string | Uint8Array): string {
  try {
    return decodeText(file);
  } catch {
    throw invalidKey("it is not text; convert DER to PEM with `openssl pkey -inform der`");
  }
}

function readText(text: string): KeyMaterial | Promise<KeyMaterial> {
  if (text === "") throw invalidKey("it is empty");
  if (text.startsWith("{")) return readObject(JSON.parse(text));
  if (text.includes("-----BEGIN ")) return readPem(text);
  return text.startsWith("did:key:") ? readDidKey(text) : readMultikey(text);
}

function readObject(object: Record<string, unknown>): KeyMaterial | Promise<KeyMaterial> {
  if ("kty" in object) return readJwk(object as JsonWebKey);
  const key = DOCUMENT_MEMBERS.map((name) => object[name]).find((member) => member !== undefined);
  if (typeof key === "string") return readText(key.trim());
  if (isObject(key)) return readJwk(key);
  throw invalidKey("the object is not a JWK, a CryptoKey or a document with publicKeyPem or publicKeyMultibase");
}

function checkStrength(material: KeyMaterial): void {
  const { algorithm, type, bytes } = material;
  if (algorithm === "ed25519") {
    if (bytes.length !== 32) throw invalidKey(`an Ed25519 key has 32 bytes, not ${bytes.length}`);
    if (type === "public" && isWeakPoint(bytes)) throw unsupportedKey("anybody could sign for this Ed25519 key");
  } else if (algorithm === "rsa") {
    const bits = modulusBits(material);
    if (bits >= MIN_RSA_BITS && bits <= MAX_RSA_BITS) return;
    throw unsupportedKey(`it has ${bits} bits, and an RSA key needs ${MIN_RSA_BITS} to ${MAX_RSA_BITS}`);
  }
}

async function prepare(read: () => KeyMaterial | Promise<KeyMaterial>): Promise<LoadedKey> {
  try {
    const material = await read();
    checkStrength(material);
    const { algorithm, type, pss } = material;
    const schemes: readonly Scheme[] = pss ? ["rsa-pss-sha512"] : SCHEMES[algorithm];
    return { algorithm, type, schemes, material, ...(await operationsFor(material)) };
  } catch (error) {
    // A platform's own message may quote the key, so it is not passed on.
    throw error instanceof FedloomError ? error : invalidKey("its data is damaged");
  }
}

async function loadCryptoKey(key: CryptoKey): Promise<LoadedKey> {
  const [algorithm, scheme] = schemeOfWebKey(key);
  if (key.extractable) return prepare(() => readCryptoKey(key));
  const type = key.type === "public" ? "public" : "private";
  return { algorithm, type, schemes: [scheme], ...webOperations(async () => key) };
}

function loadText(text: string): Promise<LoadedKey> {
  let loaded = byText.get(text);
  if (loaded !== undefined) return loaded;
  if (text.length > MAX_KEY_LENGTH) return Promise.reject(invalidKey("it is too long to be a key"));
  loaded = prepare(() => readText(text.trim()));
  if (byText.size >= MAX_CACHED_KEYS) byText.delete(byText.keys().next().value as string);
  byText.set(text, loaded);
  return loaded;
}

async function loadBytes(bytes: Uint8Array): Promise<LoadedKey> {
  return loadText(keyText(bytes));
}

export function loadKey(input: KeyInput): Promise<LoadedKey> {
  if (typeof input === "string") return loadText(input);
  if (input instanceof Uint8Array) return loadBytes(input);
  if (!isObject(input)) return Promise.reject(invalidKey("no key was given"));
  if (input instanceof CryptoKey && !byIdentity.has(input)) byIdentity.set(input, loadCryptoKey(input));
  // A plain object can be edited, so it is remembered by its content.
  return byIdentity.get(input) ?? loadText(JSON.stringify(input));
}

export function requireAlgorithm(key: Key, algorithm: KeyAlgorithm | undefined): void {
  if (algorithm === undefined || key.algorithm === algorithm) return;
  throw wrongKeyType(
    `An ${ALGORITHM_NAMES[algorithm]} key is needed, but this key is ${ALGORITHM_NAMES[key.algorithm]}.`,
  );
}

export async function loadPrivateKey(input: KeyInput, algorithm?: KeyAlgorithm): Promise<LoadedKey> {
  const key = await loadKey(input);
  if (key.type === "public") throw wrongKeyType("Signing needs a private key, but this is a public key.");
  requireAlgorithm(key, algorithm);
  return key;
}

export function materialOf({ material }: LoadedKey): KeyMaterial {
  if (material === undefined) throw unsupportedKey("the CryptoKey is not extractable");
  return material;
}

/** The key itself if it is public, or else its public half. */
export async function loadPublicKey(input: KeyInput): Promise<LoadedKey> {
  const key = await loadKey(input);
  if (key.type === "public") return key;
  const half = byIdentity.get(key) ?? prepare(() => publicHalf(materialOf(key)));
  byIdentity.set(key, half);
  return half;
}

/**
 * Reads and checks a key. Every function here takes a key in any form and remembers those that it has read, so call
 * this only to check a key early or to learn its kind.
 */
export async function importKey(input: KeyInput): Promise<Key> {
  const loaded = await loadKey(input);
  const key: Key = Object.freeze({ algorithm: loaded.algorithm, type: loaded.type });
  byIdentity.set(key, Promise.resolve(loaded));
  return key;
}
