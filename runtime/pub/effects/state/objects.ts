import { Collection, Tombstone } from "../../../../generated/activitystreams/index.js";
import { sharedInboxOf } from "../../../client/actors.js";
import { itemsOf } from "../../../client/collections.js";
import { iriAt } from "../../../client/members.js";
import { originOf, sameOrigin } from "../../../client/url.js";
import { idsOf } from "../../../model/items.js";
import { toArray } from "../../../model/value.js";
import type { StoredDocument, Transaction } from "../../database.js";
import { pacer } from "../../pace.js";
import { Refusal } from "../../refusal.js";
import { timestamp } from "../../server.js";
import { itemsIn, keyOf } from "../../store/collections.js";
import { type Access, accessOf, getDocument, mayRead, toDocument, valueIn } from "../../store/documents.js";
import { getHeaders } from "../../store/headers.js";
import { checkOwner, notOwner } from "../../store/ownership.js";
import { checkId } from "../../values/checks.js";
import {
  type AnyValue,
  addressees,
  authorsOf,
  blindAddressees,
  type Identified,
  isIdentified,
} from "../../values/fields.js";
import type { ApplyContext, Freshness } from "../rules.js";
import { scheduleCopiesErasure } from "./copies.js";
import { isRemoved, moderates, noteRemoved } from "./moderation.js";

/** Refuses an object that cannot be the author's: it must name the author, and lie wholly on the author's origin. */
function checkClaim({ author }: ApplyContext, object: Identified): void {
  if (object.id === author.id) return;
  const authors = authorsOf(object);
  const origin = originOf(author.id);
  const isNamed = authors.includes(author.id) || (authors.length === 0 && iriAt(object, "inbox") === undefined);
  if (!isNamed || [object.id, ...authors].some((id) => id !== author.id && originOf(id) !== origin)) {
    throw notOwner(object.id, author.id);
  }
}

function accessTo({ author }: ApplyContext, object: Identified, activity: AnyValue, earlier?: Access): Access {
  if (object.id === author.id) return { ...accessOf(author, []), public: true };
  const own = addressees(object);
  // A local Update has been given the blind recipients of the Create before it.
  if (author.local) return accessOf(author, [...new Set([...own, ...blindAddressees(activity)])]);
  return own.length > 0 ? accessOf(author, own) : (earlier ?? accessOf(author, addressees(activity)));
}

async function joinReplies(
  { tx, author }: ApplyContext,
  reply: StoredDocument,
  parents: readonly string[],
): Promise<void> {
  for (const parent of (await getHeaders(tx, parents)).values()) {
    if (!parent.local || !(await mayRead(tx, parent, author.id))) continue;
    await tx.addEntry(keyOf("replies", parent.id), { item: reply.id, public: reply.public });
    if (!author.local) await tx.addEntry(keyOf("traces", author.id), { item: reply.id, public: false });
  }
}

async function leaveReplies({ tx }: ApplyContext, reply: string, parents: readonly string[]): Promise<void> {
  for (const parent of parents) await tx.removeEntry(keyOf("replies", parent), reply);
}

async function joinCollections(context: ApplyContext, document: StoredDocument, object: Identified): Promise<void> {
  await joinReplies(context, document, idsOf(object.inReplyTo));
  if (!document.local || !Collection.is(object)) return;
  for (const item of idsOf(itemsOf(object)).toReversed()) {
    checkId(item);
    await context.tx.addEntry(keyOf("items", document.id), { item, public: true });
  }
}

/** Whether a `Tombstone` was left by another actor's `Delete` of what had not come yet. Only that actor is held to it. */
function isForeignPlaceholder({ server, author }: ApplyContext, stored: StoredDocument): boolean {
  return stored.deleted && !stored.local && stored.owner !== author.id && !("formerType" in valueIn(server, stored));
}

/** Tells the effects that watch objects of its type. A version that is not of that type counts as none. */
async function tellWatchers(
  { server, change }: ApplyContext,
  { id, owner, local, public: isPublic }: StoredDocument,
  versions: { readonly before?: Identified | undefined; readonly after?: Identified | undefined },
): Promise<void> {
  for (const { type, watch } of server.effects.watchers()) {
    const [before, after] = [versions.before, versions.after].map((value) => (type.is(value) ? value : undefined));
    if (before || after) await watch?.(server, change, { id, owner, local, public: isPublic, before, after });
  }
}

/** Stores a new object, and says whether it is news. It is not, after its own `Delete`. */
export async function createObject(context: ApplyContext, object: Identified, activity: AnyValue): Promise<boolean> {
  const { server, tx, author } = context;
  checkClaim(context, object);
  const document = toDocument(server, object, accessTo(context, object, activity));
  if (!(await tx.insertDocument(document))) {
    const stored = (await getDocument(tx, object.id)) as StoredDocument;
    if (!isForeignPlaceholder(context, stored)) {
      checkOwner(author, stored);
      return !stored.deleted;
    }
    await tx.putDocument(document);
  }
  await joinCollections(context, document, object);
  await tellWatchers(context, document, { after: object });
  return true;
}

