import { ACTIVITY_JSON, isActivityMediaType, LD_JSON, parseMediaType } from "../../client/media-type.js";
import { FedloomError } from "../../model/errors.js";
import { withoutTokens } from "../delivery/telemetry.js";
import type { HandlerOptions } from "../options.js";
import { Refusal } from "../refusal.js";
import type { Served } from "./delegate.js";

/** A client may be a page on any origin. Under a wildcard, browsers send no cookies. */
const CORS: Readonly<Record<string, string>> = {
  "access-control-allow-origin": "*",
  "access-control-expose-headers": "Location, Retry-After, WWW-Authenticate",
};

export function preflightResponse(): Response {
  const headers = {
    ...CORS,
    "access-control-allow-methods": "GET, HEAD, POST",
    // The wildcard does not cover Authorization.
    "access-control-allow-headers": "Authorization, *",
    "access-control-max-age": "86400",
  };
  return new Response(null, { status: 204, headers });
}

export function createdResponse(location: string): Response {
  return new Response(null, { status: 201, headers: { ...CORS, location } });
}

export function servedResponse(request: Request, { json, public: isPublic, gone }: Served): Response {
  const [wanted] = request.headers.get("accept")?.split(",") ?? [];
  const wantsLdJson = isActivityMediaType(wanted) && parseMediaType(wanted).essence !== ACTIVITY_JSON;
  const headers = {
    "content-type": wantsLdJson ? LD_JSON : ACTIVITY_JSON,
    "cache-control": isPublic ? "public, max-age=60" : "private, no-store",
    vary: "Accept, Authorization, Signature",
    "x-content-type-options": "nosniff",
    ...CORS,
  };
  return new Response(request.method === "HEAD" ? null : JSON.stringify(json), { status: gone ? 410 : 200, headers });
}

/** Any other error is this server's own, and its details are nobody else's business. */
function refusalFor(error: unknown): Refusal {
  if (error instanceof Refusal) return error;
  if (error instanceof FedloomError && error.code.startsWith("database-")) {
    return new Refusal(503, error.code, "The server cannot use its database now.", { "retry-after": "5" });
  }
  return new Refusal(500, "internal-error", "The server failed. The request changed nothing, and may be repeated.");
}

/** Answers in the form of RFC 9457, and tells the application. */
export function errorResponse(
  error: unknown,
  request: Request,
  options: Pick<HandlerOptions, "onError" | "onRefusal">,
): Response {
  const refusal = refusalFor(error);
  const { status, code, message } = refusal;
  if (refusal !== error) (options.onError ?? console.error)(error);
  if (status !== 500)
    options.onRefusal?.({ method: request.method, url: withoutTokens(request.url), status, code, message });
  const headers = {
    "content-type": "application/problem+json",
    "cache-control": "no-store",
    ...CORS,
    ...refusal.headers,
  };
  return new Response(request.method === "HEAD" ? null : JSON.stringify({ status, code, detail: message }), {
    status,
    headers,
  });
}
