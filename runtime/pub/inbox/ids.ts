import { sameOrigin } from "../../client/url.js";
import { idsOf } from "../../model/items.js";
import { sha256 } from "../accounts/book.js";
import { Refusal } from "../refusal.js";
import type { Server } from "../server.js";
import type { AnyValue } from "../values/fields.js";
import type { Arrival, Authenticated } from "./arrival.js";

async function standInId(actor: string, content: string): Promise<string> {
  return `${actor.split("#", 1)[0]}#activity-${await sha256(content)}`;
}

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

function gistOf({ id, object, published }: AnyValue): string {
  return JSON.stringify([id, idsOf(object), published]);
}

/**
 * An id of its own for an activity that only shares the id of an earlier one. Mastodon has one id for many of an actor's
 * `Accept`s, and Misskey one for every `Undo` of a follow between two actors.
 */
export async function idIfReused(
  { effects }: Server,
  { activity, author }: Arrival,
  earlier: AnyValue,
): Promise<string | undefined> {
  const areAnswers = [activity, earlier].every((each) => effects.has(each, "refersToActivities"));
  return areAnswers && gistOf(activity) !== gistOf(earlier) ? standInId(author.id, gistOf(activity)) : undefined;
}
