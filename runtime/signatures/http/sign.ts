import type { Scheme } from "../crypto/schemes.js";
import { invalidOption, quote, SignatureError } from "../failure.js";
import { type KeyInput, type LoadedKey, loadPrivateKey } from "../keys/load.js";
import { ALGORITHM_NAMES, wrongKeyType } from "../keys/material.js";
import { millisecondsOf } from "../time.js";
import { draftCavage } from "./cavage.js";
import { type SignatureSpec, wireBytes } from "./claim.js";
import { type BodyDigest, digestBody, writeDigest } from "./digest.js";
import { type HttpMessage, hasBody, type SignableMessage, toSignable } from "./message.js";
import { draftRfc9421 } from "./rfc9421.js";
import { bodyOf } from "./verify.js";

/** How to sign an HTTP message. */
export interface SignOptions {
  /** The private key. */
  readonly key: KeyInput;
  /** The URL at which a verifier finds the public key. */
  readonly keyId: string | URL;
  /** `cavage` unless given. */
  readonly spec?: SignatureSpec | undefined;
  /** Follows from the key unless given. Only an RSA key has a choice. */
  readonly algorithm?: "rsa-v1_5-sha256" | "rsa-pss-sha512" | "ed25519" | "ecdsa-p256-sha256" | undefined;
  /** What to cover, in the specification's own names, instead of the target, host, date, digest and content type. */
  readonly components?: readonly string[] | undefined;
  /** The time of signing, now unless given. It is also the `Date` header, if the message has none. */
  readonly created?: Date | number | undefined;
  /** When the signature ceases to be valid. */
  readonly expires?: Date | number | undefined;
}

/** A message to sign, in which the digest may stand in for the body. */
export type UnsignedMessage = HttpMessage & { readonly digest?: BodyDigest | undefined };

/** Printable ASCII without the two characters that could end a quoted string. */
const QUOTABLE: RegExp = /^[ !#-[\]-~]+$/;
const COMPONENT_NAME: RegExp = /^[\w!#$%&'*+.^`|~@()-]+(?:;|$)/;

/** Headers that are signed by default where they are present. A receiver heeds the second only if it is (FEP-8fcf). */
const COVERED_WITH_A_BODY: readonly string[] = ["content-type", "collection-synchronization"];

function defaultComponents(spec: SignatureSpec, signable: SignableMessage, digestHeader: string | undefined): string[] {
  const request = spec === "cavage" ? ["(request-target)", "host"] : ["@method", "@target-uri", "@authority"];
  const components = [...(signable.target === undefined ? ["@status"] : request), "date"];
  if (digestHeader === undefined) return components;
  return [...components, digestHeader, ...COVERED_WITH_A_BODY.filter((name) => signable.headers.has(name))];
}

function componentName(component: string): string {
  if (!COMPONENT_NAME.test(component)) throw invalidOption(`${quote(component)} is not the name of a component.`);
  return component.replace(COMPONENT_NAME, (name) => name.toLowerCase());
}

function schemeFor(key: LoadedKey, wanted: Scheme | undefined): Scheme {
  const scheme = key.schemes.find((candidate) => wanted === undefined || candidate === wanted);
  if (scheme !== undefined) return scheme;
  throw wrongKeyType(`This ${ALGORITHM_NAMES[key.algorithm]} key cannot sign with ${quote(wanted)}.`);
}

function secondsOf(time: Date | number, option: string): number {
  return Math.floor(millisecondsOf(time, option) / 1000);
}

async function signatureHeaders(message: UnsignedMessage, options: SignOptions): Promise<Record<string, string>> {
  const { spec = "cavage" } = options;
  if (spec !== "cavage" && spec !== "rfc9421")
    throw invalidOption(`The spec is ${quote(spec)}, not cavage or rfc9421.`);
  const keyId = String(options.keyId ?? "");
  if (!QUOTABLE.test(keyId)) throw invalidOption(`The keyId ${quote(keyId)} must be ASCII text without quotes.`);
  const key = await loadPrivateKey(options.key);
  const scheme = schemeFor(key, options.algorithm);
  const created = secondsOf(options.created ?? Date.now(), "created");
  const expires = options.expires === undefined ? undefined : secondsOf(options.expires, "expires");

  const signable = toSignable(message);
  const added: Record<string, string> = {
    date: signable.headers.get("date") ?? new Date(created * 1000).toUTCString(),
  };
  const host = signable.headers.get("host");
  if (host !== undefined) added.host = host;
  let digestHeader: "digest" | "content-digest" | undefined;
  if (message.digest !== undefined || hasBody(signable, message.body)) {
    digestHeader = spec === "cavage" ? "digest" : "content-digest";
    added[digestHeader] = writeDigest(digestHeader, message.digest ?? (await digestBody(message.body ?? "")));
  }
  for (const [name, value] of Object.entries(added)) signable.headers.set(name, value);

  const components = options.components?.map(componentName) ?? defaultComponents(spec, signable, digestHeader);
  const draft = (spec === "cavage" ? draftCavage : draftRfc9421)(signable, {
    keyId,
    scheme,
    components,
    created,
    expires,
  });
  return { ...added, ...draft.headers(await key.sign(scheme, wireBytes(draft.text))) };
}

/**
 * Signs a message given as method, URL, headers and bytes, and returns the headers to set on it, in lower case: `host`,
 * `date`, the digest and the signature.
 */
export async function signMessage(message: UnsignedMessage, options: SignOptions): Promise<Record<string, string>> {
  try {
    return await signatureHeaders(message, options);
  } catch (error) {
    // The caller gave what is being signed, so a fault in it is a bad option, and no failed verification.
    throw error instanceof SignatureError ? invalidOption(error.message) : error;
  }
}

/** Returns a signed copy of a request, in which any earlier signature is replaced. The original stays readable. */
export async function signRequest(request: Request, options: SignOptions): Promise<Request> {
  const { method, url } = request;
  const body = await bodyOf(request);
  const headers = new Headers(request.headers);
  headers.delete("signature-input");
  for (const [name, value] of Object.entries(await signMessage({ method, url, headers, body }, options))) {
    headers.set(name, value);
  }
  return new Request(request, body === undefined ? { headers } : { headers, body });
}
