import { FedloomError } from "../../model/errors.js";
import {
  type CheckOptions,
  catchFailure,
  type EvidenceSoFar,
  type Failure,
  returnOrThrow,
  SignatureError,
} from "../failure.js";
import { checkWithKey, type KeySource } from "../keys/find.js";
import type { LoadedKey } from "../keys/load.js";
import { presentOf } from "../time.js";
import { findCavage, readCavage } from "./cavage.js";
import { type ParsedSignature, type SignatureSpec, wireBytes } from "./claim.js";
import { checkDigest, DIGEST_HEADERS } from "./digest.js";
import { type HttpMessage, hasBody, type MessageContent, type SignableMessage, toSignable } from "./message.js";
import { checkCoverage, checkTimes, REQUEST_COVERAGE, RESPONSE_COVERAGE, type TimeWindow } from "./policy.js";
import { readRfc9421 } from "./rfc9421.js";

/** How to verify an HTTP signature. */
export interface VerifyOptions extends CheckOptions, TimeWindow {
  /** The public key, or a function that finds it. The function is called only after every other check has passed. */
  readonly key: KeySource;
  /**
   * This server's public origin. It stands in for the request's scheme and host, which a proxy may have rewritten,
   * and so also refuses a request that was signed for another server. A server should always set it.
   */
  readonly origin?: string | URL | undefined;
  /**
   * What the signature must cover: header names, component names, or these four, which are the default and fit both
   * specifications: `target` (method, path and query), `host`, `date`, and `digest` (when there is a body).
   */
  readonly required?: readonly string[] | undefined;
}

/** An HTTP signature that holds. */
export interface VerifiedMessage {
  readonly verified: true;
  /** The key that the signature names. It says who signed only if a resolver chose the key by it. */
  readonly keyId: string;
  readonly spec: SignatureSpec;
  /** The headers and components that the signature covers. */
  readonly components: readonly string[];
  readonly signedText: string;
}

function readersOf(signable: SignableMessage): ((notes: EvidenceSoFar) => ParsedSignature)[] {
  if (signable.headers.has("signature-input")) return readRfc9421(signable);
  const header = findCavage(signable);
  if (header === undefined) throw new SignatureError("missing-signature", "The message has no Signature header.");
  return [(notes) => readCavage(signable, header, notes)];
}

async function textSignedBy(
  key: LoadedKey,
  { texts, schemes, signature }: ParsedSignature,
): Promise<string | undefined> {
  for (const scheme of key.schemes) {
    if (!schemes.includes(scheme)) continue;
    for (const text of texts) if (await key.verify(scheme, wireBytes(text), signature)) return text;
  }
  return undefined;
}

async function checkSignature(
  parsed: ParsedSignature,
  signable: SignableMessage,
  body: MessageContent["body"],
  options: VerifyOptions,
): Promise<VerifiedMessage> {
  const { keyId, spec, covered } = parsed;
  const required = options.required ?? (signable.target === undefined ? RESPONSE_COVERAGE : REQUEST_COVERAGE);
  checkCoverage(parsed, signable, required, hasBody(signable, body));
  checkTimes(parsed, signable, presentOf(options), options);
  for (const header of DIGEST_HEADERS) if (covered.includes(header)) await checkDigest(signable, header, body ?? "");
  let signedText = "";
  await checkWithKey(options.key, { keyId }, async (key) => {
    signedText = (await textSignedBy(key, parsed)) ?? "";
    return signedText !== "";
  });
  return { verified: true, keyId, spec, components: covered, signedText };
}

/**
 * Verifies the signature of a message given as method, URL, headers and bytes, under whichever specification it uses.
 * Of several signatures one must hold; if none does, the result is the first one's failure.
 */
export async function verifyMessage(message: HttpMessage, options: VerifyOptions): Promise<VerifiedMessage | Failure> {
  const result = await catchFailure(async () => {
    const signable = toSignable(message, options.origin);
    const failures: Failure[] = [];
    for (const read of readersOf(signable)) {
      const outcome = await catchFailure((notes) => checkSignature(read(notes), signable, message.body, options));
      if (outcome.verified) return outcome;
      failures.push(outcome);
    }
    return failures[0] as Failure;
  });
  return returnOrThrow(result, options);
}

/** A copy of a request's body, which stays readable. */
export async function bodyOf(request: Request): Promise<Uint8Array<ArrayBuffer> | undefined> {
  if (request.bodyUsed) {
    const message = "The request's body has been read: call this first, or pass the bytes to the form on messages.";
    throw new FedloomError("body-already-read", message);
  }
  return request.body === null ? undefined : new Uint8Array(await request.clone().arrayBuffer());
}

/** Verifies a request's signature, under whichever specification it uses. The body stays readable. */
export async function verifyRequest(request: Request, options: VerifyOptions): Promise<VerifiedMessage | Failure> {
  const { method, url, headers } = request;
  return verifyMessage({ method, url, headers, body: await bodyOf(request) }, options);
}
