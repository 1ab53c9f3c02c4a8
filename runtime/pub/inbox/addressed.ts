import { iriAt } from "../../client/members.js";
import { idsOf } from "../../model/items.js";
import { PUBLIC } from "../../model/value.js";
import type { Caller } from "../remote/identify.js";
import type { Server } from "../server.js";
import { itemsIn, keyOf } from "../store/collections.js";
import { carriesObjects, getDocuments } from "../store/documents.js";
import { addressees, isNode, type Node } from "../values/fields.js";
import { type Budget, unlessUnreachable } from "./vouch.js";

export async function withDocument({ client }: Server, actor: Caller, budget: Budget): Promise<Caller> {
  const document = actor.document ?? (await client.fetchActor(actor.id, { budget }).catch(unlessUnreachable));
  return document?.id === actor.id ? { id: actor.id, document } : actor;
}

export function followersUrlOf({ document }: Caller): string | undefined {
  return document && iriAt(document, "followers");
}

/** A `Create` may leave its addressing to its object. */
export function allAddressees(activity: Node): string[] {
  const own = addressees(activity);
  return own.length > 0 || !carriesObjects(activity) ? own : (activity.object ?? []).filter(isNode).flatMap(addressees);
}

/** The owners of the local things that an activity such as a `Like` or an `Undo` is about. Those often go unaddressed. */
export async function concernedAccounts({ database }: Server, activity: Node): Promise<string[]> {
  if (carriesObjects(activity)) return [];
  const embedded = (activity.object ?? []).filter(isNode).flatMap((inner) => idsOf(inner.object));
  const stored = await getDocuments(database, [...idsOf(activity.object), ...embedded]);
  return [...stored.values()].filter(({ local }) => local).map(({ owner }) => owner);
}

/** The accounts that an activity names, and the local followers of those `senders` whose followers it is for. */
export async function addressedAccounts(server: Server, activity: Node, senders: readonly Caller[]): Promise<string[]> {
  const iris = allAddressees(activity);
  const accounts: string[] = [];
  for (const iri of iris) if (iri !== PUBLIC && (await server.accounts.isLocal(iri))) accounts.push(iri);
  for (const sender of senders) {
    const isForFollowers = iris.includes(PUBLIC) || iris.includes(followersUrlOf(sender) ?? PUBLIC);
    if (isForFollowers) accounts.push(...(await itemsIn(server.database, keyOf("localFollowers", sender.id))));
  }
  return accounts;
}
