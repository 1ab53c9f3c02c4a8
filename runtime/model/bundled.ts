// What the bundled vocabularies import in place of `fedloom/codegen/v1`.
import type { PropertyDefinition, TypeDefinition, Vocabulary } from "./definitions.js";
import { type AnyProperty, bareProperty, type Property, withAccessors } from "./property.js";
import { AS } from "./term.js";
import { type AnyType, bareType } from "./type.js";
import type { Resource } from "./value.js";

export type { Constrained } from "./constraints/valid-types.js";
export type { Vocabulary } from "./definitions.js";
export type { AnyProperty, Property } from "./property.js";
export { type AnyType, type Type, withCreate } from "./type.js";
export type * from "./value.js";

/** A definition without its name. It has an IRI only if that is not its namespace and its name together. */
type Details<Definition> = Omit<Definition, "iri" | "name"> & { readonly iri?: string };

/**
 * Properties that differ only by their names. Both `names` and `range` are words with spaces between them. A range has
 * datatypes in lower case, types of Activity Streams by name, other types by IRI, and `*` if there may be several values.
 */
type Row = readonly [namespace: string, names: string, range: string, details?: Details<PropertyDefinition>];

function rangeOf(range: string): Details<PropertyDefinition> {
  const words = range.split(" ");
  const datatypes = words.filter((word) => /^[a-z]\w*$/.test(word));
  const classes = words.filter((word) => /^[A-Z]|:/.test(word)).map((word) => (word.includes(":") ? word : AS + word));
  return {
    ...(classes.length > 0 && { classes }),
    ...(datatypes.length > 0 && { datatypes }),
    ...(!words.includes("*") && { functional: true }),
  };
}

/** Makes the properties that some types share. */
export function bundledProperties(...rows: readonly Row[]): AnyProperty[] {
  return rows.flatMap(([namespace, names, range, details]) =>
    names.split(" ").map((name) => bareProperty({ iri: namespace + name, name, ...rangeOf(range), ...details }, true)),
  );
}

/** Makes a type. `groups` gives its own properties, as `bundledProperties` made them. */
export function bundledType(
  namespace: string,
  name: string,
  { groups, ...details }: Details<TypeDefinition> & { readonly groups?: () => (readonly AnyProperty[])[] },
): AnyType {
  return bareType(
    { iri: namespace + name, name, ...details, ...(groups && { properties: () => groups().flat() }) },
    true,
  );
}

/** The descriptor that is exported for one property of a group. */
export function accessorsIn<Domain extends Resource, Item, Value, Input>(
  group: readonly AnyProperty[],
  name: string,
): Property<Domain, Item, Value, Input> {
  return withAccessors(group.find((property) => property.name === name) as AnyProperty);
}

/** Makes a vocabulary. `groups` has its properties, as `bundledProperties` made them. */
export function bundledVocabulary(
  name: string,
  prefix: string,
  namespace: string,
  types: readonly AnyType[],
  groups: readonly (readonly AnyProperty[])[],
): Vocabulary {
  return { name, iri: namespace.slice(0, -1), namespace, prefix, types, properties: groups.flat() };
}
