import { Follow } from "../../../generated/activitystreams/index.js";
import { idOf, idsOf } from "../../model/items.js";
import { PUBLIC } from "../../model/value.js";
import type { Transaction } from "../database.js";
import { Refusal } from "../refusal.js";
import { contains, hasBlocked, itemsIn, keyOf } from "../store/collections.js";
import { getDocument, mayRead, valueIn } from "../store/documents.js";
import { type Item, isNode } from "../values/fields.js";
import { isLocal, type Scope } from "./scope.js";

/** A request waits here for its answer. It counts as a follow only once it is accepted. */
export async function requestFollow(scope: Scope, followee: string, activity: string): Promise<void> {
  const { tx, author } = scope;
  if (followee === author.id && author.local)
    throw new Refusal(400, "self-reference", "An actor cannot follow itself.");
  if (!author.local && !(await isLocal(scope, followee))) return;
  if (await hasBlocked(tx, followee, author.id)) return;
  if (await contains(tx, keyOf("followers", followee), author.id)) return;
  // The answer must name the latest request, which is the one that the follower remembers.
  await tx.removeEntry(keyOf("followRequests", followee), author.id);
  await tx.addEntry(keyOf("followRequests", followee), { item: author.id, public: false, activity });
  await tx.addEntry(keyOf("awaited", author.id), { item: followee, public: false });
}

async function dropRequest(tx: Transaction, follower: string, followee: string): Promise<boolean> {
  const wasRequested = await tx.removeEntry(keyOf("followRequests", followee), follower);
  if (wasRequested) await tx.removeEntry(keyOf("awaited", follower), followee);
  return wasRequested;
}

/** Without a request, as after its `Undo`, an `Accept` has no effect. */
export async function acceptFollow(scope: Scope, follower: string): Promise<void> {
  const { tx, author } = scope;
  const activity = (await tx.getEntry(keyOf("followRequests", author.id), follower))?.activity;
  if (!(await dropRequest(tx, follower, author.id))) return;
  await tx.addEntry(keyOf("followers", author.id), { item: follower, public: true, activity });
  await tx.addEntry(keyOf("following", follower), { item: author.id, public: true, activity });
  if (await isLocal(scope, follower))
    await tx.addEntry(keyOf("localFollowers", author.id), { item: follower, public: false });
}

/** Ends a follow, whether it was accepted or not. */
export async function endFollow(tx: Transaction, follower: string, followee: string): Promise<void> {
  await dropRequest(tx, follower, followee);
  if (!(await tx.removeEntry(keyOf("followers", followee), follower))) return;
  await tx.removeEntry(keyOf("following", follower), followee);
  await tx.removeEntry(keyOf("localFollowers", followee), follower);
}

export async function endAllFollows(tx: Transaction, actor: string): Promise<void> {
  for (const name of ["followRequests", "followers"] as const) {
    for (const follower of await itemsIn(tx, keyOf(name, actor))) await endFollow(tx, follower, actor);
  }
  for (const name of ["awaited", "following"] as const) {
    for (const followee of await itemsIn(tx, keyOf(name, actor))) await endFollow(tx, actor, followee);
  }
}

async function awaitingAnswer({ tx, author, accounts }: Scope): Promise<string[]> {
  const waiting: string[] = [];
  for (const id of accounts) if (await contains(tx, keyOf("followRequests", author.id), id)) waiting.push(id);
  return waiting;
}

/**
 * Whose requests an `Accept` or a `Reject` answers. The stored `Follow` decides. Some servers lose its id, and then the
 * embedded copy, or else the inbox, names the pair; that is safe, since only a stored request can be accepted.
 */
export async function followersAnswered(scope: Scope, item: Item): Promise<readonly string[]> {
  const { server, tx, author, accounts } = scope;
  const stored = await getDocument(tx, idOf(item));
  const request = stored ? valueIn(server, stored) : item;
  // An unknown id may as well be another's reply that is turned down, which must not end a follow.
  if (!isNode(request)) return awaitingAnswer(scope);
  const isFollow: boolean = Follow.is(request);
  const followees = idsOf(request.object);
  const isForActor = isFollow
    ? followees.length === 0 || followees.includes(author.id) || followees.includes(PUBLIC)
    : stored === undefined || !stored.local || (await mayRead(tx, stored, author.id));
  if (!isForActor) {
    throw new Refusal(403, "not-addressee", `${author.id} cannot answer an activity that was meant for another actor.`);
  }
  if (!isFollow) return [];
  return request.actor === undefined ? accounts : idsOf(request.actor);
}

export async function block(scope: Scope, blocked: string, activity: string): Promise<void> {
  const { tx, author } = scope;
  if (blocked === author.id && author.local) throw new Refusal(400, "self-reference", "An actor cannot block itself.");
  if (!author.local && !(await isLocal(scope, blocked))) return;
  await tx.addEntry(keyOf("blocks", author.id), { item: blocked, public: false, activity });
  if (author.local) await tx.addEntry(keyOf("blockedBy", blocked), { item: author.id, public: false });
  await endFollow(tx, blocked, author.id);
  await endFollow(tx, author.id, blocked);
}

export async function unblock({ tx, author }: Scope, blocked: string): Promise<void> {
  await tx.removeEntry(keyOf("blocks", author.id), blocked);
  await tx.removeEntry(keyOf("blockedBy", blocked), author.id);
}
