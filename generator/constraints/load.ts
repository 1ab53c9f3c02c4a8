import { defineConstraints } from "../../runtime/model/constraints/compile.js";
import type { Constraint, Pattern } from "../../runtime/model/constraints/constraint.js";
import { definePattern } from "../../runtime/model/constraints/pattern.js";
import type { TermDefinition } from "../../runtime/model/definitions.js";
import type { AnyProperty } from "../../runtime/model/property.js";
import type { AnyType } from "../../runtime/model/type.js";
import type { OntologyClass, OntologyProperty, Term } from "../ontology/model.js";
import { type Conversions, convert, type NodeShape, type Terms } from "./model.js";

type Descriptors = { property: AnyProperty; class: AnyType; shape: () => Constraint; pattern: Pattern };

/** Makes the `constraints` member of each descriptor, as generated code would state it. */
export function constraintsLoader(
  typeOf: (type: OntologyClass) => AnyType,
  propertyOf: (property: OntologyProperty) => AnyProperty,
): (term: Term) => Pick<TermDefinition, "constraints"> {
  const shapes = new Map<NodeShape, () => Constraint>();
  const toDescriptors: Conversions<Terms, Descriptors> = {
    property: propertyOf,
    class: typeOf,
    pattern: definePattern,
    shape(shape) {
      const name = `$shape$${shape.name}`;
      // A function takes the name of the member that it is written as, and messages show that name.
      const named = { [name]: (): Constraint => convert(shape.constraint, toDescriptors) };
      if (!shapes.has(shape)) shapes.set(shape, named[name] as () => Constraint);
      return shapes.get(shape) as () => Constraint;
    },
  };
  return ({ constraints }) =>
    constraints
      ? { constraints: () => defineConstraints(constraints.map((each) => convert(each, toDescriptors))) }
      : {};
}
