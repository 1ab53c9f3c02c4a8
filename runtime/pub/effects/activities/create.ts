import { Create } from "../../../../generated/activitystreams/index.js";
import { originOf, sameOrigin } from "../../../client/url.js";
import { idsOf } from "../../../model/items.js";
import { OBJECT_COLLECTIONS } from "../../http/paths.js";
import type { Arrival } from "../../inbox/arrival.js";
import { confine } from "../../outbox/client-post.js";
import { type CompletedObject, type Drafting, idOrNew } from "../../outbox/draft.js";
import { audienceOfReply } from "../../outbox/reach.js";
import { Refusal } from "../../refusal.js";
import { addresseeKey } from "../../remote/addressee-key.js";
import { refetch } from "../../remote/fetch.js";
import type { Server } from "../../server.js";
import { notOwner } from "../../store/ownership.js";
import {
  type AnyValue,
  addressedLike,
  authorsOf,
  type Identified,
  type Item,
  isValue,
  unsigned,
  without,
} from "../../values/fields.js";
import type { ActivityRules } from "../rules.js";
import { confirmingByObject } from "../state/confirmation.js";
import { createObject, deleteObject, storeEach } from "../state/objects.js";
import { findRevived } from "../state/revival.js";

/** Gives the whole of an object that a remote actor wants stored. It and its authors must be on that actor's origin. */
export async function fetchOwnObject(server: Server, item: Item, arrival: Arrival): Promise<AnyValue> {
  const { author, budget } = arrival;
  const id = typeof item === "string" ? item : item.id;
  if (id !== undefined && !sameOrigin(id, author.id)) throw notOwner(id, author.id);
  const object = isValue(item)
    ? item
    : (await refetch(server, item, budget, await addresseeKey(server, arrival)))?.value;
  if (object === undefined) throw new Refusal(400, "unknown-object", `The object ${id} cannot be fetched.`);
  if (authorsOf(object).some((other) => !sameOrigin(other, author.id))) throw notOwner(id ?? "The object", author.id);
  return object;
}

/**
 * Gives a new object its id, author, time and collections, and a reply its parent's community. The object and its
 * activity get each other's addressees.
 */
async function completeNewObject(drafting: Drafting, item: Item, activity: AnyValue): Promise<CompletedObject> {
  if (!isValue(item)) return { object: item };
  const { server, account } = drafting;
  const id = idOrNew(drafting, item);
  const isServedHere = originOf(id) === server.origin && !/[?#]/.test(id);
  const collections = isServedHere ? Object.fromEntries(OBJECT_COLLECTIONS.map((name) => [name, `${id}/${name}`])) : {};
  const defaults = { attributedTo: [account.id], published: activity.published, ...collections };
  const addressed = addressedLike({ ...defaults, ...unsigned(item), id } as Identified, activity);
  const audience = await audienceOfReply(drafting, addressed);
  const object = addressed.audience?.length === 0 ? without(addressed, "audience") : addressedLike(addressed, audience);
  return { object, addressing: object };
}

/** `Create` stores its objects (ActivityPub 6.2 and 7.2). */
export const createRules: ActivityRules = {
  type: Create,
  needs: ["object"],
  storesObjects: true,
  addsObjects: true,
  cannotBeUndone: true,
  fetchObject: fetchOwnObject,
  async fromClient({ server, owner }, items) {
    if (!items.every(isValue)) throw new Refusal(400, "invalid-object", "A Create must embed its object.");
    return { objects: items.map((item) => confine(server, without(item, "id", ...OBJECT_COLLECTIONS), owner)) };
  },
  completeObject: completeNewObject,
  confirm: confirmingByObject(Create),
  recheck: findRevived,
  apply: (context, create) => storeEach(context, create, createObject),
  async undo(context, create) {
    for (const id of idsOf(create.object)) await deleteObject(context, id);
  },
};
