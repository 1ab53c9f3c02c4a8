import type { ConstraintOf, PatternSource } from "../../runtime/model/constraints/constraint.js";
import { isIdentifier } from "../ontology/identifiers.js";
import type { OntologyClass, OntologyProperty, Term } from "../ontology/model.js";
import { type Conversions, convert, type NodeShape, shapesIn, type Terms } from "./model.js";

/** In a file, terms are referred to by IRI and shapes by name. */
interface Names {
  readonly property: string;
  readonly class: string;
  readonly shape: string;
  readonly pattern: PatternSource;
}

/** A vocabulary's constraints in its `terms.json`. One that has none, or that the first release wrote, lacks this. */
export interface StoredConstraints {
  readonly terms: { readonly [iri: string]: readonly ConstraintOf<Names>[] };
  readonly shapes: { readonly [name: string]: ConstraintOf<Names> };
}

export const TO_NAMES: Conversions<Terms, Names> = {
  property: ({ iri }) => iri,
  class: ({ iri }) => iri,
  shape: ({ name }) => name,
  pattern: (pattern) => pattern,
};

export function storeConstraints(terms: readonly Term[]): StoredConstraints | undefined {
  const constrained = terms.filter(({ constraints }) => constraints !== undefined);
  if (constrained.length === 0) return undefined;
  const shapes = shapesIn(constrained.flatMap(({ constraints = [] }) => constraints));
  return {
    terms: Object.fromEntries(
      constrained.map(({ iri, constraints = [] }) => [iri, constraints.map((each) => convert(each, TO_NAMES))]),
    ),
    shapes: Object.fromEntries(shapes.map(({ name, constraint }) => [name, convert(constraint, TO_NAMES)])),
  };
}

/** Gives restored terms their constraints again. `termAt` throws for an IRI that is not defined. */
export function restoreConstraints(stored: StoredConstraints, termAt: (iri: string) => Term): void {
  const shapes = new Map(
    Object.keys(stored.shapes).map((name): [string, NodeShape] => [name, { name, constraint: {} }]),
  );
  const toTerms: Conversions<Names, Terms> = {
    property: (iri) => termAt(iri) as OntologyProperty,
    class: (iri) => termAt(iri) as OntologyClass,
    shape(name) {
      const shape = shapes.get(name);
      if (shape === undefined || !isIdentifier(name)) throw new Error(`it lacks the shape ${JSON.stringify(name)}`);
      return shape;
    },
    pattern: (pattern) => pattern,
  };
  for (const [name, constraint] of Object.entries(stored.shapes)) {
    toTerms.shape(name).constraint = convert(constraint, toTerms);
  }
  for (const [iri, constraints] of Object.entries(stored.terms)) {
    termAt(iri).constraints = constraints.map((each) => convert(each, toTerms));
  }
}
