import { Update } from "../../../../generated/activitystreams/index.js";
import { idOf, idsOf } from "../../../model/items.js";
import { FIXED_IN_A_PROFILE } from "../../accounts/profile.js";
import type { StoredDocument } from "../../database.js";
import { OBJECT_COLLECTIONS } from "../../http/paths.js";
import { type ClientObjects, type ClientPost, confine, ownDocuments } from "../../outbox/client-post.js";
import { type CompletedObject, type Drafting, objectToChange } from "../../outbox/draft.js";
import { patched, rawPatchOf } from "../../outbox/patch.js";
import { holdersOfCopies } from "../../outbox/reach.js";
import { Refusal, refusingBadInput } from "../../refusal.js";
import { timestamp } from "../../server.js";
import {
  ADDRESSING,
  type AnyValue,
  addressedLike,
  type Item,
  isPublic,
  isValue,
  unsigned,
} from "../../values/fields.js";
import type { ActivityRules } from "../rules.js";
import { confirmingByObject } from "../state/confirmation.js";
import { applyEdits, fetchModeratedEdits, isFurtherEdit } from "../state/edits.js";
import { ownerOfModerated } from "../state/moderation.js";
import { findRevived } from "../state/revival.js";
import { fetchOwnObject } from "./create.js";

/** Applies a client's partial update to each stored object (ActivityPub 6.3.1). */
async function patchObjects(post: ClientPost, items: readonly Item[]): Promise<ClientObjects> {
  const { server, owner, activity, json } = post;
  const bases = await ownDocuments(post, items);
  const patch = (stored: StoredDocument): AnyValue => {
    const raw = rawPatchOf(json, stored.id) ?? rawPatchOf(server.registry.serialize(activity), stored.id);
    if (raw === undefined) throw new Refusal(400, "invalid-object", "An Update must embed the members that change.");
    return { ...confine(server, patched(server, stored, raw), owner), updated: timestamp(server) };
  };
  return { objects: await refusingBadInput(() => bases.map(patch)), bases };
}

/** The application's object replaces the stored one, but keeps what the server gave that, and gets a new `updated`. */
async function completeEdit(drafting: Drafting, item: Item): Promise<CompletedObject> {
  const { server, account } = drafting;
  const { id, earlier, addressing } = await objectToChange(drafting, item);
  if (!isValue(item)) throw new Refusal(400, "invalid-object", "An Update must embed its object.");
  const isProfile = id === account.id;
  const given = ["attributedTo", "published", ...OBJECT_COLLECTIONS, ...(isProfile ? FIXED_IN_A_PROFILE : [])];
  if (!ADDRESSING.some((field) => field in item)) given.push(...ADDRESSING);
  const kept = Object.entries(earlier ?? {}).filter(([key]) => given.includes(key));
  // Mastodon ignores an edit that has the time of the one before, as an object spread from the stored one does.
  const stated = isProfile || item.updated !== earlier?.updated ? item.updated : undefined;
  const object: AnyValue = { ...Object.fromEntries(kept), ...unsigned(item), updated: stated ?? timestamp(server) };
  return { object, addressing: isProfile ? addressing : addressedLike(object, { bcc: addressing.bcc }) };
}

/** `Update` replaces its objects (ActivityPub 6.3 and 7.3). */
export const updateRules: ActivityRules = {
  type: Update,
  needs: ["object"],
  storesObjects: true,
  cannotBeUndone: true,
  stopsAtBlocks: true,
  async fetchObject(server, item, arrival) {
    const isModerated = (await ownerOfModerated(server, arrival, idOf(item))) !== undefined;
    return isModerated ? item : fetchOwnObject(server, item, arrival);
  },
  confirm: confirmingByObject(Update),
  isNewAct: isFurtherEdit,
  recheck: findRevived,
  fromClient: patchObjects,
  completeObject: completeEdit,
  alsoTells: (drafting, { object = [] }) => holdersOfCopies(drafting, idsOf(object.filter(isValue).filter(isPublic))),
  prepare: fetchModeratedEdits,
  apply: applyEdits,
  /** An actor that changes is fetched anew, and not just forgotten: a key must be in hand for its `Delete`. */
  async afterCommit({ client }, { activity, author }) {
    if (!idsOf(activity.object).includes(author.id)) return;
    await client.fetchActor(author.id, { fresh: true }).catch(() => client.forget(author.id));
  },
};
