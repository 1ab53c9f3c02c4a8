import { append, type Link } from "../ontology/graph.js";
import { lineageOf, principalOf, reachable } from "../ontology/hierarchy.js";
import { RDFS } from "../ontology/iri.js";
import type { Linker } from "../ontology/linker.js";
import type { OntologyClass, OntologyProperty, Term } from "../ontology/model.js";
import type { FieldUse, Restriction } from "../ontology/restrictions.js";
import { shapeFields } from "./fields.js";
import { conjunctionOf, disjunctionOf, isEmpty, type OntologyConstraint, tidied } from "./model.js";
import { OwlReader } from "./owl.js";
import { ShaclReader } from "./shacl.js";
import { targetsIn } from "./shapes.js";

/** What the shapes ask of each class that they target. */
function readShapes(linker: Linker): Map<OntologyClass, OntologyConstraint[]> {
  const reader = new ShaclReader(linker);
  const shapes = new Map<OntologyClass, OntologyConstraint[]>();
  for (const target of targetsIn(linker.graph)) {
    const type = linker.find("class", target);
    if (type === undefined || !linker.isOwn(type)) continue;
    const { and = [], ...rest } = conjunctionOf([reader.shape(target.subject, type.iri)]);
    for (const constraint of [rest, ...and]) append(shapes, type, constraint);
  }
  return shapes;
}

/** The facets of a property's range hold wherever the property stands. With no range, it has its superproperty's. */
function facetsOf(linker: Linker, property: OntologyProperty): OntologyConstraint[] {
  const rangeOf = ({ iri }: Term): Link[] => linker.graph.links(iri, `${RDFS}range`);
  const above = (each: OntologyProperty): OntologyProperty[] =>
    each.subPropertyOf.map((iri) => linker.get(iri)).filter((term) => term?.kind === "property");
  const source = [...reachable([property], above)].find((each) => !linker.isOwn(each) || rangeOf(each).length > 0);
  if (source === undefined) return [];
  if (!linker.isOwn(source)) return source.constraints?.map((each) => ({ ...each, path: property })) ?? [];
  if (source.range.datatypes.length === 0 && !source.range.text) return [];
  const reader = new OwlReader(linker, property.iri);
  const range = disjunctionOf(rangeOf(source).map((link) => reader.expression(link)));
  return reader.hasFacets && !isEmpty(range) ? [{ path: property, ...range }] : [];
}

/** Suits a constraint to the field that its property became. */
function fitted(constraint: OntologyConstraint): OntologyConstraint {
  const { path, counting, maxCount, ...rest } = constraint;
  // To OWL and SHACL a list is one value, whereas here its items are counted.
  if (path?.ordered && maxCount === 1) return { path, ...rest, ...(counting && { counting }) };
  // If a field's only value must be counted, it must simply pass, and a failure can then say what is wrong with it.
  if (path?.functional && !path.range.text && counting && rest.minCount) {
    return { path, ...rest, ...(maxCount !== undefined && { maxCount }), ...conjunctionOf([counting]) };
  }
  return constraint;
}

function reportUnsatisfiable(linker: Linker, term: Term, constraint: OntologyConstraint): void {
  const { path, minCount = 0, minLength = 0, maxLength = Infinity } = constraint;
  const maxCount = Math.min(constraint.maxCount ?? Infinity, path?.functional && !path.range.text ? 1 : Infinity);
  const low = constraint.minInclusive ?? constraint.minExclusive;
  const high = constraint.maxInclusive ?? constraint.maxExclusive;
  const isReversed = typeof low === "number" && typeof high === "number" && low > high;
  if (minCount <= maxCount && minLength <= maxLength && !isReversed) return;
  const subject = path && path !== term ? `${linker.show(path)} on ${linker.show(term)}` : linker.show(term);
  const message = `A minimum for ${subject} is above its maximum, so no value can meet both.`;
  linker.report.add("warning", { code: "invalid-constraint", message, at: term.place, term: term.iri });
}

function assign(linker: Linker, term: Term, stated: readonly OntologyConstraint[]): void {
  const constraints = tidied(stated.map(fitted));
  for (const constraint of constraints) reportUnsatisfiable(linker, term, constraint);
  if (constraints.length > 0) term.constraints = constraints;
}

/**
 * Gives classes and properties their constraints, from OWL and from SHACL. It returns the places where shapes want a
 * property as a field.
 */
export function linkConstraints(linker: Linker, restrictions: readonly Restriction[]): FieldUse[] {
  const shapes = readShapes(linker);
  const wanted = shapeFields(linker, shapes, restrictions);
  const stated = new Map<OntologyClass, OntologyConstraint[]>();
  const state = (type: OntologyClass, constraints: readonly OntologyConstraint[]): void => {
    // Equivalent classes have the same values, so what is asked of one is asked of the others.
    const holder = linker.isOwn(principalOf(type)) ? principalOf(type) : type;
    for (const constraint of constraints) append(stated, holder, constraint);
  };
  for (const { type, property, node } of restrictions) {
    state(type, new OwlReader(linker, type.iri).restriction(node, property));
  }
  for (const [type, constraints] of shapes) state(type, constraints);

  const redefined = [...stated.keys()].filter((type) => !linker.isNew(type));
  for (const term of linker.own.values()) {
    if (term.kind === "property") assign(linker, term, facetsOf(linker, term));
    else
      assign(
        linker,
        term,
        [term, ...bypassedBy(term, redefined)].flatMap((type) => stated.get(type) ?? []),
      );
  }
  return wanted;
}

/**
 * The classes defined again here that a class descends from only by their first definition. If this vocabulary
 * constrains `as:Object`, its subclass of `as:Note` must have those constraints, though `as:Note` cannot pass them on.
 */
function bypassedBy(type: OntologyClass, redefined: readonly OntologyClass[]): OntologyClass[] {
  const lineage = redefined.length > 0 ? [...lineageOf(type)] : [];
  return redefined.filter((each) => !lineage.includes(each) && lineage.some(({ iri }) => iri === each.iri));
}
