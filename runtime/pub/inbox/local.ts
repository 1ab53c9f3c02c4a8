import { idOf, idsOf } from "../../model/items.js";
import type { Server } from "../server.js";
import { itemsIn, keyOf } from "../store/collections.js";
import { AS_STORED } from "../store/documents.js";
import { getHeaders } from "../store/headers.js";
import type { LocalJob } from "../tasks/runner.js";
import { type AnyValue, authorsOf, type Identified, isValue } from "../values/fields.js";
import type { SharedItem } from "./announced.js";
import type { Arrival } from "./arrival.js";

/** Whose posts an account's activity shares, so that a block of those authors keeps it out. */
async function sharedBy({ database, effects }: Server, activity: AnyValue): Promise<SharedItem[]> {
  if (!effects.has(activity, "sharesObjects")) return [];
  const stored = await getHeaders(database, idsOf(activity.object));
  const claimed = (activity.object ?? []).filter(isValue).flatMap(authorsOf);
  return [{ authors: [...[...stored.values()].map(({ owner }) => owner), ...claimed] }];
}

/** The arrival of an account's activity in the inboxes of other accounts, which takes no request. */
export async function localArrival(server: Server, { body, accounts, toFollowers }: LocalJob): Promise<Arrival> {
  const json = JSON.parse(body);
  const activity = server.registry.parse(json, AS_STORED) as Identified;
  const id = idOf(activity.actor) as string;
  const followers = toFollowers ? await itemsIn(server.database, keyOf("localFollowers", id)) : [];
  return {
    activity,
    claimed: activity,
    json,
    evidence: "local",
    through: "outbox",
    author: { id, local: true, collections: new Map() },
    accounts: [...new Set([...accounts, ...followers])],
    shared: await sharedBy(server, activity),
    original: { body: new TextEncoder().encode(body), json, value: activity },
    budget: { fetches: server.limits.fetches },
  };
}
