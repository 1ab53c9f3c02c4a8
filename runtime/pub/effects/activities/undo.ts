import { Delete, Tombstone, Undo } from "../../../../generated/activitystreams/index.js";
import { sameOrigin } from "../../../client/url.js";
import { first, idOf, idsOf } from "../../../model/items.js";
import type { StoredDocument } from "../../database.js";
import { type Arrival, logNoEffect } from "../../inbox/arrival.js";
import { addressingOf, type CompletedObject, type Drafting, reachOf } from "../../outbox/draft.js";
import { Refusal } from "../../refusal.js";
import { timestamp } from "../../server.js";
import { contains, keyOf } from "../../store/collections.js";
import { accessOf, getDocument, toDocument, valueIn } from "../../store/documents.js";
import { checkOwner, notOwner } from "../../store/ownership.js";
import { haveSameGist, idOfNamesake, isEarlier, timeOf } from "../../values/acts.js";
import { isActivity, typeNameOf } from "../../values/checks.js";
import {
  type AnyValue,
  addressedLike,
  type Identified,
  type Item,
  isIdentified,
  isValue,
} from "../../values/fields.js";
import { reverseEffects } from "../apply.js";
import type { ActivityRules, ApplyContext } from "../rules.js";
import { asReported } from "../state/confirmation.js";
import { mayBeRenewal, readRelation } from "../state/relations.js";
import { fetchLiving } from "../state/revival.js";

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

/** The stored document of what an `Undo` names. If its actor has used one id for several things, the embedded copy says which. */
async function findUndone({ server, tx, author }: ApplyContext, item: Item): Promise<StoredDocument | undefined> {
  const stored = await getDocument(tx, idOf(item));
  if (stored === undefined || stored.deleted || author.local || !isValue(item) || item.object === undefined)
    return stored;
  if (haveSameGist(item, valueIn(server, stored))) return stored;
  return (await getDocument(tx, await idOfNamesake(author.id, item))) ?? stored;
}

/** Takes the place of an activity that may yet arrive, after its `Undo`. Its `published` is that of the `Undo`. */
async function reservePlace({ server, tx, author }: ApplyContext, id: string, { published }: AnyValue): Promise<void> {
  const placeholder = { ...Tombstone.create({ published, deleted: timestamp(server) }), id };
  await tx.putDocument(toDocument(server, placeholder, { ...accessOf(author, []), public: true }));
}

/** Reverses the stored activity, which must be the author's. If none is stored, the embedded copy says what is meant. */
async function undoOne(context: ApplyContext, item: Item, undo: Identified): Promise<void> {
  const { server, author } = context;
  const stored = await findUndone(context, item);
  if (stored !== undefined) checkOwner(author, stored);
  if (stored?.deleted === false) {
    const undone = valueIn(server, stored);
    const isOlder = [undo, item].some(
      (each) => isValue(each) && isEarlier({ published: timeOf(each).published }, timeOf(undone)),
    );
    if (isOlder && !author.local) return logNoEffect(server, undo, `${stored.id} has been done again since.`);
    return reverseEffects({ ...context, undo }, undone, stored.id);
  }
  const id = idOf(item);
  if (isValue(item) && idsOf(item.actor).some((actor) => actor !== author.id)) {
    throw notOwner(id ?? "The activity", author.id);
  }
  const mayYetArrive = !author.local && id !== undefined && id !== author.id && sameOrigin(id, author.id);
  if (mayYetArrive && stored === undefined) await reservePlace(context, id, undo);
  if (isValue(item)) await reverseEffects({ ...context, undo }, item);
}

/** NodeBB and Pixelfed give each `Undo` of an activity one id, so the same bytes are new once that is in force again. */
async function undoesAgain(context: ApplyContext, arrival: Arrival): Promise<boolean> {
  const { server, tx, author } = context;
  for (const undone of (arrival.activity.object ?? []).filter(isIdentified)) {
    for (const kind of server.effects.chosen(undone).flatMap(({ relation }) => relation ?? [])) {
      const relation = await readRelation(tx, kind, author.id, idOf(undone.object) ?? "");
      if (relation?.holds && relation.activity === undone.id && mayBeRenewal(arrival, relation)) return true;
    }
  }
  return false;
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
  isNewAct: undoesAgain,
  /** Of what is undone, only the group's own moderation can be taken on the group's word. */
  async confirm(server, undo, group, budget) {
    const undone = first(undo.object);
    const id = isValue(undone) ? idOf(undone.object) : undefined;
    if (!isValue(undone) || id === undefined || !Delete.is(undone as unknown)) return undefined;
    const stored = await getDocument(server.database, id);
    if (!stored?.deleted || stored.local) return undefined;
    const wasRemoved = await contains(server.database, keyOf("removedBy", id), group);
    if (!wasRemoved && (await fetchLiving(server, id, budget)) === undefined) return undefined;
    const actor = wasRemoved ? group : stored.owner;
    return asReported(Undo.create({ actor, object: Delete.create({ actor, object: id }) }), undo);
  },
  async apply(context, undo) {
    for (const item of undo.object ?? []) await undoOne(context, item, undo);
  },
};
