// A remote object that was deleted is back if its origin serves it again, as a post is that was a draft for a while.

import { ASObject, Tombstone } from "../../../../generated/activitystreams/index.js";
import { isCallersOwnLimit } from "../../../client/documents.js";
import { FetchError } from "../../../client/errors.js";
import { sameOrigin } from "../../../client/url.js";
import { idOf, idsOf } from "../../../model/items.js";
import type { StoredDocument } from "../../database.js";
import { type Arrival, Dropped, logDrop, logNoEffect } from "../../inbox/arrival.js";
import { Refusal } from "../../refusal.js";
import { type Budget, unlessUnreachable } from "../../remote/fetch.js";
import type { Server } from "../../server.js";
import { keyOf } from "../../store/collections.js";
import { commit } from "../../store/commit.js";
import { getDocument, getDocuments, valueIn } from "../../store/documents.js";
import type { RestoreJob } from "../../tasks/runner.js";
import { type AnyValue, authorsOf, detach, type Identified, isIdentified } from "../../values/fields.js";
import { applyContextOf } from "../apply.js";
import type { ApplyContext } from "../rules.js";
import { isRemoved } from "./moderation.js";
import { restoreObject } from "./objects.js";

/** Asks an origin afresh for an id. It may be `gone`, or `missing` from what this server may see, or the answer `unclear`. */
async function askAfresh(
  { client }: Server,
  id: string,
  budget: Budget,
): Promise<AnyValue | "gone" | "missing" | "unclear"> {
  try {
    const { value } = await client.fetchDocument(id, { budget, fresh: true });
    if (value.id !== id) return "unclear";
    return Tombstone.is(value as unknown) ? "gone" : value;
  } catch (error) {
    if (!(error instanceof FetchError) || error.transient || isCallersOwnLimit(error)) throw error;
    if (error.code === "gone") return "gone";
    return error.code === "not-found" ? "missing" : "unclear";
  }
}

/** What an origin serves at an id now, if that is no `Tombstone` and speaks for nobody elsewhere. */
export async function fetchLiving(server: Server, id: string, budget: Budget): Promise<Identified | undefined> {
  const value = await askAfresh(server, id, budget);
  const isOwn = (other: string | undefined): boolean => other === undefined || sameOrigin(other, id);
  if (typeof value === "string" || !authorsOf(value).every(isOwn)) return undefined;
  return detach({ ...value, id }, (embedded) => isOwn(embedded.id) && authorsOf(embedded).every(isOwn));
}

/** Whether its origin has deleted a stored object. A private one looks missing even while it is there. */
export async function isGoneAtOrigin(server: Server, stored: StoredDocument, budget: Budget): Promise<boolean> {
  const answer = await askAfresh(server, stored.id, budget);
  return answer === "gone" || (answer === "missing" && stored.public);
}

/** Only a sender that spoke for itself is asked to try again, so that one dead server does not hold up a group. */
function whileReachable<Result>({ relayer }: Arrival, fetching: Promise<Result>): Promise<Result | undefined> {
  return relayer === undefined ? fetching : fetching.catch(unlessUnreachable);
}

function wasEditedBefore(server: Server, { object = [] }: AnyValue, tombstone: StoredDocument): boolean {
  const edited = object.filter(isIdentified).find(({ id }) => id === tombstone.id)?.updated;
  const deleted = Tombstone.properties.deleted.get(valueIn(server, tombstone));
  return Date.parse(edited ?? "") < Date.parse(deleted ?? "");
}

/** A `Create` or an `Update` with each of its deleted objects as the origin serves it now, if it serves any. */
export async function findRevived(server: Server, arrival: Arrival): Promise<Arrival | undefined> {
  const { activity, author, budget } = arrival;
  const stored = await getDocuments(server.database, idsOf(activity.object));
  const revived = new Map<string, Identified>();
  for (const tombstone of stored.values()) {
    const { id, deleted, owner } = tombstone;
    if (!deleted || owner !== author.id || (await isRemoved(server.database, id))) continue;
    const fetching = fetchLiving(server, id, budget);
    // An edit from before the deletion has only come late, so it is not worth sending again while its origin is down.
    const isLate = wasEditedBefore(server, activity, tombstone);
    const object = await (isLate ? fetching.catch(unlessUnreachable) : whileReachable(arrival, fetching));
    if (object !== undefined) revived.set(id, object);
  }
  if (revived.size === 0) return undefined;
  const object = (activity.object ?? []).map((item) => revived.get(idOf(item) ?? "") ?? item);
  return { ...arrival, activity: { ...activity, object }, revived: [...revived.keys()] };
}

/** A repeated `Delete` of an object that has come back, if the origin has deleted that again. */
export async function findDeletedAgain(server: Server, arrival: Arrival): Promise<Arrival | undefined> {
  const { activity, author, budget } = arrival;
  for (const stored of (await getDocuments(server.database, idsOf(activity.object))).values()) {
    if (stored.deleted || stored.owner !== author.id) continue;
    if (await whileReachable(arrival, isGoneAtOrigin(server, stored, budget))) return arrival;
  }
  return undefined;
}

/** The reverse of a `Delete`, by its owner or by the group that removed it. The text is gone, so a job fetches it. */
export async function undelete({ server, tx, change, author, group }: ApplyContext, id: string): Promise<void> {
  const stored = await getDocument(tx, id);
  if (stored === undefined || stored.local) return;
  const wasRemovedHere = await tx.removeEntry(keyOf("removedBy", id), group ?? author.id);
  if (!wasRemovedHere && stored.owner !== author.id && id !== author.id) {
    // Lemmy's moderators also send this directly. Their `Delete` was refused, so there is nothing to take back.
    return logNoEffect(server, ASObject.create({ id }), `${author.id} has not deleted it here.`);
  }
  if (stored.deleted && !(await isRemoved(tx, id))) await change.schedule({ kind: "restore", id, owner: stored.owner });
}

/** Brings back an object whose `Delete` was undone, and says whether that is settled. It is not, until the origin serves it. */
export async function restore(server: Server, { id, owner }: RestoreJob, isLastTry: boolean): Promise<boolean> {
  const object = await fetchLiving(server, id, { fetches: server.limits.fetches }).catch(unlessUnreachable);
  if (object === undefined) {
    const message = "Its Delete was undone, but its origin has not served it again.";
    if (isLastTry) logDrop(server, ASObject.create({ id }), new Dropped("unverified", message));
    return isLastTry;
  }
  const author = { id: owner, local: false, collections: new Map() };
  await commit(server, [owner], (change) =>
    restoreObject(applyContextOf(server, change, { author, accounts: [] }), object, object),
  ).catch((error) => {
    if (!(error instanceof Refusal)) throw error;
    logDrop(server, object, new Dropped("refused", error.message));
  });
  return true;
}
