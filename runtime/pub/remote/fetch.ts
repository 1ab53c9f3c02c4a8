import { FetchError } from "../../client/errors.js";
import type { RequestOptions, SignerSource } from "../../client/options.js";
import type { JsonObject } from "../../model/value.js";
import { Refusal } from "../refusal.js";
import type { Server } from "../server.js";
import type { AnyValue } from "../values/fields.js";

/** The fetches that one request may still cause. */
export type Budget = NonNullable<RequestOptions["budget"]>;

/** A document as its own server gives it. */
export interface Refetched {
  readonly value: AnyValue;
  readonly json: JsonObject;
}

/** What each request has fetched so far, by its budget. Several steps may ask for one object. */
const fetched: WeakMap<Budget, Map<string, Promise<Refetched | undefined>>> = new WeakMap();

/**
 * Fetches what an id's own server has there, or nothing if it has no such thing. A failure that may pass is thrown.
 * Without a `signer`, the instance actor signs.
 */
export function refetch(
  server: Server,
  id: string,
  budget: Budget,
  signer?: SignerSource,
): Promise<Refetched | undefined> {
  const known = fetched.get(budget) ?? new Map<string, Promise<Refetched | undefined>>();
  const document = known.get(id) ?? fetchFromOrigin(server, id, { budget, signer });
  fetched.set(budget, known.set(id, document));
  return document;
}

async function fetchFromOrigin(
  { client }: Server,
  id: string,
  options: RequestOptions,
): Promise<Refetched | undefined> {
  try {
    const document = await client.fetchDocument(id, options);
    return document.value.id === id ? document : undefined;
  } catch (error) {
    if (error instanceof FetchError && !error.transient) return undefined;
    throw error;
  }
}

/** Catches the failure of a fetch that the activity can do without. */
export function unlessUnreachable(error: unknown): undefined {
  if (error instanceof FetchError) return undefined;
  throw error;
}

/** The answer to an activity that cannot do without what failed to be fetched. */
export function refusalOfFetch({ url, transient }: FetchError): Refusal {
  if (!transient) return new Refusal(400, "unknown-object", `The object ${url} cannot be fetched.`);
  return new Refusal(503, "object-unreachable", `${url} cannot be fetched now.`, { "retry-after": "60" });
}
