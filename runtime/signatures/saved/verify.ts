import type { JsonObject } from "../../model/value.js";
import type { Failure } from "../failure.js";
import { type VerifiedMessage, verifyMessage } from "../http/verify.js";
import type { KeyResolver } from "../keys/find.js";
import type { Key } from "../keys/material.js";
import { type VerifiedLinkedData, verifyLinkedData } from "../linked-data/rsa-signature.js";
import { ProofVerifier, type VerifiedProof } from "../proofs/verifier.js";
import { readKeys, readSaved } from "./read.js";

export interface SavedVerifyOptions {
  readonly now?: string;
  readonly ignoreAge?: boolean;
  readonly origin?: string;
  readonly require?: readonly string[];
  readonly purpose?: string;
}

export type SavedResult =
  | Failure
  | VerifiedMessage
  | (VerifiedProof & { readonly spec: "eddsa-jcs-2022" })
  | (VerifiedLinkedData & { readonly spec: "RsaSignature2017" });

/** Gives a `did:key`, which is its own key. Nothing is fetched, so any other key must be given. */
function selfDescribing(keyId: string): string | undefined {
  return keyId.startsWith("did:key:") ? keyId : undefined;
}

async function verifyDocument(
  document: JsonObject,
  key: Key | KeyResolver,
  options: { now: Date | undefined; proofPurpose: string | undefined },
): Promise<SavedResult> {
  const linked = document.signature !== undefined;
  if (!linked || (document.proof !== undefined && (typeof key === "function" || key.algorithm !== "rsa"))) {
    const result = await new ProofVerifier(key).verify(document, options);
    if (result.verified) return { ...result, spec: "eddsa-jcs-2022" };
    if (!linked || result.code !== "unknown-key") return result;
  }
  const result = await verifyLinkedData(document, { ...options, key });
  return result.verified ? { ...result, spec: "RsaSignature2017" } : result;
}

/** Verifies a saved HTTP message or a JSON document. */
export async function verifySaved(
  input: Uint8Array,
  keyFile: Uint8Array | string | undefined,
  options: SavedVerifyOptions,
): Promise<SavedResult> {
  const key = keyFile === undefined ? selfDescribing : await readKeys(keyFile);
  const saved = readSaved(input);
  const now = options.now === undefined ? undefined : new Date(options.now);
  if (saved.message === undefined) return verifyDocument(saved.document, key, { now, proofPurpose: options.purpose });
  const limit = options.ignoreAge ? Number.POSITIVE_INFINITY : undefined;
  const { origin, require: required } = options;
  return verifyMessage(saved.message, { key, now, origin, required, maxAgeSeconds: limit, maxAheadSeconds: limit });
}
