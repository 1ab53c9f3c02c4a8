import { idsOf } from "../../model/items.js";
import { toArray } from "../../model/value.js";
import type { Server } from "../server.js";
import { itemsIn, keyOf } from "../store/collections.js";
import { getHeaders } from "../store/headers.js";
import { isValue } from "../values/fields.js";
import { type Arrival, Dropped } from "./arrival.js";

/** What the accounts' blocks mean for one activity. */
export interface Blocks {
  /** The accounts that block its actor, or another who has a hand in it. */
  readonly blockers: ReadonlySet<string>;
  /** Whether all for whom it is meant block it, so that it only takes back what was done before. */
  readonly isKeptOut: boolean;
}

async function blockersOf({ database }: Server, { author, relayer, shared }: Arrival): Promise<Set<string>> {
  const actors = new Set([author.id, ...toArray(relayer?.id), ...shared.flatMap(({ authors }) => authors)]);
  const blockers = new Set<string>();
  for (const actor of actors) {
    // Nearly nobody is blocked, and a count is the cheaper read.
    const key = keyOf("blockedBy", actor);
    if ((await database.countEntries(key)).all > 0)
      for (const blocker of await itemsIn(database, key)) blockers.add(blocker);
  }
  return blockers;
}

/** Whether every account that an activity is for blocks it. A reply that names no account is for its parents' owners. */
async function isBlockedByAll(server: Server, arrival: Arrival, blockers: ReadonlySet<string>): Promise<boolean> {
  const { activity, accounts } = arrival;
  if (blockers.size === 0) return false;
  if (accounts.length > 0) return accounts.every((id) => blockers.has(id));
  const parents = (activity.object ?? []).filter(isValue).flatMap(({ inReplyTo }) => idsOf(inReplyTo));
  return [...(await getHeaders(server.database, parents)).values()].some(({ owner }) => blockers.has(owner));
}

/** Finds who blocks an activity, and drops it if all its accounts do. The sender is not told of a block. */
export async function checkBlocks(server: Server, arrival: Arrival): Promise<Blocks> {
  const blockers = await blockersOf(server, arrival);
  const isKeptOut = await isBlockedByAll(server, arrival, blockers);
  if (isKeptOut && !server.effects.permits(arrival.activity, "passesBlocks")) {
    throw new Dropped("blocked", "Every account that it is for blocks an actor who has a hand in it.");
  }
  return { blockers, isKeptOut };
}
