// A server keeps the posts that it was sent while one of its actors followed. It must hear of their deletion even so.
import type { DatabaseReader, Transaction } from "../../database.js";
import { contains, entriesIn, keyOf } from "../../store/collections.js";
import { isAccount } from "../../store/ownership.js";

/** Notes when a remote actor stopped following an account. The entry's `activity` is that time, in milliseconds. */
export async function noteFormerFollower(
  tx: Transaction,
  follower: string,
  followee: string,
  now: number,
): Promise<void> {
  if (!(await isAccount(tx, followee)) || (await isAccount(tx, follower))) return;
  const key = keyOf("formerFollowers", followee);
  await tx.removeEntry(key, follower);
  await tx.addEntry(key, { item: follower, public: false, activity: String(now) });
}

/** Up to `limit` of the actors who have stopped following an account after a time, the latest first. */
export async function formerFollowersSince(
  reader: DatabaseReader,
  account: string,
  since: number,
  limit: number,
): Promise<string[]> {
  const found: string[] = [];
  for await (const { item, activity } of entriesIn(reader, keyOf("formerFollowers", account))) {
    if (found.length >= limit || !(Number(activity) > since)) break;
    if (!(await contains(reader, keyOf("followers", account), item))) found.push(item);
  }
  return found;
}
