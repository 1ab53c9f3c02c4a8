import { isBlank } from "../read/source.js";
import { addOnce } from "./classes.js";
import { alternativesOf, reportAnonymous } from "./expressions.js";
import { append, type Link } from "./graph.js";
import { lineageOf, reachable } from "./hierarchy.js";
import { compareText, FEDLOOM, isAbsolute, isBuiltIn, OWL, RDFS } from "./iri.js";
import type { OntologyClass, OntologyProperty } from "./model.js";
import { RangeReader } from "./ranges.js";
import { type Restriction, readCardinality } from "./restrictions.js";
import type { Scope } from "./scope.js";
import { reportUnmodelled } from "./unmodelled.js";

const KEYWORDS: readonly string[] = ["@id", "@vocab", "@json"];

/** Gives each property its domain, its range and its number of values. */
export function linkProperties(
  scope: Scope,
  properties: readonly OntologyProperty[],
  restrictions: readonly Restriction[],
): void {
  const { graph } = scope;
  const ranges = new RangeReader(scope);
  const restrictionsOf = new Map<OntologyProperty, Restriction[]>();
  for (const restriction of restrictions) append(restrictionsOf, restriction.property, restriction);
  for (const property of properties) linkSuperproperties(scope, property);

  for (const property of properties) {
    const limits = restrictionsOf.get(property) ?? [];
    const domain = nearest(scope, property, `${RDFS}domain`);
    const range = nearest(scope, property, `${RDFS}range`);
    property.domain = "links" in domain ? domainOf(scope, property, domain.links) : [...domain.settled.domain];
    const given = "links" in range && range.links.length > 0 ? range.links : limits.flatMap(({ fillers }) => fillers);
    const reading = "links" in range ? ranges.read(property, given) : { range: range.settled.range };
    property.range = reading.range;
    if ("json" in reading && reading.json) property.coercion ??= "@json";
    property.ordered =
      ("list" in reading && reading.list) ||
      property.orderedFormOf !== undefined ||
      graph.isTrue(property.iri, `${FEDLOOM}ordered`);
    // A list counts as one value in OWL, but is an array here; a JSON literal is one value even if it is an array.
    property.functional = (isFunctional(scope, property, limits) || property.coercion === "@json") && !property.ordered;
    checkCoercion(scope, property);
  }
  for (const restriction of restrictions) reportUnused(scope, restriction);
}

function linkSuperproperties(scope: Scope, property: OntologyProperty): void {
  for (const link of scope.graph.links(property.iri, `${RDFS}subPropertyOf`, `${FEDLOOM}orderedFormOf`)) {
    if (isBlank(link.object) || isBuiltIn(link.object)) continue;
    const iri = scope.find("property", link, "superproperties")?.iri ?? link.object;
    if (link.predicate === `${RDFS}subPropertyOf` && iri !== property.iri) addOnce(property.subPropertyOf, iri);
  }
  property.subPropertyOf.sort(compareText);
}

function propertiesAt(scope: Scope, iris: readonly string[]): OntologyProperty[] {
  return iris.map((iri) => scope.get(iri)).filter((term) => term?.kind === "property");
}

/** A property that states no domain or no range has that of the nearest property that it specialises. */
function nearest(
  scope: Scope,
  property: OntologyProperty,
  predicate: string,
): { links: Link[] } | { settled: OntologyProperty } {
  const stated = (iri: string): Link[] => scope.graph.links(iri, predicate);
  const above = (current: OntologyProperty): OntologyProperty[] =>
    stated(current.iri).length > 0 ? [] : propertiesAt(scope, [...current.subPropertyOf, current.orderedFormOf ?? ""]);
  for (const current of reachable([property], above)) {
    if (!scope.isOwn(current)) return { settled: current };
    if (stated(current.iri).length > 0) return { links: stated(current.iri) };
  }
  return { links: [] };
}

/** The classes that some `rdfs:domain` statements name; none, if they allow anything. */
export function domainOf(scope: Scope, property: OntologyProperty, links: readonly Link[]): OntologyClass[] {
  const alternatives = alternativesOf(scope, property.iri, links);
  const classes = alternatives.flatMap((link) => {
    if (!isBlank(link.object)) {
      const type = scope.isOwn(property) ? scope.findOrOpen(link, property.ontology) : scope.find("class", link);
      return type === undefined ? [] : [type];
    }
    reportAnonymous(scope, property.iri, link, "a domain");
    return [];
  });
  const anything = alternatives.some(({ object }) => object === `${OWL}Thing` || object === `${RDFS}Resource`);
  return anything ? [] : [...new Set(classes)].sort((a, b) => compareText(a.iri, b.iri));
}

/** What specialises a functional property can have no more values than that. */
function hasFunctionalLine(scope: Scope, property: OntologyProperty): boolean {
  const line = reachable([property], ({ subPropertyOf }) => propertiesAt(scope, subPropertyOf));
  return [...line].some((each) =>
    scope.isOwn(each) ? scope.graph.isA(each.iri, `${OWL}FunctionalProperty`) : each.functional,
  );
}

/** A field has one shape wherever it stands, so restrictions make it single only if they cover the whole domain. */
function isFunctional(scope: Scope, property: OntologyProperty, limits: readonly Restriction[]): boolean {
  const { iri, domain } = property;
  if (readCardinality(scope, iri, iri) === 1 || hasFunctionalLine(scope, property)) return true;
  const limited = new Set(limits.filter(({ most }) => most !== undefined).map(({ type }) => type));
  const users = domain.length > 0 ? domain : limits.map(({ type }) => type);
  return (
    limits.some(({ most }) => most === 1) &&
    users.every((type) => [...lineageOf(type)].some((ancestor) => limited.has(ancestor)))
  );
}

function reportUnused(scope: Scope, { type, property, most, fillers, at }: Restriction): void {
  const name = scope.show(property);
  if (most === 1 && !property.functional && !property.ordered) {
    reportUnmodelled(scope, `A cardinality of 1 that ${name} does not have in its whole domain`, type.iri, at);
  }
  const ranged = !scope.isOwn(property) || scope.graph.links(property.iri, `${RDFS}range`).length > 0;
  for (const filler of ranged ? fillers : []) {
    reportUnmodelled(scope, `${scope.graph.show(filler.predicate)} on a property with a range`, type.iri, filler);
  }
}

function checkCoercion(scope: Scope, property: OntologyProperty): void {
  const { coercion, iri, place } = property;
  if (typeof coercion !== "string" || KEYWORDS.includes(coercion) || isAbsolute(coercion)) return;
  scope.report.add("error", {
    code: "invalid-annotation",
    message: `${JSON.stringify(coercion)} cannot be the fedloom:coercion of ${scope.show(property)}.`,
    at: place,
    term: iri,
    suggestion: `Use "@id", "@vocab", "@json", "none" or a datatype's IRI.`,
  });
}
