export * from "../generated/activitystreams/types.js";
export * from "../generated/mastodon/types.js";
export * from "../generated/security/types.js";
export { JSONResolver } from "./json-resolver.js";
export type { ParseOptions, Payload } from "./model/codec.js";
export { InvalidValueError, type ValidType } from "./model/constraints/valid.js";
export type { Valid } from "./model/constraints/valid-types.js";
export type { Vocabulary } from "./model/definitions.js";
export { FedloomError } from "./model/errors.js";
export { first, idOf, idsOf, textOf } from "./model/items.js";
export type { Limits } from "./model/limits.js";
export type { AnyProperty, Property, PropertyItem } from "./model/property.js";
export type { Registry } from "./model/registry.js";
export { UnmatchedError } from "./model/resolve/callbacks.js";
export { PredicatedTypeResolver } from "./model/resolve/predicated-type-resolver.js";
export { TypeResolver } from "./model/resolve/type-resolver.js";
export type { AnyType, Type } from "./model/type.js";
export type { Problem } from "./model/validate/problem.js";
export {
  type Json,
  type JsonObject,
  type LanguageMap,
  type OneOrMany,
  PUBLIC,
  type Resource,
  type TaggedText,
} from "./model/value.js";
export { type StandardSchema, standardSchema } from "./standard-schema.js";
export { parse, registry, serialize, validate } from "./stock.js";
export { valid } from "./valid.js";
