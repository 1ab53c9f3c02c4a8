import { Block, Create, Delete, Tombstone, Update } from "../../../generated/activitystreams/index.js";
import { idOf, idsOf } from "../../model/items.js";
import { type JsonObject, PUBLIC, type Resource } from "../../model/value.js";
import type { DatabaseReader, StoredDocument } from "../database.js";
import type { Foundation } from "../server.js";
import { withoutBlind } from "../values/blind.js";
import { type Identified, type Item, isIdentified, type Node, unsigned } from "../values/fields.js";
import { BATCH, contains, hasBlocked, isKey } from "./collections.js";

/** Whose a document is, and who may read it. */
export type Access = Pick<StoredDocument, "owner" | "local" | "public" | "audience">;

/** The actor of an activity. */
export interface Author {
  readonly id: string;
  readonly local: boolean;
  /** The store's names for the collections that it may address, by their URLs. */
  readonly collections: ReadonlyMap<string, string>;
}

/** An audience names each collection by its URL, and also by the store's name, under which members are found. */
export function accessOf(author: Author, addressees: readonly string[]): Access {
  const named = addressees.filter((iri) => iri !== PUBLIC && !isKey(iri));
  const audience = [...named, ...named.flatMap((iri) => author.collections.get(iri) ?? [])];
  return { owner: author.id, local: author.local, public: addressees.includes(PUBLIC), audience };
}

export function toDocument({ registry }: Foundation, value: Identified, access: Access): StoredDocument {
  const { owner, local, audience } = access;
  const body = JSON.stringify(registry.serialize(unsigned(value)));
  return { id: value.id, owner, local, public: access.public, audience, deleted: Tombstone.is(value), body };
}

export function valueIn({ registry }: Foundation, { body }: StoredDocument): Identified {
  return registry.parse(body) as Identified;
}

/** The JSON that leaves the server. */
export function toWire({ options, registry }: Foundation, value: Resource): JsonObject {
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

export async function mayRead(reader: DatabaseReader, access: Access, actor: string | undefined): Promise<boolean> {
  if (actor === undefined || actor === access.owner) return access.public || actor !== undefined;
  if (await hasBlocked(reader, access.owner, actor)) return false;
  if (access.public || access.audience.includes(actor)) return true;
  for (const collection of access.audience.filter(isKey)) if (await contains(reader, collection, actor)) return true;
  return false;
}

/** What an actor answers or undoes, if that is stored and the actor knows of it. A request often goes unaddressed. */
export async function subjectFor(server: Foundation, item: Item, actor: string): Promise<Identified | undefined> {
  const stored = await getDocument(server.database, idOf(item));
  if (stored === undefined || stored.deleted) return undefined;
  const subject = valueIn(server, stored);
  const isAsked = idsOf(subject.object).includes(actor) && !Block.is(subject);
  return isAsked || (await mayRead(server.database, stored, actor)) ? subject : undefined;
}

/** Whether an activity's side effect is to store its objects. */
export function carriesObjects(activity: Node): boolean {
  return Create.is(activity) || Update.is(activity) || Delete.is(activity);
}

/** An object is stored once, apart from its activities, so that no copy outlives an edit or a deletion. */
export function withObjectIds<Value extends Node>(activity: Value): Value {
  if (activity.object === undefined) return activity;
  return { ...activity, object: activity.object.map((item) => (isIdentified(item) ? item.id : item)) };
}

/** The reverse of `withObjectIds`, with each object as it is now, where `isShown` allows. */
export async function withObjects(
  server: Foundation,
  activity: Identified,
  isShown: (object: StoredDocument) => boolean | Promise<boolean>,
): Promise<Identified> {
  if (activity.object === undefined || !carriesObjects(activity)) return activity;
  const stored = await getDocuments(server.database, idsOf(activity.object));
  const object = activity.object.map(async (item) => {
    const document = typeof item === "string" ? stored.get(item) : undefined;
    return document !== undefined && (await isShown(document)) ? valueIn(server, document) : item;
  });
  return { ...activity, object: await Promise.all(object) };
}
