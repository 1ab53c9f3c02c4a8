// What the bundled vocabularies import in place of `fedloom/codegen/v1`.
import type { PropertyDefinition, TypeDefinition } from "./definitions.js";
import { makeProperty, type Property } from "./property.js";
import { makeType, type Type } from "./type.js";
import type { Resource } from "./value.js";

export type { Constrained } from "./constraints/valid-types.js";
export type { Vocabulary } from "./definitions.js";
export type { Property } from "./property.js";
export type { Type } from "./type.js";
export type { Edited, Json, LanguageMap, OneOrMany, Resource, ResourceInput } from "./value.js";

export function defineType<T extends Resource, Input>(definition: TypeDefinition): Type<T, Input> {
  return makeType(definition, true);
}

export function defineProperty<Domain extends Resource, Item, Value, Input>(
  definition: PropertyDefinition,
): Property<Domain, Item, Value, Input> {
  return makeProperty(definition, true);
}
