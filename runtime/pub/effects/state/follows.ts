import type { Transaction } from "../../database.js";
import { Refusal } from "../../refusal.js";
import { contains, hasBlocked, itemsIn, keyOf } from "../../store/collections.js";
import { isAccount } from "../../store/ownership.js";
import type { ApplyContext } from "../rules.js";

/** Notes a request to follow, which counts as a follow only once it is accepted. */
export async function requestFollow(context: ApplyContext, followee: string, activity: string): Promise<void> {
  const { tx, author } = context;
  if (followee === author.id && author.local)
    throw new Refusal(400, "self-reference", "An actor cannot follow itself.");
  if (!author.local && !(await isAccount(tx, followee))) return;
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

/** Turns a request to follow the author into a follow. Without a request, as after its `Undo`, nothing happens. */
export async function acceptFollow(context: ApplyContext, follower: string): Promise<void> {
  const { tx, author } = context;
  const activity = (await tx.getEntry(keyOf("followRequests", author.id), follower))?.activity;
  if (!(await dropRequest(tx, follower, author.id))) return;
  await tx.addEntry(keyOf("followers", author.id), { item: follower, public: true, activity });
  await tx.addEntry(keyOf("following", follower), { item: author.id, public: true, activity });
  if (await isAccount(tx, follower))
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
