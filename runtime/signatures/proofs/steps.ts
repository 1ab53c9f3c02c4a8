import canonicalize from "canonicalize";
import { isObject, type Json, type JsonObject, toArray } from "../../model/value.js";
import { type Bytes, concat } from "../bytes.js";
import { hash } from "../crypto/platform.js";
import { withoutSignatures } from "../document.js";
import { malformed, quote, reasonOf } from "../failure.js";

/** A Data Integrity proof of the `eddsa-jcs-2022` cryptosuite. */
export type Proof = JsonObject & {
  readonly type: "DataIntegrityProof";
  readonly cryptosuite: "eddsa-jcs-2022";
  readonly verificationMethod: string;
  readonly proofPurpose: string;
  readonly proofValue: string;
};

/** Each intermediate value of a proof, to compare with another implementation's. */
export interface ProofSteps {
  /** The document in canonical JSON (RFC 8785). */
  readonly canonicalDocument: string;
  /** The proof without its value, in canonical JSON. */
  readonly canonicalProof: string;
  /** The SHA-256 of `canonicalDocument`. */
  readonly documentHash: Uint8Array;
  /** The SHA-256 of `canonicalProof`. */
  readonly proofHash: Uint8Array;
  /** What Ed25519 signs: `proofHash`, then `documentHash`. */
  readonly hashData: Uint8Array;
}

export function canonicalJson(value: Json): string {
  try {
    return canonicalize(value) ?? "";
  } catch (error) {
    const reason = error instanceof RangeError ? "It is nested too deeply" : reasonOf(error);
    throw malformed(`The document has no canonical JSON form. ${reason}.`);
  }
}

/** The document as one proof covers it: with no other proofs than those that it names as previous. */
export function coveredBy(proof: JsonObject, document: JsonObject): JsonObject {
  const unsecured = withoutSignatures(document);
  if (proof.previousProof === undefined) return unsecured;
  const proofs = toArray(document.proof);
  const named = toArray(proof.previousProof);
  const has = (other: Json, id: Json): boolean => isObject(other) && other.id === id;
  const absent = named.find((id) => !proofs.some((other) => has(other, id)));
  if (absent !== undefined) throw malformed(`The document lacks the previous proof ${quote(absent)}.`);
  return { ...unsecured, proof: proofs.filter((other) => named.some((id) => has(other, id))) };
}

export async function stepsOf(unsecured: JsonObject, options: JsonObject): Promise<ProofSteps & { hashData: Bytes }> {
  const canonicalDocument = canonicalJson(unsecured);
  const canonicalProof = canonicalJson(options);
  const documentHash = await hash("sha-256", canonicalDocument);
  const proofHash = await hash("sha-256", canonicalProof);
  return { canonicalDocument, canonicalProof, documentHash, proofHash, hashData: concat(proofHash, documentHash) };
}

/** Transforms and hashes a document under a proof, or under a proof's options, as signing and verifying do. */
export async function proofSteps(document: object, proof: object): Promise<ProofSteps> {
  const { proofValue, ...options } = proof as JsonObject;
  return stepsOf(coveredBy(options, document as JsonObject), options);
}
