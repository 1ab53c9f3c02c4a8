import { type Json, type JsonObject, toArray } from "../../model/value.js";
import type { Bytes } from "../bytes.js";
import { unsignedDocument, withSigningErrors } from "../document.js";
import { invalidOption } from "../failure.js";
import { type KeyInput, loadPrivateKey } from "../keys/load.js";
import { toMultibase } from "../keys/multibase.js";
import { writeDateTime } from "../time.js";
import { type Proof, proofSteps } from "./steps.js";

/** What a proof says besides its value. All of it is signed. */
export interface ProofOptions {
  /** The URL or DID URL of the public key. */
  readonly verificationMethod: string | URL;
  /** `assertionMethod` unless given. */
  readonly proofPurpose?: string | undefined;
  /** Now unless given. */
  readonly created?: Date | string | undefined;
  readonly expires?: Date | string | undefined;
  /** Names the proof, so that a later one can refer to it. */
  readonly id?: string | undefined;
  /** The ids of the document's proofs that this one covers too, which makes a chain. */
  readonly previousProof?: string | readonly string[] | undefined;
  readonly domain?: string | readonly string[] | undefined;
  readonly challenge?: string | undefined;
  readonly nonce?: string | undefined;
}

const DATA_INTEGRITY = "https://w3id.org/security/data-integrity/v1";
const ACTIVITY_STREAMS: RegExp = /^https?:\/\/www\.w3\.org\/ns\/activitystreams/;
const DECLARES_PROOFS: RegExp =
  /^https:\/\/(?:w3id\.org\/security\/data-integrity\/|www\.w3\.org\/ns\/credentials\/v2)/;

/** Adds the context without which a JSON-LD peer cannot see a proof, unless that would break an earlier proof. */
function declareProofs(document: JsonObject): JsonObject {
  const contexts = toArray(document["@context"]);
  const has = (pattern: RegExp): boolean => contexts.some((url) => typeof url === "string" && pattern.test(url));
  if (document.proof !== undefined || !has(ACTIVITY_STREAMS) || has(DECLARES_PROOFS)) return document;
  return { ...document, "@context": [...contexts, DATA_INTEGRITY] };
}

function configure(document: JsonObject, options: ProofOptions): JsonObject {
  const { verificationMethod, proofPurpose = "assertionMethod", created = new Date(), expires } = options;
  if (!verificationMethod) throw invalidOption("A proof needs a verificationMethod: the URL of the public key.");
  const members: Record<string, Json | undefined> = {
    "@context": document["@context"],
    id: options.id,
    type: "DataIntegrityProof",
    cryptosuite: "eddsa-jcs-2022",
    verificationMethod: String(verificationMethod),
    proofPurpose,
    created: writeDateTime(created, "created"),
    expires: expires === undefined ? undefined : writeDateTime(expires, "expires"),
    previousProof: options.previousProof,
    domain: options.domain,
    challenge: options.challenge,
    nonce: options.nonce,
  };
  return Object.fromEntries(Object.entries(members).filter(([, value]) => value !== undefined)) as JsonObject;
}

/** Makes object integrity proofs (FEP-8b32, `eddsa-jcs-2022`) with one Ed25519 private key. */
export class ProofSigner {
  readonly #key: KeyInput;

  constructor(privateKey: KeyInput) {
    this.#key = privateKey;
  }

  /**
   * Returns a copy of a JSON document with a proof, beside any that it had. An Activity Streams document also gets the
   * Data Integrity context if it lacks it. Send that copy as it is: parsing and serialising it may break the proof.
   */
  async sign<Document extends object>(
    document: Document,
    options: ProofOptions,
  ): Promise<Omit<Document, "proof"> & JsonObject & { readonly proof: Proof | readonly Proof[] }> {
    const declared = declareProofs(unsignedDocument(document));
    const proof = await this.createProof(declared, options);
    const earlier = toArray(declared.proof) as readonly Proof[];
    return { ...(declared as Document & JsonObject), proof: earlier.length === 0 ? proof : [...earlier, proof] };
  }

  /** Returns only the proof, over the document exactly as it is given. */
  async createProof(document: object, options: ProofOptions): Promise<Proof> {
    const unsigned = unsignedDocument(document);
    const proof = configure(unsigned, options);
    const { hashData } = await withSigningErrors(proofSteps(unsigned, proof));
    return { ...proof, proofValue: toMultibase(await this.signBytes(hashData)) } as Proof;
  }

  /** The last step of a proof: the Ed25519 signature of the `hashData` that `proofSteps` gives. */
  async signBytes(data: Uint8Array): Promise<Uint8Array> {
    return (await loadPrivateKey(this.#key, "ed25519")).sign("ed25519", data as Bytes);
  }
}
