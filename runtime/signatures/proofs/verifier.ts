import { isObject, type Json, type JsonObject, toArray } from "../../model/value.js";
import type { Bytes } from "../bytes.js";
import { receivedDocument, withoutSignatures } from "../document.js";
import {
  type CheckOptions,
  catchFailure,
  type EvidenceSoFar,
  type Failure,
  malformed,
  quote,
  returnOrThrow,
  SignatureError,
  unsupported,
} from "../failure.js";
import { checkWithKey, type KeySource } from "../keys/find.js";
import { fromMultibase } from "../keys/multibase.js";
import { checkExpiry, presentOf, readDateTime, yieldToEventLoop } from "../time.js";
import { canonicalJson, coveredBy, type Proof, stepsOf } from "./steps.js";

/** What a proof must say. */
export interface ProofCheckOptions extends CheckOptions {
  /** `assertionMethod` unless given. */
  readonly proofPurpose?: string | undefined;
  readonly domain?: string | undefined;
  readonly challenge?: string | undefined;
  /** Fails unless every proof of the document holds. */
  readonly requireAll?: boolean | undefined;
  /** For an embedded object without an `@context` of its own, that of the document around it. */
  readonly context?: Json | undefined;
}

/** A document with a proof that holds. */
export interface VerifiedProof {
  readonly verified: true;
  /** The first proof's `verificationMethod`. It says who signed only if a resolver chose the key by it. */
  readonly keyId: string;
  /** What was signed, without the proofs. Use this, not the input, which may hold more. */
  readonly verifiedDocument: JsonObject;
  /** The proofs that hold. */
  readonly proofs: readonly Proof[];
}

/** A document and the options of its proof, in one of the forms that a signer may have hashed. */
type Candidate = readonly [document: JsonObject, options: JsonObject];

/** Each proof costs a pass over the document, and perhaps a fetch of its key. */
const MAX_PROOFS = 8;
const MAX_PROOF_VALUE_LENGTH = 100;
/** Other work gets a turn after each canonical text of this length, since one document may need dozens. */
const LONG_TEXT = 50_000;

/** The forms of a document that its signer may have hashed, the likeliest first. The one that matches is handed on. */
function candidatesOf(document: JsonObject, options: JsonObject, inherited: Json | undefined): Candidate[] {
  const asItIs: Candidate = [document, options];
  const declared = document["@context"];
  const signed = options["@context"];
  if (declared === undefined) {
    const context = signed ?? inherited;
    if (context === undefined) return [asItIs];
    const standalone = { "@context": context, ...document };
    return signed === undefined
      ? [asItIs, [standalone, options], [standalone, { ...options, "@context": context }]]
      : [[standalone, options], asItIs];
  }
  if (signed === undefined) return [asItIs, [document, { ...options, "@context": declared }]];
  // Contexts may be appended after signing. They are not signed, so they are not handed on.
  const start = toArray(declared).slice(0, toArray(signed).length);
  const extended = toArray(declared).length > start.length && canonicalJson(start) === canonicalJson(toArray(signed));
  return extended ? [[{ ...document, "@context": signed }, options], asItIs] : [asItIs];
}

function checkPurposeAndTime(proof: JsonObject, options: ProofCheckOptions): void {
  const { proofPurpose = "assertionMethod", domain, challenge } = options;
  for (const [member, expected] of Object.entries({ proofPurpose, domain, challenge })) {
    const actual = proof[member];
    if (expected === undefined || (member === "domain" ? toArray(actual) : [actual]).includes(expected)) continue;
    throw new SignatureError("wrong-purpose", `The proof's ${member} is ${quote(actual)}, not ${quote(expected)}.`);
  }
  readDateTime(proof.created, "created");
  checkExpiry(readDateTime(proof.expires, "expires"), presentOf(options));
}

