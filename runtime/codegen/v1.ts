// All that generated code imports. Code generated today must run on every later release, so this only ever grows.
export * from "../../generated/terms.js";
export { JSONResolver } from "../json-resolver.js";
export { defineConstraints } from "../model/constraints/compile.js";
export type { Constraint } from "../model/constraints/constraint.js";
export { definePattern } from "../model/constraints/pattern.js";
export type { Constrained } from "../model/constraints/valid-types.js";
export type { Vocabulary } from "../model/definitions.js";
export type { ContextDocuments } from "../model/kept-scope.js";
export { defineProperty, type Property } from "../model/property.js";
export type { Registry } from "../model/registry.js";
export { PredicatedTypeResolver } from "../model/resolve/predicated-type-resolver.js";
export { TypeResolver } from "../model/resolve/type-resolver.js";
export { defineType, type Type } from "../model/type.js";
export type {
  Edited,
  Json,
  LanguageMap,
  OneOrMany,
  Resource,
  ResourceInput,
  TaggedText,
  TaggedTextInput,
} from "../model/value.js";
export { registry } from "../stock.js";
