import { Create, Update } from "../../../generated/activitystreams/index.js";
import { originOf, sameOrigin } from "../../client/url.js";
import { idOf } from "../../model/items.js";
import { notOwner } from "../effects/scope.js";
import { Refusal } from "../refusal.js";
import type { Server } from "../server.js";
import { subjectFor } from "../store/documents.js";
import { checkShape, isActivity, typeNameOf } from "../values/checks.js";
import { authorsOf, detach, type Identified, type Item, isNode, type Node } from "../values/fields.js";
import { hasSubject, idFor } from "./ids.js";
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

async function objectToStore(server: Server, item: Item, actor: string, budget: Budget): Promise<Node> {
  const id = typeof item === "string" ? item : item.id;
  if (id !== undefined && !sameOrigin(id, actor)) throw notOwner(id, actor);
  const object = isNode(item) ? item : (await refetch(server, item, budget))?.value;
  if (object === undefined) throw new Refusal(400, "unknown-object", `The object ${id} cannot be fetched.`);
  if (authorsOf(object).some((author) => !sameOrigin(author, actor))) throw notOwner(id ?? "The object", actor);
  return object;
}

/** Puts the stored activity in place of whatever an answer or an `Undo` says of it. */
async function withStoredSubjects(server: Server, activity: Identified, actor: string): Promise<Identified> {
  const subjects = (activity.object ?? []).map(async (item) => (await subjectFor(server, item, actor)) ?? item);
  return { ...activity, object: await Promise.all(subjects) };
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
  return hasSubject(claimed)
    ? { activity: await withStoredSubjects(server, activity, actor), claimed }
    : { activity, claimed: activity };
}
