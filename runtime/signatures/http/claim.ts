import { type Bytes, latin1, utf8 } from "../bytes.js";
import type { Scheme } from "../crypto/schemes.js";

/** draft-cavage-http-signatures-12, which most of the fediverse speaks, or RFC 9421. */
export type SignatureSpec = "cavage" | "rfc9421";

/** One signature of a message, read but not yet checked. Times are in milliseconds, and present only if signed. */
export interface ParsedSignature {
  readonly spec: SignatureSpec;
  readonly keyId: string;
  /** The schemes that the signature may have used; the key narrows them. */
  readonly schemes: readonly Scheme[];
  /** The components that are covered whole. */
  readonly covered: readonly string[];
  readonly created: number | undefined;
  readonly expires: number | undefined;
  readonly signature: Bytes;
  /** The text that should have been signed, then any that older peers sign in its place. */
  readonly texts: readonly [string, ...string[]];
}

/** What a new signature is to say, under either specification. Times are in seconds. */
export interface SignatureParameters {
  readonly keyId: string;
  readonly scheme: Scheme;
  readonly components: readonly string[];
  readonly created: number;
  readonly expires: number | undefined;
}

/** The text to sign, and the headers that carry its signature. */
export interface UnsignedSignature {
  readonly text: string;
  headers(signature: Bytes): Record<string, string>;
}

/** The bytes of header text. Platforms give one character for each byte; any other text is taken as UTF-8. */
export function wireBytes(text: string): Bytes {
  return /[\u0100-\uffff]/.test(text) ? utf8(text) : latin1(text);
}
