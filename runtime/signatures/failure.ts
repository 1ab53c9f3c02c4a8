import { FedloomError } from "../model/errors.js";

/** Why a signature or a proof was not accepted. */
export type FailureCode =
  | "missing-signature"
  | "malformed-signature"
  | "unsupported-signature"
  | "insufficient-coverage"
  | "expired-signature"
  | "wrong-digest"
  | "wrong-purpose"
  | "unknown-key"
  | "bad-signature";

/** What was learnt about a signature before it failed. */
export interface Evidence {
  /** The key that the signature names. Nothing vouches for it. */
  readonly keyId?: string;
  /** The text that the signature should cover, to compare with what the signer signed. */
  readonly signedText?: string;
}

/** The result of a verification that failed. */
export interface Failure extends Evidence {
  readonly verified: false;
  readonly code: FailureCode;
  readonly message: string;
  readonly verifiedDocument?: undefined;
}

/** What every verification takes. */
export interface CheckOptions {
  /** The present, or a clock that tells it. A number is milliseconds since 1970. */
  readonly now?: Date | number | (() => Date | number) | undefined;
  /** Throws a {@link SignatureError} instead of returning a {@link Failure}. */
  readonly throwOnFailure?: boolean | undefined;
}

/** A {@link Failure} as an exception. */
export class SignatureError extends FedloomError<FailureCode> {
  override readonly name: string = "SignatureError";
  /** The key that the signature names. Nothing vouches for it. */
  readonly keyId: string | undefined;
  /** The text that the signature should cover. */
  readonly signedText: string | undefined;

  constructor(code: FailureCode, message: string, evidence: Evidence = {}) {
    super(code, message);
    this.keyId = evidence.keyId;
    this.signedText = evidence.signedText;
  }
}

export type EvidenceSoFar = { -readonly [Name in keyof Evidence]: Evidence[Name] };

/** Runs a check, and turns a `SignatureError` into a `Failure` with the evidence that it had gathered by then. */
export async function catchFailure<Success>(
  check: (notes: EvidenceSoFar) => Promise<Success>,
): Promise<Success | Failure> {
  const notes: EvidenceSoFar = {};
  try {
    return await check(notes);
  } catch (error) {
    if (!(error instanceof SignatureError)) throw error;
    return { verified: false, code: error.code, message: error.message, ...notes };
  }
}

export function returnOrThrow<Result extends { verified: true } | Failure>(
  result: Result,
  options: CheckOptions,
): Result {
  if (!result.verified && options.throwOnFailure) throw new SignatureError(result.code, result.message, result);
  return result;
}

export function refusal(code: FailureCode, message: string): Failure {
  return { verified: false, code, message };
}

export function malformed(message: string): SignatureError {
  return new SignatureError("malformed-signature", message);
}

export function unsupported(message: string): SignatureError {
  return new SignatureError("unsupported-signature", message);
}

export function invalidOption(message: string): FedloomError {
  return new FedloomError("invalid-option", message);
}

/** A remote value made fit for one line of a log. */
export function quote(value: unknown): string {
  if (typeof value !== "string") return typeof value === "object" && value !== null ? "(not text)" : String(value);
  return JSON.stringify(value.length > 120 ? `${value.slice(0, 120)}…` : value);
}

export function reasonOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
