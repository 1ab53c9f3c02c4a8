import { Accept, Add, Reject, Remove, Undo } from "../../../generated/activitystreams/index.js";
import { sameOrigin } from "../../client/url.js";
import { idsOf } from "../../model/items.js";
import { sha256 } from "../accounts/book.js";
import { Refusal } from "../refusal.js";
import type { Identified, Node } from "../values/fields.js";
import type { Vouched } from "./vouch.js";

async function standInId(actor: string, content: string): Promise<string> {
  return `${actor.split("#", 1)[0]}#activity-${await sha256(content)}`;
}

/** A transient activity has no id, and some servers give a `Create` its object's. Either is known by its content. */
export async function idFor({ activity, json, actor }: Vouched): Promise<string> {
  const { id } = activity;
  if (id !== undefined && !sameOrigin(id, actor.id)) {
    throw new Refusal(403, "foreign-id", `The activity's id is not on the origin of its actor, ${actor.id}.`);
  }
  if (id !== undefined && id !== actor.id && !idsOf(activity.object).includes(id)) return id;
  // Mastodon sends the same bytes each time that a post is pinned, and applying them twice does no harm.
  const isRepeatable = id === undefined && (Add.is(activity) || Remove.is(activity));
  return standInId(actor.id, isRepeatable ? crypto.randomUUID() : JSON.stringify(json));
}

function gistOf({ id, object, published }: Node): string {
  return JSON.stringify([id, idsOf(object), published]);
}

/**
 * An id of its own for an activity that only shares the id of an earlier one. Mastodon has one id for many of an actor's
 * `Accept`s, and Misskey one for every `Undo` of a follow between two actors.
 */
export async function idIfReused(activity: Identified, earlier: Node, actor: string): Promise<string | undefined> {
  const isReused = hasSubject(activity) && hasSubject(earlier) && gistOf(activity) !== gistOf(earlier);
  return isReused ? standInId(actor, gistOf(activity)) : undefined;
}

/** Whether an activity answers or undoes another. */
export function hasSubject(activity: Node): boolean {
  return Accept.is(activity) || Reject.is(activity) || Undo.is(activity);
}
