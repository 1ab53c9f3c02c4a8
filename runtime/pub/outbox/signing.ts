import { FedloomError } from "../../model/errors.js";
import { codecOf } from "../../model/registry.js";
import { type JsonObject, toArray } from "../../model/value.js";
import { ProofSigner, signLinkedData } from "../../signatures/index.js";
import { signerOf } from "../accounts/book.js";
import type { ActorRecord } from "../database.js";
import { type Server, timestamp } from "../server.js";

/** The context that defines `signature`. */
const SECURITY = "https://w3id.org/security/v1";

/** Adds an integrity proof (FEP-8b32), if the account has a key for one. */
export async function withProof(server: Server, { keys }: ActorRecord, json: JsonObject): Promise<JsonObject> {
  const key = keys.find(({ type }) => type === "ed25519");
  if (key === undefined) return json;
  return new ProofSigner(key.privateKey).sign(json, { verificationMethod: key.id, created: timestamp(server) });
}

/** Declares `signature`, ahead of any extension's terms so that those keep their meaning. */
function withSecurityContext(json: JsonObject): JsonObject {
  const [first = SECURITY, ...rest] = toArray(json["@context"]);
  return [first, ...rest].includes(SECURITY) ? json : { ...json, "@context": [first, SECURITY, ...rest] };
}

/**
 * Adds the proof and then an `RsaSignature2017`, the order in which both verify. A document that cannot have the second
 * goes with the proof alone: its addressees need neither, since the request is signed too.
 */
export async function withProofAndSignature(
  server: Server,
  record: ActorRecord,
  json: JsonObject,
): Promise<JsonObject> {
  const signer = signerOf(record);
  // Mastodon compacts a signed document. That merges a type and its fallback into a list, and it ignores such an activity.
  const hasOneType = typeof json.type === "string" && !("@type" in json);
  if (signer === undefined || !hasOneType) return withProof(server, record, json);
  const proven = await withProof(server, record, withSecurityContext(json));
  const contexts = codecOf(server.registry).dictionary.documents;
  try {
    return await signLinkedData(proven, { ...signer, created: timestamp(server), contexts });
  } catch (error) {
    if (!(error instanceof FedloomError && error.code === "invalid-document")) throw error;
    server.options.delivery?.log?.({
      level: "info",
      event: "signature-left-out",
      activity: json.id,
      error: error.message,
    });
    return proven;
  }
}
