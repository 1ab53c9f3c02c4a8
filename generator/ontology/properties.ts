import { isBlank } from "../read/source.js";
import { addOnce } from "./classes.js";
import { alternativesOf, reportAnonymous } from "./expressions.js";
import { append, type Link } from "./graph.js";
import { lineageOf, reachable } from "./hierarchy.js";
import { compareText, FEDLOOM, isAbsolute, isBuiltIn, OWL, RDFS } from "./iri.js";
import type { Linker } from "./linker.js";
import type { OntologyClass, OntologyProperty } from "./model.js";
import { RangeReader } from "./ranges.js";
import { type Restriction, statesOneValue } from "./restrictions.js";

const KEYWORDS: readonly string[] = ["@id", "@vocab", "@json"];

/** Gives each property its domain, its range and its number of values. */
export function linkProperties(
  linker: Linker,
  properties: readonly OntologyProperty[],
  restrictions: readonly Restriction[],
): void {
  const { graph } = linker;
  const ranges = new RangeReader(linker);
  const restrictionsOf = new Map<OntologyProperty, Restriction[]>();
  for (const restriction of restrictions) append(restrictionsOf, restriction.property, restriction);
  for (const property of properties) linkSuperproperties(linker, property);

  for (const property of properties) {
    const limits = restrictionsOf.get(property) ?? [];
    const domain = nearest(linker, property, `${RDFS}domain`);
    const range = nearest(linker, property, `${RDFS}range`);
    property.domain = "links" in domain ? domainOf(linker, property, domain.links) : [...domain.settled.domain];
    const given = "links" in range && range.links.length > 0 ? range.links : limits.flatMap(({ fillers }) => fillers);
    const found = "links" in range ? ranges.read(property, given) : { range: range.settled.range };
    property.range = found.range;
    if ("json" in found && found.json) property.coercion ??= "@json";
    property.ordered =
      ("list" in found && found.list) ||
      property.orderedFormOf !== undefined ||
      graph.isTrue(property.iri, `${FEDLOOM}ordered`);
    // A list counts as one value in OWL, but is an array here; a JSON literal is one value even if it is an array.
    property.functional =
      (isFunctional(linker, property, limits) || property.coercion === "@json") && !property.ordered;
    checkCoercion(linker, property);
  }
}

function linkSuperproperties(linker: Linker, property: OntologyProperty): void {
  for (const link of linker.graph.links(property.iri, `${RDFS}subPropertyOf`, `${FEDLOOM}orderedFormOf`)) {
    if (isBlank(link.object) || isBuiltIn(link.object)) continue;
    const iri = linker.find("property", link, "superproperties")?.iri ?? link.object;
    if (link.predicate === `${RDFS}subPropertyOf` && iri !== property.iri) addOnce(property.subPropertyOf, iri);
  }
  property.subPropertyOf.sort(compareText);
}

function propertiesAt(linker: Linker, iris: readonly string[]): OntologyProperty[] {
  return iris.map((iri) => linker.get(iri)).filter((term) => term?.kind === "property");
}

/** A property that states no domain or no range has that of the nearest property that it specialises. */
function nearest(
  linker: Linker,
  property: OntologyProperty,
  predicate: string,
): { links: Link[] } | { settled: OntologyProperty } {
  const stated = (iri: string): Link[] => linker.graph.links(iri, predicate);
  const above = (current: OntologyProperty): OntologyProperty[] =>
    stated(current.iri).length > 0 ? [] : propertiesAt(linker, [...current.subPropertyOf, current.orderedFormOf ?? ""]);
  for (const current of reachable([property], above)) {
    if (!linker.isOwn(current)) return { settled: current };
    if (stated(current.iri).length > 0) return { links: stated(current.iri) };
  }
  return { links: [] };
}

/** The classes that some `rdfs:domain` statements name; none, if they allow anything. */
export function domainOf(linker: Linker, property: OntologyProperty, links: readonly Link[]): OntologyClass[] {
  const alternatives = alternativesOf(linker, property.iri, links);
  const classes = alternatives.flatMap((link) => {
    if (!isBlank(link.object)) {
      const type = linker.isOwn(property) ? linker.findOrOpen(link, property.ontology) : linker.find("class", link);
      return type === undefined ? [] : [type];
    }
    reportAnonymous(linker, property.iri, link, "a domain");
    return [];
  });
  const anything = alternatives.some(({ object }) => object === `${OWL}Thing` || object === `${RDFS}Resource`);
  return anything ? [] : [...new Set(classes)].sort((a, b) => compareText(a.iri, b.iri));
}

/** Whether a property, or one that it specialises, is functional. A subproperty cannot have more values. */
function hasFunctionalLine(linker: Linker, property: OntologyProperty): boolean {
  const line = reachable([property], ({ subPropertyOf }) => propertiesAt(linker, subPropertyOf));
  return [...line].some((each) =>
    linker.isOwn(each) ? linker.graph.isA(each.iri, `${OWL}FunctionalProperty`) : each.functional,
  );
}

/**
 * Whether a property's field holds one value instead of an array. That is the same on every type, so a cardinality of
 * 1 counts only if it covers the property's whole domain.
 */
function isFunctional(linker: Linker, property: OntologyProperty, limits: readonly Restriction[]): boolean {
  const { iri, domain } = property;
  if (statesOneValue(linker, iri) || hasFunctionalLine(linker, property)) return true;
  const limited = new Set(limits.filter(({ most }) => most !== undefined).map(({ type }) => type));
  const users = domain.length > 0 ? domain : limits.map(({ type }) => type);
  return (
    limits.some(({ most }) => most === 1) &&
    users.every((type) => [...lineageOf(type)].some((ancestor) => limited.has(ancestor)))
  );
}

function checkCoercion(linker: Linker, property: OntologyProperty): void {
  const { coercion, iri, place } = property;
  if (typeof coercion !== "string" || KEYWORDS.includes(coercion) || isAbsolute(coercion)) return;
  linker.report.add("error", {
    code: "invalid-annotation",
    message: `${JSON.stringify(coercion)} cannot be the fedloom:coercion of ${linker.show(property)}.`,
    at: place,
    term: iri,
    suggestion: `Use "@id", "@vocab", "@json", "none" or a datatype's IRI.`,
  });
}
