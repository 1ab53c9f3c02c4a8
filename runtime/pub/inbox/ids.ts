import { sameOrigin } from "../../client/url.js";
import { idsOf } from "../../model/items.js";
import { Refusal } from "../refusal.js";
import type { Server } from "../server.js";
import { standInId } from "../values/acts.js";
import type { Authenticated } from "./arrival.js";

/**
 * The id under which an activity is stored. A transient activity has none, and some servers give a `Create` its
 * object's. Either gets an id that is made from its content.
 */
export async function idFor({ effects }: Server, { activity, json, actor }: Authenticated): Promise<string> {
  const { id } = activity;
  if (id !== undefined && !sameOrigin(id, actor.id)) {
    throw new Refusal(403, "foreign-id", `The activity's id is not on the origin of its actor, ${actor.id}.`);
  }
  if (id !== undefined && id !== actor.id && !idsOf(activity.object).includes(id)) return id;
  const isRepeatable = id === undefined && effects.permits(activity, "isRepeatable");
  return standInId(actor.id, isRepeatable ? crypto.randomUUID() : JSON.stringify(json));
}
