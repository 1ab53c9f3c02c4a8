import { type AnyProperty, FedloomError, type Registry } from "../../index.js";
import { checksum } from "../checksum.js";
import type { Post } from "../posts.js";
import { type Listing, postsWith, typeListingsOf, valuesOf } from "./listings.js";

/** A family of listings that depends on the application's options, and so may be added when posts are stored already. */
export interface Index {
  /** Identifies it in the store. */
  readonly id: string;
  /** What people call it. */
  readonly name: string;
  listingsOf(post: Post): Listing[];
}

export function indexOfProperty(property: AnyProperty): Index {
  const listingsOf = (post: Post): Listing[] => valuesOf(post, property).map((value) => postsWith(property, value));
  return { id: property.iri, name: property.name, listingsOf };
}

/** A post that came before its vocabulary was not listed under its type, so each set of own types is an index. */
export function indexOfOwnTypes(registry: Registry): Index | undefined {
  const iris = registry.all().flatMap(({ iri, bundled }) => (bundled ? [] : [iri]));
  if (iris.length === 0) return undefined;
  return { id: `urn:fedloom:types:${checksum(iris.sort().join(" "))}`, name: "types", listingsOf: typeListingsOf };
}

export function checkIndexes(properties: readonly AnyProperty[]): void {
  const isProperty = (value: unknown): boolean => typeof Reflect.get(Object(value), "values") === "function";
  if (Array.isArray(properties) && properties.every((each) => isProperty(each) && typeof each.iri === "string")) return;
  throw new FedloomError("invalid-option", "indexes must be an array of properties, such as a vocabulary's `book`.");
}
