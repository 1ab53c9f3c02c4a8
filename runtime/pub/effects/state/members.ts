import { Collection } from "../../../../generated/activitystreams/index.js";
import { originOf } from "../../../client/url.js";
import { idsOf } from "../../../model/items.js";
import { Refusal } from "../../refusal.js";
import { keyOf } from "../../store/collections.js";
import { getDocument, valueIn } from "../../store/documents.js";
import { getHeaders } from "../../store/headers.js";
import { checkOwner, notOwner } from "../../store/ownership.js";
import type { AnyValue } from "../../values/fields.js";
import type { ApplyContext } from "../rules.js";

/** Whether a target's items are kept here. One that is, but is not the actor's to change, is refused. */
async function isKeptHere(context: ApplyContext, target: string): Promise<boolean> {
  const { server, tx, author } = context;
  const stored = await getDocument(tx, target);
  if (stored === undefined) {
    // An effect keeps the collections that it serves.
    if (target.startsWith(`${author.id}/`) && server.effects.serves(target.slice(author.id.length + 1))) return false;
    if (originOf(target) !== server.origin && (await tx.findActor(target)) === undefined) return false;
    if (!author.local) throw notOwner(target, author.id);
    throw new Refusal(403, "invalid-target", `${target} is not a collection that ${author.id} has created.`);
  }
  // Another server's collection is that server's to change.
  if (author.local && !stored.local) return false;
  checkOwner(author, stored);
  if (Collection.is(valueIn(server, stored))) return true;
  throw new Refusal(400, "invalid-target", `${target} is not a collection.`);
}

export async function changeMembers(
  context: ApplyContext,
  activity: AnyValue,
  change: "add" | "remove",
): Promise<void> {
  const { tx } = context;
  const items = idsOf(activity.object);
  const stored = await getHeaders(tx, items);
  for (const target of idsOf(activity.target)) {
    if (!(await isKeptHere(context, target))) continue;
    for (const item of items) {
      if (change === "remove") await tx.removeEntry(keyOf("items", target), item);
      else await tx.addEntry(keyOf("items", target), { item, public: stored.get(item)?.public !== false });
    }
  }
}
