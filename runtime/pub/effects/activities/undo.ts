import { Undo } from "../../../../generated/activitystreams/index.js";
import { sameOrigin } from "../../../client/url.js";
import { first, idOf, idsOf } from "../../../model/items.js";
import { addressingOf, type CompletedObject, type Drafting, reachOf } from "../../outbox/draft.js";
import { Refusal } from "../../refusal.js";
import { getDocument, valueIn } from "../../store/documents.js";
import { checkOwner, notOwner } from "../../store/ownership.js";
import { isActivity, typeNameOf } from "../../values/checks.js";
import { addressedLike, type Item, isIdentified, isValue } from "../../values/fields.js";
import { reverseEffects } from "../apply.js";
import type { ActivityRules, ApplyContext } from "../rules.js";
import { deleteObject } from "../state/objects.js";

/** Embeds what is undone, since not every server keeps its id, and sends the `Undo` to all who got that. */
async function completeUndone(drafting: Drafting, item: Item): Promise<CompletedObject> {
  const { server, account } = drafting;
  const stored = await getDocument(server.database, idOf(item));
  if (stored !== undefined && stored.owner !== account.id) throw notOwner(stored.id, account.id);
  const undone = stored ? valueIn(server, stored) : item;
  if (!isValue(undone)) throw new Refusal(404, "unknown-object", `${account.id} has sent no activity ${undone}.`);
  if (!isActivity(undone) || server.effects.chosen(undone).some(({ cannotBeUndone }) => cannotBeUndone)) {
    throw new Refusal(400, "cannot-undo", `A ${typeNameOf(undone)} cannot be undone. Send an Update or a Delete.`);
  }
  const addressing = stored
    ? addressingOf(stored, undone)
    : addressedLike(undone, ...(await reachOf(drafting, undone)));
  return { object: { actor: [account.id], ...undone }, addressing };
}

/** Reverses the stored activity, which must be the author's. If none is stored, the embedded copy says what is meant. */
async function undoOne(context: ApplyContext, item: Item): Promise<void> {
  const { server, tx, author } = context;
  const id = idOf(item);
  const stored = await getDocument(tx, id);
  if (stored !== undefined) checkOwner(author, stored);
  if (stored?.deleted === false) return reverseEffects(context, valueIn(server, stored), id);
  if (isValue(item) && idsOf(item.actor).some((actor) => actor !== author.id)) {
    throw notOwner(id ?? "The activity", author.id);
  }
  // The activity may yet arrive, after its Undo, and must then find its place taken.
  const mayYetArrive = !author.local && id !== undefined && id !== author.id && sameOrigin(id, author.id);
  if (mayYetArrive) await deleteObject(context, id);
  if (isValue(item)) await reverseEffects(context, item);
}

/** `Undo` runs the reverse of an earlier activity of the same actor (ActivityPub 6.10 and 7.12). */
export const undoRules: ActivityRules = {
  type: Undo,
  needs: ["object"],
  refersToActivities: true,
  cannotBeUndone: true,
  // A blocked actor may still take back what it did before.
  passesBlocks: true,
  completeObject: completeUndone,
  isSecret: (undo, table) => (undo.object ?? []).some((item) => isValue(item) && table.isSecret(item)),
  orderingKey(undo, table) {
    const undone = first(undo.object);
    return isIdentified(undone) ? table.orderingKeyOf(undone) : undefined;
  },
  async apply(context, undo) {
    for (const item of undo.object ?? []) await undoOne(context, item);
  },
};
