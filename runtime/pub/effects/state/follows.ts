import { Follow, Reject, Undo } from "../../../../generated/activitystreams/index.js";
import type { ActorRecord, DatabaseReader, Entry, Transaction } from "../../database.js";
import { logNoEffect } from "../../inbox/arrival.js";
import { idOrNew } from "../../outbox/draft.js";
import { Refusal } from "../../refusal.js";
import type { Server } from "../../server.js";
import { contains, hasBlocked, keyOf } from "../../store/collections.js";
import type { Change } from "../../store/commit.js";
import { isAccount } from "../../store/ownership.js";
import { keyOfFollowersAt } from "../../store/partial-followers.js";
import type { AnyValue, Identified } from "../../values/fields.js";
import type { ApplyContext } from "../rules.js";
import { noteFormerFollower } from "./former-followers.js";
import { noteEnded, type RelationKind, readRelation } from "./relations.js";

/** Notes a request to follow, which counts as a follow only once it is accepted. */
async function requestFollow(context: ApplyContext, followee: string, follow: Identified): Promise<void> {
  const { server, tx, author } = context;
  if (followee === author.id && author.local)
    throw new Refusal(400, "self-reference", "An actor cannot follow itself.");
  if (!author.local && !(await isAccount(tx, followee))) {
    return logNoEffect(server, follow, `${followee} is not an account of this server.`);
  }
  if (await hasBlocked(tx, followee, author.id)) return;
  if (await contains(tx, keyOf("followers", followee), author.id)) return;
  // The answer must name the latest request, which is the one that the follower remembers.
  await tx.removeEntry(keyOf("followRequests", followee), author.id);
  await tx.addEntry(keyOf("followRequests", followee), { item: author.id, public: false, activity: follow.id });
  await tx.addEntry(keyOf("awaited", author.id), { item: followee, public: false });
}

async function dropRequest(tx: Transaction, follower: string, followee: string): Promise<boolean> {
  const wasRequested = await tx.removeEntry(keyOf("followRequests", followee), follower);
  if (wasRequested) await tx.removeEntry(keyOf("awaited", follower), followee);
  return wasRequested;
}

/** Turns a request into a follow, and says whether there was one. After its `Undo` there is none. */
export async function acceptFollow(tx: Transaction, follower: string, followee: string): Promise<boolean> {
  const activity = (await tx.getEntry(keyOf("followRequests", followee), follower))?.activity;
  if (!(await dropRequest(tx, follower, followee))) return false;
  await tx.addEntry(keyOf("followers", followee), { item: follower, public: true, activity });
  await tx.addEntry(keyOf("following", follower), { item: followee, public: true, activity });
  if (await isAccount(tx, follower))
    await tx.addEntry(keyOf("localFollowers", followee), { item: follower, public: false });
  return true;
}

/** Ends a follow, whether it was accepted or not. `now` is given if both actors are still there. */
export async function endFollow(tx: Transaction, follower: string, followee: string, now?: number): Promise<void> {
  await noteEnded(tx, "follow", follower, followee);
  await dropRequest(tx, follower, followee);
  await tx.removeEntry(keyOfFollowersAt(followee, follower), follower);
  if (!(await tx.removeEntry(keyOf("followers", followee), follower))) return;
  await tx.removeEntry(keyOf("following", follower), followee);
  await tx.removeEntry(keyOf("localFollowers", followee), follower);
  if (now !== undefined) await noteFormerFollower(tx, follower, followee, now);
}

/** The entry of a follow, or else of a request to follow. */
async function entryOfFollow(reader: DatabaseReader, follower: string, followee: string): Promise<Entry | undefined> {
  const follow = await reader.getEntry(keyOf("followers", followee), follower);
  return follow ?? reader.getEntry(keyOf("followRequests", followee), follower);
}

export const FOLLOWING: RelationKind = {
  name: "follow",
  begin: requestFollow,
  end: ({ server, tx, author }, followee) => endFollow(tx, author.id, followee, server.clock.now()),
  isShown: async ({ tx, author }, followee) => (await entryOfFollow(tx, author.id, followee)) !== undefined,
};

/** The latest `Follow` between two actors, which is the one that the other server remembers. Its id may be unknown. */
export async function latestFollow(reader: DatabaseReader, follower: string, followee: string): Promise<Follow> {
  const relation = await readRelation(reader, "follow", follower, followee);
  const id = relation?.activity ?? (await entryOfFollow(reader, follower, followee))?.activity;
  return Follow.create({ id, actor: follower, object: followee });
}

/** Has an account send an activity once the transaction has committed, so that no hook runs inside it. */
export async function sendAfterCommit(
  server: Server,
  change: Change,
  sender: ActorRecord,
  value: AnyValue,
): Promise<void> {
  const id = idOrNew({ server, account: server.accounts.describe(sender) }, value);
  await change.schedule({ kind: "send", account: sender.id, activity: server.registry.serialize({ ...value, id }) });
}

/**
 * Ends a follow, or a request to follow, by the will of the account on one side of it. If the other side is remote, its
 * server is told: by a `Reject` of its follow, or an `Undo` of the account's.
 */
export async function breakFollow(
  { server, change, tx }: Pick<ApplyContext, "server" | "change" | "tx">,
  follower: string,
  followee: string,
): Promise<void> {
  if ((await entryOfFollow(tx, follower, followee)) === undefined) return;
  const object = await latestFollow(tx, follower, followee);
  await endFollow(tx, follower, followee, server.clock.now());
  const [asFollower, asFollowee] = [await tx.findActor(follower), await tx.findActor(followee)];
  if (asFollower && !asFollowee)
    await sendAfterCommit(server, change, asFollower, Undo.create({ object, to: followee }));
  if (asFollowee && !asFollower)
    await sendAfterCommit(server, change, asFollowee, Reject.create({ object, to: follower }));
}
