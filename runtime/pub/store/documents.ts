import { Tombstone } from "../../../generated/activitystreams/index.js";
import type { ParseOptions } from "../../model/codec.js";
import { idOf, idsOf } from "../../model/items.js";
import { DEEPEST } from "../../model/limits.js";
import { type JsonObject, PUBLIC, type Resource } from "../../model/value.js";
import type { DatabaseReader, StoredDocument } from "../database.js";
import type { ServerBase } from "../server.js";
import { withoutBlind } from "../values/blind.js";
import {
  type AnyValue,
  addressees,
  type Identified,
  type Item,
  isIdentified,
  isValue,
  unsigned,
} from "../values/fields.js";
import { BATCH, contains, hasBlocked, isKey } from "./collections.js";
import { oneWithoutDeleted } from "./deleted.js";

/** Whose a document is, and who may read it. */
export type Access = Pick<StoredDocument, "owner" | "local" | "public" | "audience">;

/** The actor of an activity. */
export interface Author {
  readonly id: string;
  readonly local: boolean;
  /** The store's names for the collections that it may address, by their URLs. */
  readonly collections: ReadonlyMap<string, string>;
}

/** Who may read what an author addresses. A collection is listed by its URL, and by its key for finding its members. */
export function accessOf(author: Author, addressees: readonly string[]): Access {
  const named = addressees.filter((iri) => iri !== PUBLIC && !isKey(iri));
  const audience = [...named, ...named.flatMap((iri) => author.collections.get(iri) ?? [])];
  return { owner: author.id, local: author.local, public: addressees.includes(PUBLIC), audience };
}

export function toDocument({ registry, clock }: ServerBase, value: Identified, access: Access): StoredDocument {
  const { owner, local, audience } = access;
  const body = JSON.stringify(registry.serialize(unsigned(value)));
  const deleted = Tombstone.is(value as unknown);
  return { id: value.id, owner, local, public: access.public, audience, deleted, body, storedAt: clock.now() };
}

/** How the server reads what it has written itself. That may be longer and deeper than it came, and must still open. */
export const AS_STORED: ParseOptions = { limits: { bytes: Number.MAX_SAFE_INTEGER, depth: DEEPEST } };

export function valueIn({ registry }: ServerBase, { body }: StoredDocument): Identified {
  return registry.parse(body, AS_STORED) as Identified;
}

/** The JSON that leaves the server. */
export function toWire({ options, registry }: ServerBase, value: Resource): JsonObject {
  return withoutBlind((options.serialize ?? registry.serialize)(value));
}

export async function getDocument(reader: DatabaseReader, id: string | undefined): Promise<StoredDocument | undefined> {
  return id === undefined ? undefined : (await reader.getDocuments([id]))[0];
}

export async function getDocuments(
  reader: DatabaseReader,
  ids: readonly string[],
): Promise<Map<string, StoredDocument>> {
  const found = new Map<string, StoredDocument>();
  for (let start = 0; start < ids.length; start += BATCH) {
    for (const document of await reader.getDocuments(ids.slice(start, start + BATCH))) found.set(document.id, document);
  }
  return found;
}

/** Whether an actor, or with no actor anybody, may read a document. */
export async function mayRead(reader: DatabaseReader, access: Access, actor: string | undefined): Promise<boolean> {
  if (actor === undefined) return access.public;
  if (actor === access.owner) return true;
  if (await hasBlocked(reader, access.owner, actor)) return false;
  if (access.public || access.audience.includes(actor)) return true;
  for (const collection of access.audience.filter(isKey)) if (await contains(reader, collection, actor)) return true;
  return false;
}

/** Whether an actor may read a document, or is the one whom it asks. A request, such as a `Follow`, is often unaddressed. */
async function knowsOf(server: ServerBase, stored: StoredDocument, value: AnyValue, actor: string): Promise<boolean> {
  const isAsked = idsOf(value.object).includes(actor) && !server.effects.isSecret(value);
  return isAsked || mayRead(server.database, stored, actor);
}

/** The activity that an actor answers or undoes, if that is stored and the actor knows of it. */
export async function subjectFor(server: ServerBase, item: Item, actor: string): Promise<Identified | undefined> {
  const stored = await getDocument(server.database, idOf(item));
  if (stored === undefined || stored.deleted) return undefined;
  const subject = valueIn(server, stored);
  return (await knowsOf(server, stored, subject, actor)) ? subject : undefined;
}

/** An activity's addressees. One that stores its objects, as a `Create` does, may leave the addressing to them. */
export function allAddressees({ effects }: ServerBase, activity: AnyValue): string[] {
  const own = addressees(activity);
  if (own.length > 0 || !effects.has(activity, "storesObjects")) return own;
  return (activity.object ?? []).filter(isValue).flatMap(addressees);
}

/** Reduces an activity's objects to their ids. An object is stored once, so that no copy outlives an edit or a deletion. */
export function withObjectIds<Value extends AnyValue>(activity: Value): Value {
  if (activity.object === undefined) return activity;
  return { ...activity, object: activity.object.map((item) => (isIdentified(item) ? item.id : item)) };
}

/** The reverse of `withObjectIds`, with each object as it is now. */
async function withObjects(server: ServerBase, activity: Identified): Promise<Identified> {
  if (activity.object === undefined || !server.effects.has(activity, "storesObjects")) return activity;
  const stored = await getDocuments(server.database, idsOf(activity.object));
  const object = activity.object.map((item) => {
    const document = typeof item === "string" ? stored.get(item) : undefined;
    return document === undefined ? item : valueIn(server, document);
  });
  return { ...activity, object };
}

/** A stored object, or a stored activity with its objects, whoever may read it. */
export async function getValue(server: ServerBase, id: string | undefined): Promise<Identified | undefined> {
  const stored = await getDocument(server.database, id);
  return stored && oneWithoutDeleted(server, await withObjects(server, valueIn(server, stored)), stored.owner);
}
