import { FedloomError } from "../model/errors.js";
import { decodeJson } from "../model/text.js";
import { isObject, type JsonObject } from "../model/value.js";
import { malformed, reasonOf, SignatureError } from "./failure.js";

function decode(input: string | Uint8Array): unknown {
  try {
    return decodeJson(input);
  } catch (error) {
    throw malformed(reasonOf(error));
  }
}

/** The document to verify, from JSON, text or bytes. */
export function receivedDocument(given: unknown): JsonObject {
  const input = given instanceof ArrayBuffer ? new Uint8Array(given) : given;
  const document = typeof input === "string" || input instanceof Uint8Array ? decode(input) : input;
  if (!isObject(document)) throw malformed("The document is not a JSON object.");
  return document as JsonObject;
}

/** Reports a `SignatureError` as bad input, since the caller, and no peer, gave what is being signed. */
export async function withSigningErrors<Result>(work: Promise<Result>): Promise<Result> {
  try {
    return await work;
  } catch (error) {
    throw error instanceof SignatureError ? new FedloomError("invalid-document", error.message) : error;
  }
}

/** The document to sign. A parsed value's bookkeeping would be signed with it and never sent, so it is refused. */
export function unsignedDocument(document: object): JsonObject {
  if (!isObject(document)) throw invalidDocument("it is not a JSON object");
  if ("$is" in document) throw invalidDocument("it is a typed value; pass serialize(value)");
  return document as JsonObject;
}

export function invalidDocument(reason: string): FedloomError {
  return new FedloomError("invalid-document", `The document cannot be signed: ${reason}.`);
}

/** What any proof covers: neither the proofs nor a linked-data signature, which is added after them (FEP-8b32). */
export function withoutSignatures({ proof, ...document }: JsonObject): JsonObject {
  const { signature } = document;
  if (!isObject(signature) || signature.type !== "RsaSignature2017") return document;
  const { signature: _, ...rest } = document;
  return rest;
}
