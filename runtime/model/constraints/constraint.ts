import type { AnyProperty } from "../property.js";
import type { AnyType } from "../type.js";

/** A literal or an IRI, as a field holds it. */
export type Constant = string | number | boolean;

/** What a value is in RDF: an IRI or an object with an id, an object without one, or a literal. */
export type NodeKind = "iri" | "blank" | "literal";

/** A regular expression in the syntax of JavaScript's `u` flag. It matches anywhere in a text. */
export interface PatternSource {
  readonly source: string;
  /** Any of `i` and `s`. */
  readonly flags?: string;
}

/** How a constraint refers to other things: by descriptor at run time, by term in the generator, by IRI in a file. */
export interface References {
  readonly property: unknown;
  readonly class: unknown;
  readonly shape: unknown;
  readonly pattern: PatternSource;
}

/**
 * What must hold of a value, in SHACL's words. With a `path`, the counts are of that property's values, and each of
 * those values must pass the tests. Without one, the value itself must.
 */
export interface ConstraintOf<To extends References> {
  readonly path?: To["property"];
  readonly minCount?: number;
  readonly maxCount?: number;
  /** Only the values that meet this are counted. */
  readonly counting?: ConstraintOf<To>;
  /** One of the values is this. */
  readonly hasValue?: Constant;
  /** An XML Schema datatype by its local name, or `langString` for natural language. */
  readonly datatype?: string;
  readonly class?: To["class"];
  readonly nodeKind?: readonly NodeKind[];
  /** A bound is a number, or else a date in the form of XML Schema. */
  readonly minInclusive?: number | string;
  readonly minExclusive?: number | string;
  readonly maxInclusive?: number | string;
  readonly maxExclusive?: number | string;
  /** Lengths count code points. */
  readonly minLength?: number;
  readonly maxLength?: number;
  readonly pattern?: To["pattern"];
  readonly in?: readonly Constant[];
  readonly or?: readonly ConstraintOf<To>[];
  readonly and?: readonly ConstraintOf<To>[];
  /** A shape that several constraints may share, and that may lead back to itself. */
  readonly node?: To["shape"];
}

/** A pattern that is ready to run. */
export interface Pattern extends PatternSource {
  test(text: string): boolean;
}

/** A constraint as generated code states it. */
export type Constraint = ConstraintOf<{
  property: AnyProperty;
  class: AnyType;
  shape: () => Constraint;
  pattern: Pattern;
}>;

/** The bounds that a constraint may have. */
export const BOUNDS = ["minInclusive", "minExclusive", "maxInclusive", "maxExclusive"] as const;

/** Each constraint within one, itself included. Shapes are not entered. */
export function partsOf<To extends References>(constraint: ConstraintOf<To>): ConstraintOf<To>[] {
  const { counting, or = [], and = [] } = constraint;
  return [constraint, ...[...(counting ? [counting] : []), ...or, ...and].flatMap(partsOf)];
}