/** Notes which activity last changed a private remote object, so that only those whom it reached see the change. */
async function noteLastEdit(tx: Transaction, object: string, { id }: AnyValue): Promise<void> {
  const key = keyOf("lastEdit", object);
  for (const earlier of await itemsIn(tx, key)) await tx.removeEntry(key, earlier);
  if (id !== undefined) await tx.addEntry(key, { item: id, public: false });
}

/** Replaces an object, and says whether it is news. It is not, after a later `Update` or its `Delete`. */
export async function updateObject(context: ApplyContext, object: Identified, activity: AnyValue): Promise<boolean> {
  const { server, tx, author } = context;
  const stored = await getDocument(tx, object.id);
  if (stored !== undefined) checkOwner(author, stored);
  checkClaim(context, object);
  if (stored?.deleted && author.local) throw new Refusal(410, "object-deleted", `${object.id} has been deleted.`);
  if (Tombstone.is(object as AnyValue)) return deleteObject(context, object.id).then(() => true);
  const earlier = stored && valueIn(server, stored);
  const isStale = !author.local && Date.parse(earlier?.updated ?? "") > Date.parse(object.updated ?? "");
  if (stored?.deleted || isStale) return false;

  const document = toDocument(server, object, accessTo(context, object, activity, stored));
  await tx.putDocument(document);
  if (earlier !== undefined) context.previous.set(object.id, earlier);
  if (earlier !== undefined && !document.local && !document.public) await noteLastEdit(tx, object.id, activity);
  const inbox = object.id === author.id && !author.local ? iriAt(object, "inbox") : undefined;
  if (inbox !== undefined)
    await tx.saveAddress({
      actor: author.id,
      inbox,
      sharedInbox: sharedInboxOf(object),
      checkedAt: server.clock.now(),
    });
  const parents = idsOf(object.inReplyTo);
  const left = idsOf(earlier?.inReplyTo).filter((id) => stored?.public !== document.public || !parents.includes(id));
  await leaveReplies(context, object.id, left);
  await (earlier === undefined ? joinCollections(context, document, object) : joinReplies(context, document, parents));
  await tellWatchers(context, document, { before: earlier, after: object });
  return true;
}

/** Puts a remote object that its origin serves again in place of its `Tombstone`, unless a moderator removed it. */
export async function restoreObject(context: ApplyContext, object: Identified, activity: AnyValue): Promise<void> {
  const { server, tx, author } = context;
  const stored = await getDocument(tx, object.id);
  if (!stored?.deleted || stored.local || (await isRemoved(tx, object.id))) return;
  checkOwner(author, stored);
  checkClaim(context, object);
  const document = toDocument(server, object, accessTo(context, object, activity));
  await tx.putDocument(document);
  await joinCollections(context, document, object);
  await tellWatchers(context, document, { after: object });
}

/** Stores each of an activity's objects. The activity is overtaken if it has some, and none of them is news. */
export async function storeEach(
  context: ApplyContext,
  activity: AnyValue,
  store: typeof createObject,
): Promise<Freshness> {
  const areNews: boolean[] = [];
  const pause = pacer();
  for (const object of (activity.object ?? []).filter(isIdentified)) {
    if (context.revived?.includes(object.id)) await restoreObject(context, object, activity);
    areNews.push(await store(context, object, activity));
    await pause();
  }
  return areNews.length === 0 || areNews.includes(true) ? "current" : "overtaken";
}

export function tombstoneOf(id: string, former: AnyValue | undefined, deleted: string): Identified {
  // A type's name stands as a plain string here, which needs no term of its own.
  const formerType = former && toArray(former.type);
  return Tombstone.create({ id, formerType, published: former?.published, deleted }) as Identified;
}

/** Replaces the object with a Tombstone, and takes it out of its parents' `replies`. Its own replies stay. */
export async function deleteObject(context: ApplyContext, id: string): Promise<void> {
  const { server, tx, author } = context;
  const stored = await getDocument(tx, id);
  const former = stored && valueIn(server, stored);
  if (stored === undefined && !sameOrigin(id, author.id)) throw notOwner(id, author.id);
  const group = stored?.owner === author.id ? undefined : context.group;
  if (stored && group && moderates(server, group, stored)) await noteRemoved(tx, id, group);
  else if (stored !== undefined) checkOwner(author, stored);
  if (stored?.deleted) return;
  const access = stored ?? { ...accessOf(author, []), public: true };
  await tx.putDocument(toDocument(server, tombstoneOf(id, former, timestamp(server)), access));
  await scheduleCopiesErasure(context.change, id);
  if (former !== undefined) context.previous.set(id, former);
  await leaveReplies(context, id, idsOf(former?.inReplyTo));
  if (former?.inReplyTo !== undefined) await tx.removeEntry(keyOf("traces", access.owner), id);
  if (stored !== undefined) await tellWatchers(context, stored, { before: former });
}
