import { base64, hex } from "@scure/base";
import { isObject, type Json, type JsonObject, toArray } from "../../model/value.js";
import { type Bytes, fromBase64, utf8 } from "../bytes.js";
import { hash } from "../crypto/platform.js";
import { receivedDocument, unsignedDocument, withSigningErrors } from "../document.js";
import {
  type CheckOptions,
  catchFailure,
  type EvidenceSoFar,
  type Failure,
  invalidOption,
  malformed,
  quote,
  returnOrThrow,
  SignatureError,
  unsupported,
} from "../failure.js";
import { checkWithKey, type KeySource } from "../keys/find.js";
import { type KeyInput, loadPrivateKey } from "../keys/load.js";
import { checkExpiry, presentOf, readDateTime, writeDateTime } from "../time.js";
import { createProcessor, type PinnedContexts, type Processor } from "./canonical.js";
import { rootOf, signedData } from "./signed-data.js";

/** How to make an `RsaSignature2017`. */
export interface LinkedDataSignOptions {
  /** An RSA private key. */
  readonly key: KeyInput;
  /** The URL of the public key, which becomes the signature's `creator`. */
  readonly keyId: string | URL;
  /** Now unless given. */
  readonly created?: Date | string | undefined;
  readonly expires?: Date | string | undefined;
  readonly contexts?: PinnedContexts | undefined;
}

/** How to verify an `RsaSignature2017`. */
export interface LinkedDataVerifyOptions extends CheckOptions {
  /** An RSA public key, or a function that finds the key of a `creator`. */
  readonly key: KeySource;
  readonly contexts?: PinnedContexts | undefined;
  /** The most JSON values that the document may have. The time taken grows with their square. Default: 4,000. */
  readonly maxValues?: number | undefined;
}

/** A document whose `RsaSignature2017` holds. */
export interface VerifiedLinkedData {
  readonly verified: true;
  /** The signature's `creator`. It says who signed only if a resolver chose the key by it. */
  readonly keyId: string;
  /** The signed statements alone, under a fixed context. Use this, never the input, whose names are not signed. */
  readonly verifiedDocument: JsonObject;
}

const TYPE = "RsaSignature2017";
const OPTIONS_CONTEXT = "https://w3id.org/identity/v1";
/** The context of every verified document. Any other property appears under its full IRI. */
const OUTPUT_CONTEXT: Json = [
  "https://www.w3.org/ns/activitystreams",
  "https://w3id.org/security/v1",
  {
    sensitive: "as:sensitive",
    manuallyApprovesFollowers: "as:manuallyApprovesFollowers",
    Hashtag: "as:Hashtag",
    Emoji: "http://joinmastodon.org/ns#Emoji",
  },
];

interface CanonicalForm {
  readonly root: JsonObject;
  readonly text: string;
  readonly data: Bytes;
}

async function canonicalForm(
  processor: Processor,
  document: JsonObject,
  signature: JsonObject,
): Promise<CanonicalForm> {
  const { signature: _, ...unsigned } = document;
  const { type, id, signatureValue, ...options } = signature;
  if ("@graph" in unsigned) throw unsupported("A signed document must not use @graph.");
  const root = rootOf(await processor.expand(unsigned));
  const settings = rootOf(await processor.expand({ ...options, "@context": OPTIONS_CONTEXT }));
  const texts = [await processor.canonize([settings]), await processor.canonize([root])];
  const hashes = await Promise.all(texts.map(async (text) => hex.encode(await hash("sha-256", text))));
  return { root, text: texts.join("\n"), data: utf8(hashes.join("")) };
}

/**
 * Returns a copy of a JSON-LD document with the `RsaSignature2017` that Mastodon needs on a forwarded activity. Only
 * what the document's context defines is signed. Add any integrity proof first.
 */
export async function signLinkedData<Document extends object>(
  document: Document,
  { key, keyId, created = new Date(), expires, contexts }: LinkedDataSignOptions,
): Promise<Omit<Document, "signature"> & JsonObject & { readonly signature: JsonObject }> {
  const unsigned = unsignedDocument(document);
  if (!URL.canParse(keyId)) throw invalidOption(`The keyId ${quote(keyId)} is not a URL.`);
  const signer = await loadPrivateKey(key, "rsa");
  const options = {
    type: TYPE,
    creator: String(keyId),
    created: writeDateTime(created, "created"),
    ...(expires === undefined ? {} : { expires: writeDateTime(expires, "expires") }),
  };
  const { data } = await withSigningErrors(canonicalForm(createProcessor(contexts), unsigned, options));
  const signatureValue = base64.encode(await signer.sign("rsa-v1_5-sha256", data));
  return { ...(unsigned as Document & JsonObject), signature: { ...options, signatureValue } };
}

function readSignature(
  document: JsonObject,
  notes: EvidenceSoFar,
): { keyId: string; bytes: Bytes; signature: JsonObject } {
  const [found, ...others] = toArray(document.signature);
  if (found === undefined) throw new SignatureError("missing-signature", "The document has no signature.");
  if (!isObject(found) || others.length > 0) throw malformed("The document's signature is not one JSON object.");
  const signature = found as JsonObject;
  const { type, creator: keyId, signatureValue } = signature;
  if (type !== TYPE) throw unsupported(`The signature type ${quote(type)} is not supported.`);
  if (typeof keyId !== "string" || !/^[a-z][a-z\d+.-]*:\S+$/i.test(keyId))
    throw malformed("The signature has no creator.");
  notes.keyId = keyId;
  // Under another spelling, an `expires` would stay signed and go unseen.
  const disguised = Object.entries(signature).find(
    ([name, value]) => name !== "@context" && (/[:@]/.test(name) || (typeof value === "object" && value !== null)),
  );
  if (disguised !== undefined) throw unsupported(`The signature option ${quote(disguised[0])} is not supported.`);
  const bytes = typeof signatureValue === "string" ? fromBase64(signatureValue.replace(/\s/g, "")) : undefined;
  if (!bytes?.length) throw malformed("The signature has no signatureValue in base64.");
  return { keyId, bytes, signature };
}

/** Verifies the `RsaSignature2017` of a document given as JSON, text or bytes. No context is ever fetched. */
export async function verifyLinkedData(
  input: unknown,
  options: LinkedDataVerifyOptions,
): Promise<VerifiedLinkedData | Failure> {
  const result = await catchFailure(async (notes): Promise<VerifiedLinkedData> => {
    const document = receivedDocument(input);
    const { keyId, bytes, signature } = readSignature(document, notes);
    checkExpiry(readDateTime(signature.expires, "expires"), presentOf(options));
    const processor = createProcessor(options.contexts, options.maxValues);
    let canonical: CanonicalForm | undefined;
    // Canonicalising is dear, so it waits until there is a key to check the result with.
    await checkWithKey(options.key, { keyId, algorithm: "rsa" }, async (key) => {
      canonical ??= await canonicalForm(processor, document, signature);
      notes.signedText = canonical.text;
      return key.verify("rsa-v1_5-sha256", canonical.data, bytes);
    });
    const { root } = canonical as CanonicalForm;
    return { verified: true, keyId, verifiedDocument: await processor.compact(signedData(root), OUTPUT_CONTEXT) };
  });
  return returnOrThrow(result, options);
}
