// What the bundled vocabularies import in place of `fedloom/codegen/v1`.
import type { PropertyDefinition, TypeDefinition } from "./definitions.js";
import { type AnyProperty, bareProperty, type Property, withAccessors } from "./property.js";
import { AS } from "./term.js";
import { type AnyType, bareType } from "./type.js";
import type { Resource } from "./value.js";

export type { Constrained } from "./constraints/valid-types.js";
export type { Vocabulary } from "./definitions.js";
export type { AnyProperty, Property } from "./property.js";
export { type AnyType, type Type, withCreate } from "./type.js";
export type {
  Edited,
  Json,
  LanguageMap,
  OneOrMany,
  Resource,
  ResourceInput,
  TaggedText,
  TaggedTextInput,
} from "./value.js";

/** A definition without its name. It has an IRI only if that is not its namespace and its name together. */
type Details<Definition> = Omit<Definition, "iri" | "name"> & { readonly iri?: string };

/** Properties that differ only by their names, which are separated by spaces. */
type Row = readonly [namespace: string, names: string, details: Details<PropertyDefinition>];

/** Makes the properties that some types share. In `classes`, a plain name is a type of Activity Streams. */
export function bundledProperties(...rows: readonly Row[]): AnyProperty[] {
  return rows.flatMap(([namespace, names, details]) => {
    const range = details.classes && {
      classes: details.classes.map((name) => (name.includes(":") ? name : AS + name)),
    };
    return names.split(" ").map((name) => bareProperty({ iri: namespace + name, name, ...details, ...range }, true));
  });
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
