import {
  Accept,
  Add,
  Announce,
  Block,
  Create,
  Follow,
  Like,
  Remove,
} from "../../../generated/activitystreams/index.js";
import { sameOrigin } from "../../client/url.js";
import { idOf, idsOf } from "../../model/items.js";
import type { AnyType } from "../../model/type.js";
import { getDocument, valueIn } from "../store/documents.js";
import { type Item, isNode, type Node } from "../values/fields.js";
import { endFollow, followersAnswered, unblock } from "./follows.js";
import { changeMembers } from "./members.js";
import { deleteObject } from "./objects.js";
import { retract } from "./reactions.js";
import { checkOwner, notOwner, type Scope } from "./scope.js";

/** Takes back an activity's side effect. `id` is given if the activity is the stored one, and not just a likeness. */
export async function reverse(scope: Scope, activity: Node, id?: string): Promise<void> {
  const { tx, author } = scope;
  const is = (type: AnyType): boolean => type.is(activity);
  if (is(Add) || is(Remove)) await changeMembers(scope, activity, is(Add) ? "remove" : "add");
  for (const object of idsOf(activity.object)) {
    if (is(Follow)) await endFollow(tx, author.id, object);
    if (is(Block)) await unblock(scope, object);
    if (is(Like)) await retract(scope, "likes", object, id);
    if (is(Announce)) await retract(scope, "shares", object, id);
    if (is(Create)) await deleteObject(scope, object);
  }
  if (!is(Accept)) return;
  for (const item of activity.object ?? []) {
    for (const follower of await followersAnswered(scope, item)) await endFollow(tx, follower, author.id);
  }
}

export async function undo(scope: Scope, item: Item): Promise<void> {
  const { server, tx, author } = scope;
  const id = idOf(item);
  const stored = await getDocument(tx, id);
  if (stored !== undefined) checkOwner(scope, stored);
  if (stored?.deleted === false) return reverse(scope, valueIn(server, stored), id);
  if (isNode(item) && idsOf(item.actor).some((actor) => actor !== author.id))
    throw notOwner(id ?? "The activity", author.id);
  // The activity may yet arrive, after its Undo, and must then find its place taken.
  if (!author.local && id !== undefined && id !== author.id && sameOrigin(id, author.id)) await deleteObject(scope, id);
  if (isNode(item)) await reverse(scope, item);
}
