import { Announce } from "../../../generated/activitystreams/index.js";
import { idOf, idsOf } from "../../model/items.js";
import type { Server } from "../server.js";
import { itemsIn, keyOf } from "../store/collections.js";
import { getDocuments } from "../store/documents.js";
import type { LocalJob } from "../tasks/runner.js";
import { authorsOf, type Identified, type Node } from "../values/fields.js";
import { receive } from "./receive.js";

async function announcedAuthors({ database }: Server, activity: Node): Promise<string[]> {
  if (!Announce.is(activity)) return [];
  const stored = await getDocuments(database, idsOf(activity.object));
  const embedded = (activity.object ?? []).flatMap((item) => (typeof item === "string" ? [] : authorsOf(item)));
  return [...[...stored.values()].map(({ owner }) => owner), ...embedded];
}

/** Delivers an account's activity to other accounts, with no request. */
export async function receiveLocal(server: Server, { body, accounts, toFollowers }: LocalJob): Promise<void> {
  const json = JSON.parse(body);
  const activity = server.registry.parse(json) as Identified;
  const id = idOf(activity.actor) as string;
  const followers = toFollowers ? await itemsIn(server.database, keyOf("localFollowers", id)) : [];
  await receive(server, {
    activity,
    claimed: activity,
    author: { id, local: true, collections: new Map() },
    accounts: [...new Set([...accounts, ...followers])],
    others: await announcedAuthors(server, activity),
    original: { body: new TextEncoder().encode(body), json },
    budget: { fetches: server.limits.fetches },
  });
}
