// Hides what is deleted whenever a value is read. Erasing it takes time for a large account, cannot find everything in
// every store, and was not done at all by the first release.
import { Tombstone } from "../../../generated/activitystreams/index.js";
import { idsOf } from "../../model/items.js";
import type { ServerBase } from "../server.js";
import { embeddedIn, originalsOf, withoutCopies } from "../values/embedded.js";
import type { Identified } from "../values/fields.js";
import { getHeaders } from "./headers.js";

/** A stored value, and the actor whose it is. */
export interface Owned {
  readonly value: Identified;
  readonly owner: string;
}

/** Whether a value is an actor's own `Delete` of itself, which outlives it. */
function isFarewell({ effects }: ServerBase, { value, owner }: Owned): boolean {
  return idsOf(value.object).join() === owner && effects.has(value, "storesObjects");
}

/**
 * Gives values as they may be shown. One whose owner is deleted becomes a `Tombstone`. An embedded copy of something
 * that is deleted, or whose author is, is reduced to its id.
 */
export async function withoutDeleted(server: ServerBase, documents: readonly Owned[]): Promise<Identified[]> {
  const copies = documents.flatMap(({ value }) => embeddedIn(value));
  const owners = documents.filter(({ value, owner }) => value.id !== owner).map(({ owner }) => owner);
  const headers = await getHeaders(server.database, [...owners, ...copies.flatMap(originalsOf)]);
  const isDeleted = (id: string): boolean => headers.get(id)?.deleted === true;
  return documents.map((document) => {
    const { value, owner } = document;
    if (Tombstone.is(value as unknown)) return value;
    if (isDeleted(owner) && !isFarewell(server, document)) return Tombstone.create({ id: value.id }) as Identified;
    return withoutCopies(value, isDeleted);
  });
}

/** {@link withoutDeleted} for one value. */
export async function oneWithoutDeleted(server: ServerBase, value: Identified, owner: string): Promise<Identified> {
  return (await withoutDeleted(server, [{ value, owner }]))[0] as Identified;
}
