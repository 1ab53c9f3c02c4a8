import { Accept, Create, Reject, Undo, Update } from "../../../generated/activitystreams/index.js";
import { originOf, sameOrigin } from "../../client/url.js";
import { idOf, idsOf } from "../../model/items.js";
import { sha256 } from "../accounts.js";
import { getDocuments, valueIn } from "../documents.js";
import { notOwner } from "../effects/scope.js";
import { authorsOf, detach, type Identified, type Item, isNode, type Node } from "../node.js";
import { Refusal } from "../refusal.js";
import type { Server } from "../server.js";
import { checkShape, isActivity, typeNameOf } from "../shape.js";
import { type Budget, refetch, type Vouched } from "./vouch.js";

/** An authenticated activity in two forms. */
export interface Admitted {
  /** What callbacks see and the store keeps: nothing is embedded in it that its actor cannot speak for. */
  readonly activity: Identified;
  /** What side effects see. They check an embedded `Follow` or the like against the store themselves. */
  readonly claimed: Identified;
}

export function checkIncoming({ limits }: Server, value: Node): void {
  if (!isActivity(value)) throw new Refusal(400, "not-an-activity", `A ${typeNameOf(value)} is not an activity.`);
  checkShape(value, limits);
  if (idOf(value.actor) === undefined) throw new Refusal(400, "missing-actor", 'The activity has no "actor".');
}

/** A transient activity has no id, and some servers give a `Create` its object's. Either is known by its content. */
async function idFor({ activity, json, actor }: Vouched): Promise<string> {
  const { id } = activity;
  if (id !== undefined && !sameOrigin(id, actor.id)) {
    throw new Refusal(403, "foreign-id", `The activity's id is not on the origin of its actor, ${actor.id}.`);
  }
  if (id !== undefined && id !== actor.id && !idsOf(activity.object).includes(id)) return id;
  return `${actor.id.split("#", 1)[0]}#activity-${await sha256(JSON.stringify(json))}`;
}

async function objectToStore(server: Server, item: Item, actor: string, budget: Budget): Promise<Node> {
  const id = typeof item === "string" ? item : item.id;
  if (id !== undefined && !sameOrigin(id, actor)) throw notOwner(id, actor);
  const object = isNode(item) ? item : (await refetch(server, item, budget))?.value;
  if (object === undefined) throw new Refusal(400, "unknown-object", `The object ${id} cannot be fetched.`);
  if (authorsOf(object).some((author) => !sameOrigin(author, actor))) throw notOwner(id ?? "The object", actor);
  return object;
}

/** Puts the stored activity in place of whatever an answer or an `Undo` says of it. */
async function withStoredSubjects(server: Server, activity: Identified): Promise<Identified> {
  const stored = await getDocuments(server.database, idsOf(activity.object));
  const object = (activity.object ?? []).map((item) => {
    const document = stored.get(idOf(item) ?? "");
    return document === undefined || document.deleted ? item : valueIn(server, document);
  });
  return { ...activity, object };
}

export async function admit(server: Server, vouched: Vouched, budget: Budget): Promise<Admitted> {
  const actor = vouched.actor.id;
  const { actor: actors = [], object: items = [] } = vouched.activity;
  // Of several actors, one has been authenticated.
  let claimed: Identified = {
    ...vouched.activity,
    id: await idFor(vouched),
    ...(actors.length > 1 && { actor: [actor] }),
  };
  if (Create.is(claimed) || Update.is(claimed)) {
    const object = await Promise.all(items.map((item) => objectToStore(server, item, actor, budget)));
    claimed = { ...claimed, object };
  }
  checkIncoming(server, claimed);

  const origin = originOf(actor);
  const isOwn = (id: string | undefined): boolean => id === undefined || originOf(id) === origin;
  const activity = detach(claimed, (node) => isOwn(node.id) && authorsOf(node).every(isOwn));
  const hasSubject = Accept.is(claimed) || Reject.is(claimed) || Undo.is(claimed);
  return hasSubject
    ? { activity: await withStoredSubjects(server, activity), claimed }
    : { activity, claimed: activity };
}
