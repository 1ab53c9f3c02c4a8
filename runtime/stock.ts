// The model bound to the bundled vocabularies.
import { bundledConstraints } from "../generated/constraints.js";
import { bundledVocabularies } from "../generated/vocabularies.js";
import { Codec, type ParseOptions, type Payload } from "./model/codec.js";
import { Registry } from "./model/registry.js";
import type { Problem } from "./model/validate/problem.js";
import type { JsonObject, Resource } from "./model/value.js";

const codec: Codec = /*@__PURE__*/ new Codec(bundledVocabularies);

/** The bundled vocabularies, and whatever is registered beside them. */
export const registry: Registry = /*@__PURE__*/ new Registry(codec, bundledConstraints);

/**
 * Reads a document from text, bytes or decoded JSON, without touching the network. What no vocabulary knows is carried
 * along. Bad input throws a `FedloomError`.
 */
export function parse(payload: Payload, options?: ParseOptions): Resource {
  return codec.parse(payload, options);
}

/** Writes a value of any vocabulary as JSON, with the `@context` that it needs. */
export function serialize<T extends Resource>(value: T): JsonObject {
  return codec.serialize(value);
}

/** The strict view of a document: each problem, with its code and JSON path. It never throws for bad input. */
export function validate(payload: Payload, options?: ParseOptions): Problem[] {
  return registry.validate(payload, options);
}
