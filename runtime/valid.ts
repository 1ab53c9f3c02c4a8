import { bundledConstraints } from "../generated/constraints.js";
import { type ValidType, ValidTypes } from "./model/constraints/valid.js";
import type { Type } from "./model/type.js";
import type { Resource } from "./model/value.js";

const validTypes: ValidTypes = /*@__PURE__*/ new ValidTypes(bundledConstraints);

/**
 * A type with its constraints: `is` narrows to `Valid<T>`, and `create` asks for the required fields. It stands
 * wherever a type does, and in a resolver it is tried before the plain type.
 */
export function valid<T extends Resource, Input>(type: Type<T, Input>): ValidType<T, Input> {
  return validTypes.of(type);
}
