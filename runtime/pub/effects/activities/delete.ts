import { Delete } from "../../../../generated/activitystreams/index.js";
import { FetchError } from "../../../client/errors.js";
import { idOf, idsOf } from "../../../model/items.js";
import { PUBLIC } from "../../../model/value.js";
import { ownDocuments } from "../../outbox/client-post.js";
import { type CompletedObject, type Drafting, objectToChange } from "../../outbox/draft.js";
import { holdersOfCopies } from "../../outbox/reach.js";
import { pacer } from "../../pace.js";
import { isKnownActor } from "../../remote/acquaintance.js";
import { type Server, timestamp } from "../../server.js";
import { getHeaders } from "../../store/headers.js";
import type { AnyValue, Item } from "../../values/fields.js";
import type { ActivityRules } from "../rules.js";
import { confirmDelete } from "../state/confirmation.js";
import { beginErasure } from "../state/erasure.js";
import { formerFollowersSince } from "../state/former-followers.js";
import { deleteObject, tombstoneOf } from "../state/objects.js";
import { findDeletedAgain, undelete } from "../state/revival.js";

/** The actor of a `Delete` that is about that actor alone. */
function leavingActorOf({ actor, object }: AnyValue): string | undefined {
  return object?.length === 1 && idOf(object) === idOf(actor) ? idOf(actor) : undefined;
}

/** Confirms an actor's deletion by a 410 at its id. Anybody may have written the claim, so nothing else of it is kept. */
async function confirmDeparture({ client }: Server, claimed: AnyValue): Promise<AnyValue | undefined> {
  const actor = leavingActorOf(claimed);
  if (actor === undefined) return undefined;
  try {
    await client.fetchActor(actor);
    return undefined;
  } catch (error) {
    if (!(error instanceof FetchError) || error.transient) throw error;
    const id = `${actor.split("#", 1)[0]}#delete`;
    return error.code === "gone" ? Delete.create({ id, actor, object: actor, to: PUBLIC }) : undefined;
  }
}

/** Gives the `Tombstone` to send. It goes to the object's audience, and to those who were followers when it was posted. */
async function completeTombstone(drafting: Drafting, item: Item, activity: AnyValue): Promise<CompletedObject> {
  const { server, account } = drafting;
  const { id, stored, earlier, addressing } = await objectToChange(drafting, item);
  const object = stored?.deleted && earlier ? earlier : tombstoneOf(id, earlier, timestamp(server));
  if (!stored?.audience.includes(account.followers)) return { object, addressing };
  // They may take up half of the recipients that an activity can have, so that the rest still fit.
  const limit = Math.floor(server.limits.recipients / 2 / (activity.object?.length ?? 1));
  const former = await formerFollowersSince(server.database, account.id, Date.parse(earlier?.published ?? ""), limit);
  return { object, addressing: { ...addressing, bcc: [...(addressing.bcc ?? []), ...former] } };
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
  completeObject: completeTombstone,
  async isAboutStranger(server, claimed) {
    const actor = leavingActorOf(claimed);
    return actor !== undefined && !(await isKnownActor(server, actor));
  },
  confirmWithoutKey: confirmDeparture,
  async alsoTells(drafting, activity) {
    const posts = [...(await getHeaders(drafting.server.database, idsOf(activity.object))).values()];
    return holdersOfCopies(
      drafting,
      posts.filter((post) => post.public).map(({ id }) => id),
    );
  },
  async apply(context, activity) {
    const pause = pacer();
    for (const id of new Set(idsOf(activity.object))) {
      await deleteObject(context, id);
      if (id === context.author.id) await beginErasure(context, activity.id);
      await pause();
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
