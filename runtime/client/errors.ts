import { FedloomError } from "../model/errors.js";
import type { TransportRequest, TransportResponse } from "./transport.js";

/** Why a request, or the reading of its answer, failed. */
export type FetchErrorCode =
  | "invalid-url"
  | "invalid-handle"
  | "insecure-url"
  | "private-address"
  | "unreachable"
  | "connection-lost"
  | "timeout"
  | "aborted"
  | "response-too-large"
  | "too-many-redirects"
  | "too-many-fetches"
  | "not-found"
  | "gone"
  | "http-error"
  | "wrong-media-type"
  | "invalid-document"
  | "origin-mismatch"
  | "not-an-actor"
  | "not-a-collection"
  | "unconfirmed-handle"
  | "key-not-found"
  | "unconfirmed-key"
  | "transport-unavailable";

const TRANSIENT: ReadonlySet<FetchErrorCode> = new Set(["unreachable", "connection-lost", "timeout", "aborted"]);

/** A failure to get something from another server. */
export class FetchError extends FedloomError<FetchErrorCode> {
  override readonly name: string = "FetchError";
  /** What was asked for. */
  readonly url: string;
  /** The HTTP status, where the server answered with a refusal. */
  readonly status: number | undefined;
  /** Whether the same request may succeed later. */
  readonly transient: boolean;
  /** The refusal's `Retry-After` header, as the server wrote it: seconds, or a date. */
  readonly retryAfter: string | undefined;

  constructor(
    code: FetchErrorCode,
    url: string,
    reason: string,
    options: ErrorOptions & { status?: number; retryAfter?: string | undefined } = {},
  ) {
    super(code, `${url.length > 300 ? `${url.slice(0, 300)}…` : url}: ${reason}`, options);
    const { status = 0 } = options;
    this.url = url;
    this.status = options.status;
    this.retryAfter = options.retryAfter;
    this.transient = TRANSIENT.has(code) || status === 408 || status === 429 || (status >= 500 && status !== 501);
  }
}

export function statusError({ url, status, headers }: TransportResponse & { readonly url: string }): FetchError {
  const code = status === 404 ? "not-found" : status === 410 ? "gone" : "http-error";
  const hint = status === 401 ? " It may need a signed request, or have refused the signature." : "";
  return new FetchError(code, url, `the server answered ${status}.${hint}`, {
    status,
    retryAfter: headers["retry-after"],
  });
}

export function timeoutError({ url, timeoutMs }: TransportRequest): FetchError {
  return new FetchError("timeout", url, `no complete answer came within ${Math.round(timeoutMs)} ms.`);
}

export function abortError({ url, signal }: TransportRequest): FetchError {
  return new FetchError("aborted", url, "the request was cancelled.", { cause: signal?.reason });
}

export function tooLargeError({ url, maxBytes }: TransportRequest): FetchError {
  return new FetchError("response-too-large", url, `the response is longer than ${maxBytes} bytes.`);
}

export function networkError(code: "unreachable" | "connection-lost", url: string, cause: unknown): FetchError {
  if (cause instanceof FetchError) return new FetchError(cause.code, url, cause.message, { cause });
  const { message, code: systemCode } = (cause ?? {}) as { message?: string; code?: string };
  const what = code === "unreachable" ? "the server cannot be reached" : "the connection failed";
  return new FetchError(code, url, `${what} (${(message || systemCode || String(cause)).trim()}).`, { cause });
}
