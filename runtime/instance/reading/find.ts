import { Activity, type AnyProperty, type AnyType, FedloomError, idOf, Question, type Resource } from "../../index.js";
import type { Filler } from "../indexing/filler.js";
import { type Index, indexOfProperty } from "../indexing/indexes.js";
import { type Listing, nameOf, postsOfType, postsWith, valuesOf } from "../indexing/listings.js";
import type { Post } from "../posts.js";
import type { Server } from "../server.js";
import { invalidCursor, readCursor } from "./cursor.js";
import { type Page, type PageOptions, readPage } from "./page.js";
import { type ReadOptions, readerIdOf } from "./visible.js";

type OneOf<Field> = Field extends readonly (infer Item)[] ? Item : Field;

/** The value that each of some fields must have, or have among others. An object is given by its id, or as itself. */
export type Where<Value extends Resource> = {
  readonly [Key in Exclude<keyof Value, keyof Resource>]?: OneOf<NonNullable<Value[Key]>> | URL;
};

/** What `find` takes. */
export interface FindOptions<Value extends Resource> extends PageOptions, ReadOptions {
  /** Each field must be among the instance's `indexes`. */
  readonly where?: Where<Value> | undefined;
}

/** The indexes that `find` can use. */
export interface Catalogue {
  readonly properties: readonly AnyProperty[];
  readonly ownTypes: Index | undefined;
  /** All of them. */
  readonly indexes: readonly Index[];
  readonly filler: Filler;
}

interface Condition {
  readonly property: AnyProperty;
  readonly value: string;
}

function textOf(name: string, given: unknown): string {
  if (["string", "number", "boolean"].includes(typeof given) || given instanceof URL) return String(given);
  const id = typeof given === "object" && !Array.isArray(given) ? idOf(given as Resource) : undefined;
  if (typeof id === "string") return id;
  throw new FedloomError(
    "invalid-option",
    `where.${name} must be one text, number, boolean, URL or object with an id.`,
  );
}

function conditionOf(type: AnyType, indexed: readonly AnyProperty[], [name, given]: [string, unknown]): Condition {
  const { properties = {} } = (type.plain ?? type) as { properties?: Readonly<Record<string, AnyProperty>> };
  const field = Object.hasOwn(properties, name) ? properties[name] : undefined;
  const property = indexed.find((each) => (field ? each.iri === field.iri : each.name === name));
  if (property !== undefined) return { property, value: textOf(name, given) };
  const known = indexed.map((each) => each.name).join(", ") || "none";
  throw new FedloomError(
    "not-indexed",
    `"${name}" has no index. Add its property to the indexes option, which has: ${known}.`,
  );
}

/** The shortest of the listings that hold every match. A later page stays with the one that its cursor is from. */
async function chooseListing(
  server: Server,
  listings: readonly Listing[],
  after: string | undefined,
): Promise<Listing> {
  if (listings.length === 1) return listings[0] as Listing;
  if (after !== undefined && after !== null) {
    const begun = listings.find((listing) => readCursor(nameOf(listing), after));
    if (begun === undefined) throw invalidCursor();
    return begun;
  }
  const sizes = await Promise.all(listings.map(({ owner, collection }) => server.count(owner, collection)));
  return listings[sizes.indexOf(Math.min(...sizes))] as Listing;
}

export async function find(
  server: Server,
  catalogue: Catalogue,
  type: AnyType,
  options: FindOptions<Resource> = {},
): Promise<Page<Post>> {
  if (typeof type?.is !== "function") throw new FedloomError("invalid-option", "find needs a type, such as Note.");
  if (type.isOrExtends(Activity) && !type.isOrExtends(Question)) {
    throw new FedloomError(
      "not-indexed",
      `find gives objects, and ${type.name} is an activity. Let its effect keep a collection.`,
    );
  }
  const { properties, ownTypes, filler } = catalogue;
  const conditions = Object.entries(options.where ?? {}).map((entry) => conditionOf(type, properties, entry));
  const listings = conditions.map(({ property, value }) => postsWith(property, value));
  const needed = conditions.map(({ property }) => indexOfProperty(property));
  if (conditions.length === 0) {
    listings.push(postsOfType(type.definition.equivalentTo ?? type.iri));
    if (ownTypes !== undefined && !type.bundled) needed.push(ownTypes);
  }
  for (const index of needed) await filler.complete(server, index);

  const { items, next } = await readPage(server, {
    ...options,
    listing: await chooseListing(server, listings, options.after),
    reader: await readerIdOf(server, options),
    accepts: (post) =>
      type.is(post) && conditions.every(({ property, value }) => valuesOf(post, property).includes(value)),
  });
  return { items, next };
}
