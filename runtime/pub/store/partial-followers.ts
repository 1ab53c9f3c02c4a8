// Followers synchronisation (FEP-8fcf) compares, for one actor, the followers that are on one origin.

import { hex } from "@scure/base";
import { originOf } from "../../client/url.js";
import { hash } from "../../signatures/crypto/platform.js";
import type { Database, DatabaseReader, Transaction } from "../database.js";
import { BATCH, itemsIn, keyOf } from "./collections.js";

/** The header with which a delivery says who its sender thinks follows it on the recipient's origin. */
export const SYNCHRONIZATION_HEADER = "collection-synchronization";

/** Follows the URL of an account's followers, to give that of the part which is on the asker's origin. */
export const PARTIAL_SUFFIX = "/synchronization";

/** How many batches of followers one call adds to the index, so that none takes long. */
const MOST_BATCHES = 25;

/** The SHA-256 digests of some ids, combined by XOR, so that their order does not matter. */
export async function digestOfIds(ids: Iterable<string>): Promise<string> {
  const combined = new Uint8Array(32);
  for (const id of new Set(ids)) {
    for (const [index, byte] of (await hash("sha-256", id)).entries()) combined[index] = (combined[index] ?? 0) ^ byte;
  }
  return hex.encode(combined);
}

export function keyOfFollowersAt(account: string, follower: string): string {
  return keyOf("followersAt", account, originOf(follower) ?? "");
}

/** The position in an account's followers up to which they have been indexed. */
async function indexedUpTo(reader: DatabaseReader, account: string): Promise<number> {
  return Number((await reader.getEntry(keyOf("followersIndexed"), account))?.activity ?? 0);
}

async function indexNextBatch(tx: Transaction, account: string): Promise<void> {
  const entries = await tx.getEntries(keyOf("followers", account), {
    limit: BATCH,
    newerThan: await indexedUpTo(tx, account),
  });
  const [newest] = entries;
  if (newest === undefined) return;
  for (const { item } of entries.toReversed())
    await tx.addEntry(keyOfFollowersAt(account, item), { item, public: false });
  await tx.removeEntry(keyOf("followersIndexed"), account);
  await tx.addEntry(keyOf("followersIndexed"), { item: account, public: false, activity: String(newest.position) });
}

/**
 * An account's followers on the origin of `url`. They are indexed by origin when first asked for, which also covers
 * those that an earlier release stored. The result is `undefined` while the index is still being filled.
 */
export async function followersAt(database: Database, account: string, url: string): Promise<string[] | undefined> {
  for (let batch = 0; batch <= MOST_BATCHES; batch++) {
    const range = { limit: 1, newerThan: await indexedUpTo(database, account) };
    const isComplete = (await database.getEntries(keyOf("followers", account), range)).length === 0;
    if (isComplete) return itemsIn(database, keyOfFollowersAt(account, url));
    await database.transaction((tx) => indexNextBatch(tx, account), [account]);
  }
  return undefined;
}
