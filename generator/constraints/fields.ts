import { XSD } from "../../runtime/model/term.js";
import { append, type Link } from "../ontology/graph.js";
import { lineageOf, reachable } from "../ontology/hierarchy.js";
import { OWL, RDF, RDFS } from "../ontology/iri.js";
import type { Linker } from "../ontology/linker.js";
import type { OntologyClass, OntologyProperty } from "../ontology/model.js";
import { RangeReader } from "../ontology/ranges.js";
import type { FieldUse, Restriction } from "../ontology/restrictions.js";
import {
  consequencesOf,
  everyPartOf,
  type OntologyConstraint,
  type PropertyConstraint,
  propertyConstraintsIn,
} from "./model.js";

// What shapes say about the plain fields: a property with no range of its own takes it from them.

/** What shapes ask of a property in one place: on a class, or with no class on an embedded object. */
interface Use {
  readonly type: OntologyClass | undefined;
  readonly constraints: readonly PropertyConstraint[];
}

/** The IRIs of classes and datatypes that together hold every value which meets a constraint, if that can be told. */
function rangeOf(constraint: OntologyConstraint, open: readonly OntologyConstraint[] = []): string[] | undefined {
  const { datatype, class: type, nodeKind, or, and = [], node } = constraint;
  if (open.includes(constraint)) return undefined;
  const within = (part: OntologyConstraint): string[] | undefined =>
    part.path ? undefined : rangeOf(part, [...open, constraint]);
  if (datatype) return [datatype === "langString" ? `${RDF}langString` : XSD + datatype];
  if (type) return [type.iri];
  const alternatives = or?.map(within);
  if (alternatives?.every((each) => each !== undefined)) return alternatives.flat();
  const parts = [...and, ...(node ? [node.constraint] : [])];
  const stated = parts.map(within).find((each) => each !== undefined);
  if (stated) return stated;
  if (nodeKind && !nodeKind.includes("literal")) return [`${OWL}Thing`];
  if (constraint.in?.length) return constraint.in.map((value) => rangeOfConstant(value));
  if (nodeKind) return nodeKind.length === 1 ? [`${RDFS}Literal`] : undefined;
  return propertyConstraintsIn(parts).some(({ minCount }) => minCount) ? [`${OWL}Thing`] : undefined;
}

function rangeOfConstant(value: string | number | boolean): string {
  if (typeof value === "string") return /^(?:https?|urn):\S+$/.test(value) ? `${OWL}Thing` : `${XSD}string`;
  return XSD + (typeof value === "boolean" ? "boolean" : Number.isInteger(value) ? "integer" : "decimal");
}

function usesIn(shapes: ReadonlyMap<OntologyClass, OntologyConstraint[]>): Map<OntologyProperty, Use[]> {
  const uses = new Map<OntologyProperty, Use[]>();
  const visited = new Set<OntologyConstraint>();
  function visit(type: OntologyClass | undefined, constraints: readonly OntologyConstraint[]): void {
    const binding = propertyConstraintsIn(constraints);
    // What one alternative says of a property need not hold, so it only shows that the property is used here.
    const sameNode = reachable(consequencesOf(constraints), ({ path, or = [] }) => (path ? [] : consequencesOf(or)));
    for (const path of new Set([...sameNode].flatMap((each) => each.path ?? []))) {
      append(uses, path, { type, constraints: binding.filter((each) => each.path === path) });
    }
    for (const constraint of sameNode) {
      const { path, ...tests } = constraint;
      if (path === undefined || visited.has(constraint)) continue;
      visited.add(constraint);
      visit(tests.class, [tests]);
    }
  }
  for (const [type, constraints] of shapes) visit(type, constraints);
  return uses;
}

/** Whether something holds wherever a property is used, be it stated there or for an ancestor. */
function holdsThroughout(places: readonly Use[], uses: readonly Use[], holds: (use: Use) => boolean): boolean {
  const classes = new Set(uses.filter(holds).map(({ type }) => type));
  return places.every((use) => holds(use) || (use.type && [...lineageOf(use.type)].some((each) => classes.has(each))));
}

/** Gives properties the range and the number of values that shapes imply, and returns where shapes want them as fields. */
export function shapeFields(
  linker: Linker,
  shapes: ReadonlyMap<OntologyClass, OntologyConstraint[]>,
  restrictions: readonly Restriction[],
): FieldUse[] {
  if (shapes.size === 0) return [];
  const ranges = new RangeReader(linker);
  const filled = new Set(restrictions.filter(({ fillers }) => fillers.length > 0).map(({ property }) => property));
  const rangeAt = ({ constraints }: Use): string[] | undefined =>
    constraints.map((each) => rangeOf(each)).find((range) => range !== undefined);
  const isSingle = ({ constraints }: Use): boolean => constraints.some(({ maxCount = 2 }) => maxCount <= 1);

  for (const [property, uses] of usesIn(shapes)) {
    if (!linker.isOwn(property)) continue;
    // A shape that tightens a property for a subclass adds nothing to its domain.
    const { domain } = property;
    property.domain = domain.filter((type) => !domain.some((other) => other !== type && lineageOf(type).has(other)));
    const places = [...uses, ...property.domain.map((type) => ({ type, constraints: [] }))];
    const stated = linker.graph.links(property.iri, `${RDFS}range`, `${RDFS}subPropertyOf`);
    if (stated.length === 0 && !filled.has(property) && holdsThroughout(places, uses, (use) => !!rangeAt(use))) {
      const at = { file: "", line: 0, ...property.place, subject: property.iri, predicate: `${RDFS}range` };
      const links = uses.flatMap((use) => rangeAt(use) ?? []).map((object): Link => ({ ...at, object }));
      property.range = ranges.read(property, links).range;
    }
    property.functional ||= !property.ordered && holdsThroughout(places, uses, isSingle);
  }
  return [...shapes].flatMap(([type, constraints]) => {
    const binding = propertyConstraintsIn(constraints);
    const optional = everyPartOf(consequencesOf(constraints).flatMap(({ path, or = [] }) => (path ? [] : or)));
    return [
      ...binding.map(({ path, maxCount }) => ({ type, property: path, most: maxCount })),
      ...propertyConstraintsIn(optional).map(({ path }) => ({ type, property: path, most: undefined })),
    ];
  });
}
