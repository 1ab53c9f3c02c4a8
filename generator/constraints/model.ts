import {
  type ConstraintOf,
  type PatternSource,
  partsOf,
  type References,
} from "../../runtime/model/constraints/constraint.js";
import { lineageOf, reachable } from "../ontology/hierarchy.js";
import type { OntologyClass, OntologyProperty } from "../ontology/model.js";

/** What a linked constraint refers to. */
export interface Terms {
  readonly property: OntologyProperty;
  readonly class: OntologyClass;
  readonly shape: NodeShape;
  readonly pattern: PatternSource;
}

/** A constraint with its terms linked. Nothing in it tells whether OWL or SHACL stated it. */
export type OntologyConstraint = ConstraintOf<Terms>;

/** A constraint on the values of one property. */
export type PropertyConstraint = OntologyConstraint & { readonly path: OntologyProperty };

/** A shape that `sh:node` names. It is filled in after it is made, since it may lead back to itself. */
export interface NodeShape {
  /** An identifier that no other shape of its vocabulary has. */
  readonly name: string;
  constraint: OntologyConstraint;
}

/** How each kind of reference is turned into another. */
export type Conversions<From extends References, To extends References> = {
  readonly [Kind in keyof References]: (reference: From[Kind]) => To[Kind];
};

/** A copy of a constraint with other references. */
export function convert<From extends References, To extends References>(
  constraint: ConstraintOf<From>,
  to: Conversions<From, To>,
): ConstraintOf<To> {
  const { path, class: type, node, pattern, counting, or, and, ...plain } = constraint;
  return {
    ...(path !== undefined && { path: to.property(path) }),
    ...plain,
    ...(type !== undefined && { class: to.class(type) }),
    ...(node !== undefined && { node: to.shape(node) }),
    ...(pattern && { pattern: to.pattern(pattern) }),
    ...(counting && { counting: convert(counting, to) }),
    ...(or && { or: or.map((each) => convert(each, to)) }),
    ...(and && { and: and.map((each) => convert(each, to)) }),
  };
}

export function isEmpty(constraint: OntologyConstraint): boolean {
  return Object.keys(constraint).every((key) => key === "path");
}

function overlap(a: OntologyConstraint, b: OntologyConstraint): boolean {
  return Object.keys(b).some((key) => key !== "path" && key in a);
}

/** One constraint that a value meets if it meets each of several. */
export function conjunctionOf(constraints: readonly OntologyConstraint[]): OntologyConstraint {
  const and: OntologyConstraint[] = [];
  let merged: OntologyConstraint = {};
  for (const { and: nested = [], ...rest } of constraints.filter((each) => !each.path)) {
    if (overlap(merged, rest)) and.push(rest);
    else merged = { ...merged, ...rest };
    and.push(...nested);
  }
  and.push(...constraints.filter((each) => each.path && !isEmpty(each)));
  return and.length > 0 ? { ...merged, and } : merged;
}

/** One constraint that a value meets if it meets any of several. */
export function disjunctionOf(or: readonly OntologyConstraint[]): OntologyConstraint {
  if (or.some(isEmpty)) return {};
  return or.length === 1 ? conjunctionOf(or) : { or };
}

/** Joins the constraints on each property where they can be joined, and drops those that ask for nothing. */
export function tidied(constraints: readonly OntologyConstraint[]): OntologyConstraint[] {
  const kept: OntologyConstraint[] = [];
  for (const constraint of constraints.filter((each) => !isEmpty(each))) {
    const canJoin = (other: OntologyConstraint): boolean =>
      other.path === constraint.path && !other.counting && !constraint.counting && !overlap(other, constraint);
    const index = kept.findIndex(canJoin);
    if (index < 0) kept.push(constraint);
    else kept[index] = { ...kept[index], ...constraint };
  }
  return kept;
}

/** The constraints that hold for a value whenever some do: those, and what they add by `and` and `node`. */
export function consequencesOf(constraints: readonly OntologyConstraint[]): OntologyConstraint[] {
  const added = ({ path, and = [], node }: OntologyConstraint): readonly OntologyConstraint[] =>
    path ? [] : [...and, ...(node ? [node.constraint] : [])];
  return [...reachable(constraints, added)];
}

/** Those among some constraints, and their consequences, that are about one property each. */
export function propertyConstraintsIn(constraints: readonly OntologyConstraint[] = []): PropertyConstraint[] {
  return consequencesOf(constraints).filter((each): each is PropertyConstraint => each.path !== undefined);
}

/** A class's constraints with those of its ancestors. */
export function inheritedConstraintsOf(type: OntologyClass): OntologyConstraint[] {
  return [...lineageOf(type)].flatMap(({ constraints = [] }) => constraints);
}

/** Each constraint within some, and within the shapes that they lead to. */
export function everyPartOf(constraints: readonly OntologyConstraint[]): OntologyConstraint[] {
  return [...reachable(constraints.flatMap(partsOf), ({ node }) => (node ? partsOf(node.constraint) : []))];
}

/** The shapes that some constraints lead to. */
export function shapesIn(constraints: readonly OntologyConstraint[]): NodeShape[] {
  return [...new Set(everyPartOf(constraints).flatMap(({ node }) => node ?? []))];
}
