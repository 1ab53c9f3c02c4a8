import { iriAt } from "../../client/members.js";
import { idsOf } from "../../model/items.js";
import { PUBLIC, toArray } from "../../model/value.js";
import type { Caller } from "../remote/identify.js";
import type { Server } from "../server.js";
import { itemsIn, keyOf } from "../store/collections.js";
import { allAddressees } from "../store/documents.js";
import { getHeaders } from "../store/headers.js";
import { type AnyValue, isPublic, isValue } from "../values/fields.js";
import type { Arrival } from "./arrival.js";

/** The owners of the local things that an activity such as a `Like` or an `Undo` is about. Those often go unaddressed. */
async function concernedAccounts({ database, effects }: Server, activity: AnyValue): Promise<string[]> {
  if (effects.has(activity, "storesObjects")) return [];
  const embedded = (activity.object ?? []).filter(isValue).flatMap((inner) => idsOf(inner.object));
  const stored = await getHeaders(database, [...idsOf(activity.object), ...embedded]);
  return [...stored.values()].filter(({ local }) => local).map(({ owner }) => owner);
}

/** The accounts that an activity names, and the local followers of those `senders` whose followers it is for. */
async function addressedAccounts(server: Server, activity: AnyValue, senders: readonly Caller[]): Promise<string[]> {
  const iris = allAddressees(server, activity);
  const accounts: string[] = [];
  for (const iri of iris) if (iri !== PUBLIC && (await server.accounts.isLocal(iri))) accounts.push(iri);
  for (const { id, document } of senders) {
    const followers = document && iriAt(document, "followers");
    const isForFollowers = iris.some((iri) => iri === PUBLIC || iri === followers);
    if (isForFollowers) accounts.push(...(await itemsIn(server.database, keyOf("localFollowers", id))));
  }
  return accounts;
}

/** Finds the accounts whose inboxes an activity is to enter. */
export async function findAccounts(server: Server, arrival: Arrival): Promise<Arrival> {
  const { activity, author, profile, relayer, through, evidence } = arrival;
  const senders = through === "shared-inbox" ? [{ id: author.id, document: profile }, ...toArray(relayer)] : [];
  // Whoever points to a private activity may have no right to read it, and so cannot choose who gets it.
  const given = evidence !== "origin" || isPublic(activity) ? arrival.accounts : [];
  const addressed = await addressedAccounts(server, activity, senders);
  const concerned = through === "own-inbox" ? [] : await concernedAccounts(server, activity);
  const isForFollowers = server.effects
    .matching(activity)
    .some((entry) => entry.concernsFollowers?.(activity, author.id));
  const followers = isForFollowers ? await itemsIn(server.database, keyOf("localFollowers", author.id)) : [];
  return { ...arrival, accounts: [...new Set([...given, ...addressed, ...concerned, ...followers])] };
}
