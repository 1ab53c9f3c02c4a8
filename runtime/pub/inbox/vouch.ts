import { FetchError } from "../../client/errors.js";
import type { RemoteKey } from "../../client/keys.js";
import type { RequestOptions } from "../../client/options.js";
import { sameOrigin } from "../../client/url.js";
import { idOf } from "../../model/items.js";
import type { Json, JsonObject } from "../../model/value.js";
import { ProofVerifier, verifyLinkedData } from "../../signatures/index.js";
import { refusingBadInput } from "../refusal.js";
import { type Caller, KeyFinder } from "../remote/identify.js";
import type { Server } from "../server.js";
import type { Node } from "../values/fields.js";

/** An activity that is known to be its actor's. */
export interface Vouched {
  readonly activity: Node;
  readonly json: JsonObject;
  readonly actor: Caller;
  /** Whether this server fetched it, and so whoever pointed to it may have had no right to read it. */
  readonly isFetched: boolean;
}

/** The fetches that one request may still cause. */
export type Budget = NonNullable<RequestOptions["budget"]>;

/** By an integrity proof, or else a Linked Data signature, made by `actor`. Only the signed data goes on. */
export async function vouchByProof(
  server: Server,
  { json, actor, context }: { readonly json: JsonObject; readonly actor: string; readonly context?: Json | undefined },
  budget: Budget,
): Promise<Vouched | undefined> {
  const now = server.clock.now();
  for (const purpose of ["assertionMethod", "publicKey"] as const) {
    const isFit = ({ owner, purposes }: RemoteKey): boolean => owner.id === actor && purposes.includes(purpose);
    const keys = new KeyFinder(server, { budget, allowGone: true }, isFit);
    const key = (keyId: string): ReturnType<KeyFinder["find"]> => keys.find(keyId);
    const { verifiedDocument } =
      purpose === "assertionMethod"
        ? await new ProofVerifier(key).verify(json, { now, context })
        : await verifyLinkedData(json, { key, now });
    if (verifiedDocument === undefined || keys.key === undefined) continue;
    const activity: Node = await refusingBadInput(() => server.registry.parseAsync(verifiedDocument));
    if (idOf(activity.actor) !== actor) return undefined;
    return { activity, json: verifiedDocument, actor: { id: actor, document: keys.key.owner }, isFetched: false };
  }
  return undefined;
}

/** What an id's own server has there. A failure that may pass is thrown. */
export async function refetch(
  { client }: Server,
  id: string,
  budget: Budget,
): Promise<{ readonly value: Node; readonly json: JsonObject } | undefined> {
  try {
    const document = await client.fetchDocument(id, { budget });
    return document.value.id === id ? document : undefined;
  } catch (error) {
    if (error instanceof FetchError && !error.transient) return undefined;
    throw error;
  }
}

/** A fetched activity is its actor's if both are on one origin. */
export function vouchByOrigin(fetched: Awaited<ReturnType<typeof refetch>>): Vouched | undefined {
  const actor = idOf(fetched?.value.actor);
  if (fetched === undefined || actor === undefined || !sameOrigin(fetched.value.id, actor)) return undefined;
  return { activity: fetched.value, json: fetched.json, actor: { id: actor }, isFetched: true };
}

/** For a fetch that the activity can do without. */
export function unlessUnreachable(error: unknown): undefined {
  if (error instanceof FetchError) return undefined;
  throw error;
}
