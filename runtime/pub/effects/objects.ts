import { Collection, Tombstone } from "../../../generated/activitystreams/index.js";
import { sharedInboxOf } from "../../client/actors.js";
import { itemsOf } from "../../client/collections.js";
import { iriAt } from "../../client/members.js";
import { originOf, sameOrigin } from "../../client/url.js";
import { idsOf } from "../../model/items.js";
import { toArray } from "../../model/value.js";
import type { StoredDocument } from "../database.js";
import { Refusal } from "../refusal.js";
import { timestamp } from "../server.js";
import { keyOf } from "../store/collections.js";
import { type Access, accessOf, getDocument, getDocuments, mayRead, toDocument, valueIn } from "../store/documents.js";
import { checkId } from "../values/checks.js";
import { addressees, authorsOf, blindAddressees, type Identified, type Node } from "../values/fields.js";
import { checkOwner, notOwner, type Scope } from "./scope.js";

/** What is not stored yet belongs to the actor if its id and all its authors are on the actor's origin. */
function checkClaim({ author }: Scope, object: Identified): void {
  if (object.id === author.id) return;
  const authors = authorsOf(object);
  const origin = originOf(author.id);
  const isNamed = authors.includes(author.id) || (authors.length === 0 && iriAt(object, "inbox") === undefined);
  if (!isNamed || [object.id, ...authors].some((id) => id !== author.id && originOf(id) !== origin)) {
    throw notOwner(object.id, author.id);
  }
}

function accessTo({ author }: Scope, object: Identified, activity: Node, earlier?: Access): Access {
  if (object.id === author.id) return { ...accessOf(author, []), public: true };
  const own = addressees(object);
  // A local Update has been given the blind recipients of the Create before it.
  if (author.local) return accessOf(author, [...new Set([...own, ...blindAddressees(activity)])]);
  return own.length > 0 ? accessOf(author, own) : (earlier ?? accessOf(author, addressees(activity)));
}

async function joinReplies({ tx, author }: Scope, reply: StoredDocument, parents: readonly string[]): Promise<void> {
  for (const parent of (await getDocuments(tx, parents)).values()) {
    if (!parent.local || !(await mayRead(tx, parent, author.id))) continue;
    await tx.addEntry(keyOf("replies", parent.id), { item: reply.id, public: reply.public });
    if (!author.local) await tx.addEntry(keyOf("traces", author.id), { item: reply.id, public: false });
  }
}

async function leaveReplies({ tx }: Scope, reply: string, parents: readonly string[]): Promise<void> {
  for (const parent of parents) await tx.removeEntry(keyOf("replies", parent), reply);
}

async function begin(scope: Scope, document: StoredDocument, object: Identified): Promise<void> {
  await joinReplies(scope, document, idsOf(object.inReplyTo));
  if (!document.local || !Collection.is(object)) return;
  for (const item of idsOf(itemsOf(object)).toReversed()) {
    checkId(item);
    await scope.tx.addEntry(keyOf("items", document.id), { item, public: true });
  }
}

/** A `Delete` that came first says nothing of what the object was, and only its own actor is held to it. */
function isForeignPlaceholder({ server, author }: Scope, stored: StoredDocument): boolean {
  return stored.deleted && !stored.local && stored.owner !== author.id && !("formerType" in valueIn(server, stored));
}

/** Says whether the object is news, which it is not after its own `Delete`. */
export async function createObject(scope: Scope, object: Identified, activity: Node): Promise<boolean> {
  const { server, tx } = scope;
  checkClaim(scope, object);
  const document = toDocument(server, object, accessTo(scope, object, activity));
  if (!(await tx.insertDocument(document))) {
    const stored = (await getDocument(tx, object.id)) as StoredDocument;
    if (!isForeignPlaceholder(scope, stored)) {
      checkOwner(scope, stored);
      return !stored.deleted;
    }
    await tx.putDocument(document);
  }
  await begin(scope, document, object);
  return true;
}

/** Says whether the object is news, which it is not after a later `Update` or its `Delete`. */
export async function updateObject(scope: Scope, object: Identified, activity: Node): Promise<boolean> {
  const { server, tx, author } = scope;
  const stored = await getDocument(tx, object.id);
  if (stored !== undefined) checkOwner(scope, stored);
  checkClaim(scope, object);
  if (stored?.deleted && author.local) throw new Refusal(410, "object-deleted", `${object.id} has been deleted.`);
  if (Tombstone.is(object as Node)) return deleteObject(scope, object.id).then(() => true);
  const earlier = stored && valueIn(server, stored);
  const isStale = !author.local && Date.parse(earlier?.updated ?? "") > Date.parse(object.updated ?? "");
  if (stored?.deleted || isStale) return false;

  const document = toDocument(server, object, accessTo(scope, object, activity, stored));
  await tx.putDocument(document);
  const inbox = object.id === author.id && !author.local ? iriAt(object, "inbox") : undefined;
  if (inbox !== undefined) await tx.saveAddress({ actor: author.id, inbox, sharedInbox: sharedInboxOf(object) });
  const parents = idsOf(object.inReplyTo);
  const left = idsOf(earlier?.inReplyTo).filter((id) => stored?.public !== document.public || !parents.includes(id));
  await leaveReplies(scope, object.id, left);
  await (earlier === undefined ? begin(scope, document, object) : joinReplies(scope, document, parents));
  return true;
}

export function tombstoneOf(id: string, former: Node | undefined, deleted: string): Identified {
  // A type's name stands as a plain string here, which needs no term of its own.
  const formerType = former && toArray(former.type);
  return Tombstone.create({ id, formerType, published: former?.published, deleted }) as Identified;
}

/** A group decides who moderates what was posted to it (FEP-1b12), but has no say over a local object. */
function isModerated({ group }: Scope, stored: StoredDocument, object: Node | undefined): boolean {
  return group !== undefined && !stored.local && idsOf(object?.audience).includes(group);
}

/** The object's own replies stay where they are. */
export async function deleteObject(scope: Scope, id: string): Promise<void> {
  const { server, tx, author } = scope;
  const stored = await getDocument(tx, id);
  const former = stored && valueIn(server, stored);
  if (stored === undefined && !sameOrigin(id, author.id)) throw notOwner(id, author.id);
  if (stored !== undefined && !isModerated(scope, stored, former)) checkOwner(scope, stored);
  if (stored?.deleted) return;
  const access = stored ?? { ...accessOf(author, []), public: true };
  await tx.putDocument(toDocument(server, tombstoneOf(id, former, timestamp(server)), access));
  await leaveReplies(scope, id, idsOf(former?.inReplyTo));
  if (former?.inReplyTo !== undefined) await tx.removeEntry(keyOf("traces", access.owner), id);
}
