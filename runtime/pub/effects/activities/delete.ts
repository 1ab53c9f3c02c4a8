import { Announce, Delete, Like } from "../../../../generated/activitystreams/index.js";
import { idsOf } from "../../../model/items.js";
import { ownDocuments } from "../../outbox/client-post.js";
import { objectToChange } from "../../outbox/draft.js";
import { timestamp } from "../../server.js";
import { itemsIn, keyOf } from "../../store/collections.js";
import { getDocuments, valueIn } from "../../store/documents.js";
import { reverseEffects } from "../apply.js";
import type { ActivityRules, ApplyContext } from "../rules.js";
import { confirmDelete } from "../state/confirmation.js";
import { endAllFollows } from "../state/follows.js";
import { deleteObject, tombstoneOf } from "../state/objects.js";
import { findDeletedAgain, undelete } from "../state/revival.js";

/** Ends a remote actor's follows, and takes its reactions back. A local one's followers stay, to get its `Delete`. */
async function removeActor(context: ApplyContext): Promise<void> {
  const { server, tx, author } = context;
  const record = author.local ? await tx.findActor(author.id) : undefined;
  if (record !== undefined) return tx.putActor({ ...record, tokenHash: undefined });
  await endAllFollows(tx, author.id);
  for (const trace of (await getDocuments(tx, await itemsIn(tx, keyOf("traces", author.id)))).values()) {
    const value = valueIn(server, trace);
    if (Like.is(value) || Announce.is(value)) await reverseEffects(context, value, trace.id);
    else await deleteObject(context, trace.id);
  }
}

/** `Delete` leaves a `Tombstone` in place of each object (ActivityPub 6.4 and 7.4). */
export const deleteRules: ActivityRules = {
  type: Delete,
  needs: ["object"],
  storesObjects: true,
  cannotBeUndone: true,
  allowsGoneKey: true,
  passesBlocks: true,
  async fromClient(post, items) {
    await ownDocuments(post, items);
    return {};
  },
  async completeObject(drafting, item) {
    const { id, stored, earlier, addressing } = await objectToChange(drafting, item);
    const object = stored?.deleted && earlier ? earlier : tombstoneOf(id, earlier, timestamp(drafting.server));
    return { object, addressing };
  },
  async apply(context, activity) {
    for (const id of idsOf(activity.object)) {
      await deleteObject(context, id);
      if (id === context.author.id) await removeActor(context);
    }
  },
  async undo(context, activity) {
    for (const id of idsOf(activity.object)) await undelete(context, id);
  },
  confirm: confirmDelete,
  recheck: findDeletedAgain,
  async afterCommit({ client }, { activity, author }) {
    if (idsOf(activity.object).includes(author.id)) client.forget(author.id);
  },
};