function readProof(proof: Json, notes: EvidenceSoFar): { keyId: string; signature: Bytes; settings: JsonObject } {
  if (!isObject(proof)) throw malformed("A proof must be a JSON object.");
  const { proofValue, ...settings } = proof as JsonObject;
  const { type, cryptosuite, verificationMethod: keyId } = settings;
  if (typeof keyId === "string") notes.keyId = keyId;
  if (type === undefined) throw malformed("The proof has no type.");
  if (type !== "DataIntegrityProof") throw unsupported(`The proof type ${quote(type)} is not supported.`);
  if (cryptosuite !== "eddsa-jcs-2022") throw unsupported(`The cryptosuite ${quote(cryptosuite)} is not supported.`);
  if (typeof keyId !== "string" || keyId === "") throw malformed("The proof has no verificationMethod.");
  const readable =
    typeof proofValue === "string" && proofValue[0] === "z" && proofValue.length < MAX_PROOF_VALUE_LENGTH;
  const signature = readable ? fromMultibase(proofValue) : undefined;
  if (signature?.length !== 64) throw malformed("The proofValue is not 64 bytes in base58btc multibase.");
  return { keyId, signature, settings };
}

/** Joins the results of several proofs. Contexts that only some of the signers signed are left out. */
function merge(results: readonly VerifiedProof[]): VerifiedProof {
  const contexts = ({ verifiedDocument }: VerifiedProof): number => toArray(verifiedDocument["@context"]).length;
  const { verifiedDocument } = results.reduce((least, next) => (contexts(next) < contexts(least) ? next : least));
  return { ...(results[0] as VerifiedProof), verifiedDocument, proofs: results.flatMap(({ proofs }) => proofs) };
}

/** Checks object integrity proofs (FEP-8b32, `eddsa-jcs-2022`). */
export class ProofVerifier {
  readonly #key: KeySource;

  /** Takes an Ed25519 public key, or a function that finds the key of a `verificationMethod`. */
  constructor(key: KeySource) {
    this.#key = key;
  }

  /**
   * Verifies a document given as JSON, text or bytes. Of several proofs one must hold. Those that cannot be judged are
   * passed over, but one that does not match the key that the resolver found for it fails the document.
   */
  async verify(document: unknown, options: ProofCheckOptions = {}): Promise<VerifiedProof | Failure> {
    return returnOrThrow(await catchFailure(async () => this.#verifyAll(receivedDocument(document), options)), options);
  }

  async #verifyAll(document: JsonObject, options: ProofCheckOptions): Promise<VerifiedProof | Failure> {
    const proofs = toArray(document.proof);
    if (proofs.length === 0) throw new SignatureError("missing-signature", "The document has no proof.");
    if (proofs.length > MAX_PROOFS) throw unsupported(`The document has more than ${MAX_PROOFS} proofs.`);
    const held: VerifiedProof[] = [];
    let failure: Failure | undefined;
    for (const proof of proofs) {
      const result = await catchFailure((notes) => this.#verifyOne(document, proof, options, notes));
      if (result.verified) held.push(result);
      else if (options.requireAll || (result.code === "bad-signature" && typeof this.#key === "function"))
        return result;
      else failure ??= result;
    }
    return held.length === 0 ? (failure as Failure) : merge(held);
  }

  async #verifyOne(
    document: JsonObject,
    proof: Json,
    options: ProofCheckOptions,
    notes: EvidenceSoFar,
  ): Promise<VerifiedProof> {
    const { keyId, signature, settings } = readProof(proof, notes);
    const candidates = candidatesOf(coveredBy(settings, document), settings, options.context);
    checkPurposeAndTime(settings, options);
    let signed = document;
    // Canonicalising is dear, so it waits until there is a key to check the result with.
    await checkWithKey(this.#key, { keyId, algorithm: "ed25519" }, async (key) => {
      for (const candidate of candidates) {
        const { canonicalProof, canonicalDocument, hashData } = await stepsOf(...candidate);
        notes.signedText ??= `${canonicalProof}\n${canonicalDocument}`;
        if (canonicalDocument.length + canonicalProof.length > LONG_TEXT) await yieldToEventLoop();
        signed = candidate[0];
        if (await key.verify("ed25519", hashData, signature)) return true;
      }
      return false;
    });
    return { verified: true, keyId, verifiedDocument: withoutSignatures(signed), proofs: [proof as Proof] };
  }
}
