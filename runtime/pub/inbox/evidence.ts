import type { RemoteKey } from "../../client/keys.js";
import { sameOrigin } from "../../client/url.js";
import { idOf } from "../../model/items.js";
import type { Json, JsonObject } from "../../model/value.js";
import { ProofVerifier, verifyLinkedData } from "../../signatures/index.js";
import { refusingBadInput } from "../refusal.js";
import type { Budget, Refetched } from "../remote/fetch.js";
import { KeyFinder } from "../remote/identify.js";
import type { Server } from "../server.js";
import type { AnyValue } from "../values/fields.js";
import type { Authenticated } from "./arrival.js";

/** A longer document would hold the event loop while it is canonicalised. It can still be fetched from its origin. */
const MAX_LINKED_DATA_VALUES: number = 1000;

/**
 * Authenticates by an integrity proof, or else a Linked Data signature, made by `actor`. Only the signed data goes on.
 * `onOutage` hears of a key that cannot be fetched for the moment.
 */
export async function authenticateByProof(
  server: Server,
  { json, actor, context }: { readonly json: JsonObject; readonly actor: string; readonly context?: Json | undefined },
  budget: Budget,
  onOutage?: () => void,
): Promise<Authenticated | undefined> {
  const now = server.clock.now();
  for (const purpose of ["assertionMethod", "publicKey"] as const) {
    const isFit = ({ owner, purposes }: RemoteKey): boolean => owner.id === actor && purposes.includes(purpose);
    const keys = new KeyFinder(server, { budget, allowGone: true }, isFit);
    const key = (keyId: string): ReturnType<KeyFinder["find"]> => keys.find(keyId);
    const { verifiedDocument } =
      purpose === "assertionMethod"
        ? await new ProofVerifier(key).verify(json, { now, context })
        : await verifyLinkedData(json, { key, now, maxValues: MAX_LINKED_DATA_VALUES });
    if (keys.failure?.transient) onOutage?.();
    if (verifiedDocument === undefined || keys.key === undefined) continue;
    const activity: AnyValue = await refusingBadInput(() => server.registry.parseAsync(verifiedDocument));
    if (idOf(activity.actor) !== actor) return undefined;
    return { activity, json: verifiedDocument, actor: { id: actor, document: keys.key.owner }, evidence: "proof" };
  }
  return undefined;
}

/** Authenticates a fetched activity, which is its actor's if both are on one origin. */
export function authenticateByOrigin(fetched: Refetched | undefined): Authenticated | undefined {
  const actor = idOf(fetched?.value.actor);
  if (fetched === undefined || actor === undefined || !sameOrigin(fetched.value.id, actor)) return undefined;
  return { activity: fetched.value, json: fetched.json, actor: { id: actor }, evidence: "origin" };
}
