import {
  Accept,
  Add,
  Announce,
  Block,
  Create,
  Delete,
  Follow,
  Like,
  Reject,
  Remove,
  TentativeAccept,
  TentativeReject,
  Undo,
  Update,
} from "../../../generated/activitystreams/index.js";
import { idsOf } from "../../model/items.js";
import type { AnyType } from "../../model/type.js";
import { itemsIn, keyOf } from "../store/collections.js";
import { getDocuments, valueIn } from "../store/documents.js";
import { type Identified, isIdentified } from "../values/fields.js";
import { acceptFollow, block, endAllFollows, endFollow, followersAnswered, requestFollow } from "./follows.js";
import { changeMembers } from "./members.js";
import { createObject, deleteObject, updateObject } from "./objects.js";
import { react } from "./reactions.js";
import type { Scope } from "./scope.js";
import { reverse, undo } from "./undo.js";

/** A local actor's followers stay, since its `Delete` has yet to reach them. */
async function removeActor(scope: Scope): Promise<void> {
  const { server, tx, author } = scope;
  const record = author.local ? await tx.findActor(author.id) : undefined;
  if (record !== undefined) return tx.putActor({ ...record, tokenHash: undefined });
  await endAllFollows(tx, author.id);
  for (const trace of (await getDocuments(tx, await itemsIn(tx, keyOf("traces", author.id)))).values()) {
    const value = valueIn(server, trace);
    if (Like.is(value) || Announce.is(value)) await reverse(scope, value, trace.id);
    else await deleteObject(scope, trace.id);
  }
}

/**
 * The default side effects of an activity. One that the actor has no right to throws, and so undoes the rest. The
 * result is `false` if the activity was overtaken, so that what it says of its object no longer holds.
 */
export async function applyEffects(scope: Scope, activity: Identified): Promise<boolean> {
  const is = (type: AnyType): boolean => type.is(activity);
  const { object: items = [] } = activity;
  const areNews: boolean[] = [];
  for (const object of items.filter(isIdentified)) {
    if (is(Create)) areNews.push(await createObject(scope, object, activity));
    if (is(Update)) areNews.push(await updateObject(scope, object, activity));
  }
  for (const id of idsOf(items)) {
    if (is(Delete)) await deleteObject(scope, id);
    if (is(Delete) && id === scope.author.id) await removeActor(scope);
    if (is(Follow)) await requestFollow(scope, id, activity.id);
    if (is(Block)) await block(scope, id, activity.id);
    if (is(Like)) await react(scope, "likes", id, activity);
    if (is(Announce)) await react(scope, "shares", id, activity);
  }
  if (is(Add) || is(Remove)) await changeMembers(scope, activity, is(Add) ? "add" : "remove");
  const isAnswer = (is(Accept) || is(Reject)) && !is(TentativeAccept) && !is(TentativeReject);
  for (const item of items) {
    if (is(Undo)) await undo(scope, item);
    for (const follower of isAnswer ? await followersAnswered(scope, item) : []) {
      await (is(Accept) ? acceptFollow(scope, follower) : endFollow(scope.tx, follower, scope.author.id));
    }
  }
  return areNews.length === 0 || areNews.includes(true);
}
