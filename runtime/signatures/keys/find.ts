import { FedloomError } from "../../model/errors.js";
import { quote, SignatureError } from "../failure.js";
import { type KeyInput, type LoadedKey, loadPublicKey, requireAlgorithm } from "./load.js";
import type { KeyAlgorithm } from "./material.js";

/** A key, several to try in turn, or nothing. */
export type FoundKeys = KeyInput | Iterable<KeyInput> | AsyncIterable<KeyInput> | null | undefined;

/**
 * Finds the key that a signature names. It must make sure that the key belongs to whoever the caller will trust.
 * An async generator is only asked for another key when the last one failed: yield the cached key, then a fresh one.
 */
export type KeyResolver = (keyId: string) => FoundKeys | Promise<FoundKeys>;

/** A key, or a function that finds one. */
export type KeySource = KeyInput | KeyResolver;

function candidatesOf(found: FoundKeys): Iterable<KeyInput> | AsyncIterable<KeyInput> {
  if (found === undefined || found === null) return [];
  if (found instanceof Uint8Array) return [found];
  return typeof found === "object" && (Symbol.iterator in found || Symbol.asyncIterator in found) ? found : [found];
}

async function load(input: KeyInput, algorithm: KeyAlgorithm | undefined): Promise<LoadedKey> {
  const key = await loadPublicKey(input);
  requireAlgorithm(key, algorithm);
  return key;
}

/**
 * Returns once a key of the source passes `check`. An unusable key is the caller's mistake when it was given
 * directly, and the peer's when a resolver found it: only the first is thrown as the key's own error.
 */
export async function checkWithKey(
  source: KeySource,
  { keyId, algorithm }: { readonly keyId: string; readonly algorithm?: KeyAlgorithm },
  check: (key: LoadedKey) => Promise<boolean>,
): Promise<void> {
  if (typeof source !== "function") {
    if (await check(await load(source, algorithm))) return;
    throw mismatch();
  }
  let tried = false;
  let problem = "";
  for await (const input of candidatesOf(await source(keyId))) {
    const key = await load(input, algorithm).catch((error: FedloomError) => error);
    if (key instanceof FedloomError) problem = ` ${key.message}`;
    else if (await check(key)) return;
    else tried = true;
  }
  throw tried ? mismatch() : new SignatureError("unknown-key", `No key was found for ${quote(keyId)}.${problem}`);
}

function mismatch(): SignatureError {
  return new SignatureError("bad-signature", "The signature does not match: the data changed, or another key made it.");
}
