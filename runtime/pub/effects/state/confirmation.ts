// A group passes on activities whose ids often cannot be fetched. Their objects can, and show what has happened.

import { type Create, Delete, type Update } from "../../../../generated/activitystreams/index.js";
import { iriAt } from "../../../client/members.js";
import { sameOrigin } from "../../../client/url.js";
import { idOf, idsOf } from "../../../model/items.js";
import type { Budget } from "../../remote/fetch.js";
import type { Server } from "../../server.js";
import { getDocument } from "../../store/documents.js";
import { idOfNamesake } from "../../values/acts.js";
import { type AnyValue, addressedLike, authorsOf, type Identified } from "../../values/fields.js";
import type { ActivityRules } from "../rules.js";
import { moderates } from "./moderation.js";
import { fetchLiving, isGoneAtOrigin } from "./revival.js";

/**
 * Gives an id to an activity that was made from what an origin shows. The id that the group reported is kept only if it
 * lies under the object's, since the group could otherwise take that of an activity which has yet to come.
 */
export async function asReported(confirmed: AnyValue, { id = "" }: AnyValue): Promise<Identified> {
  const actor = idOf(confirmed.actor) ?? "";
  const isUnder = (object: string): boolean => id.startsWith(object) && /^[#/?&]/.test(id.slice(object.length));
  const isKept = sameOrigin(id, actor) && idsOf(confirmed.object).some(isUnder);
  return { ...confirmed, id: isKept ? id : await idOfNamesake(actor, { ...confirmed, id }) };
}

/** Confirms a `Create` or an `Update` by its object, which comes as its origin serves it, and from its own author. */
export function confirmingByObject(type: typeof Create | typeof Update): NonNullable<ActivityRules["confirm"]> {
  return async (server, claimed, _group, budget) => {
    const id = idOf(claimed.object);
    const object = id === undefined ? undefined : await fetchLiving(server, id, budget);
    if (object === undefined) return undefined;
    const authors = iriAt(object, "inbox") === undefined ? authorsOf(object) : [object.id];
    const actor = authors.find((author) => author === idOf(claimed.actor)) ?? authors[0];
    if (actor === undefined) return undefined;
    return asReported(addressedLike({ ...type.create({ actor }), object: [object] }, object), claimed);
  };
}

/** Confirms a `Delete` as the owner's if the origin has deleted the object, or else as the group's if that moderates it. */
export async function confirmDelete(
  server: Server,
  claimed: AnyValue,
  group: string,
  budget: Budget,
): Promise<AnyValue | undefined> {
  const stored = await getDocument(server.database, idOf(claimed.object));
  if (stored === undefined || stored.local || stored.deleted) return undefined;
  const isByOwner = idOf(claimed.actor) === stored.owner && (await isGoneAtOrigin(server, stored, budget));
  if (!isByOwner && !moderates(server, group, stored)) return undefined;
  return asReported(Delete.create({ actor: isByOwner ? stored.owner : group, object: stored.id }), claimed);
}
