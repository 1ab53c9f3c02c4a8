import { append } from "./graph.js";
import { declaredBy, fieldsOf, lineageOf, principalOf, reachable } from "./hierarchy.js";
import { RDFS } from "./iri.js";
import type { Linker } from "./linker.js";
import type { Ontology, OntologyClass, OntologyProperty } from "./model.js";
import { domainOf } from "./properties.js";
import type { FieldUse } from "./restrictions.js";

type Wanted = Map<OntologyClass, Set<OntologyProperty>>;

/** Decides which class declares each property, and which drops it. */
export function placeFields(linker: Linker, ontologies: readonly Ontology[], uses: readonly FieldUse[]): void {
  const classes = ontologies.flatMap((ontology) => ontology.classes);
  const wanted: Wanted = new Map(classes.map((type) => [type, new Set()]));
  for (const ontology of ontologies) ontology.common = ontology.properties.filter(({ domain }) => domain.length === 0);
  placeByDomain(linker, wanted);
  for (const { type, property, most } of uses) {
    const common = property.domain.length === 0 && property.ontology === type.ontology;
    if (most !== 0 && !common) wanted.get(type)?.add(property);
  }
  for (const [type, properties] of wanted) {
    for (const property of properties) wanted.get(principalOf(type))?.add(property);
  }
  keepUninherited(wanted);
  dropForbidden(classes, uses);
}

function placeByDomain(linker: Linker, wanted: Wanted): void {
  const { graph, known, own } = linker;
  // What is added to a class of another vocabulary is a field only of its subclasses here.
  const added = new Map<string, OntologyProperty[]>();
  for (const property of [...own.values(), ...known.terms()].filter((term) => term.kind === "property")) {
    const stated = linker.isOwn(property) ? [] : domainOf(linker, property, graph.links(property.iri, `${RDFS}domain`));
    for (const type of [...property.domain, ...stated]) wanted.get(type)?.add(property);
    for (const { iri } of property.domain) append(added, iri, property);
  }
  for (const [type, properties] of wanted) {
    const foreign = type.parents.filter((parent) => !wanted.has(parent)).flatMap((parent) => [...lineageOf(parent)]);
    for (const ancestor of foreign) {
      for (const property of added.get(ancestor.iri) ?? []) {
        if (!ancestor.properties.includes(property)) properties.add(property);
      }
    }
  }
}

/** Gives each class the properties that it wants, but for those that an ancestor already has, or has dropped. */
function keepUninherited(wanted: Wanted): void {
  const declared = new Map(wanted);
  function has(type: OntologyClass, property: OntologyProperty): boolean {
    const properties = declared.get(type) ?? new Set(declaredBy(type));
    declared.set(type, properties);
    return properties.has(property);
  }
  for (const [type, properties] of wanted) {
    const [, ...ancestors] = properties.size > 0 ? lineageOf(type) : [];
    const isSettled = (property: OntologyProperty): boolean =>
      ancestors.some((ancestor) => has(ancestor, property) || ancestor.without.includes(property));
    type.properties = [...properties].filter((property) => !isSettled(property));
  }
}

/** A cardinality of 0 holds for every subclass, even one that gets the property in some other way. */
function dropForbidden(classes: readonly OntologyClass[], uses: readonly FieldUse[]): void {
  const children = new Map<OntologyClass, OntologyClass[]>();
  for (const type of classes) for (const parent of type.parents) append(children, parent, type);
  const forbidden = new Map<OntologyClass, OntologyProperty[]>();
  for (const { type, property } of uses.filter(({ most }) => most === 0)) {
    for (const heir of reachable([type], (each) => children.get(each) ?? [])) append(forbidden, heir, property);
  }
  for (const [type, properties] of forbidden)
    type.properties = type.properties.filter((each) => !properties.includes(each));
  // Ancestors come first, so that a class does not drop a property that its parent has dropped already.
  const byDepth = [...forbidden].map(([type, properties]) => ({ type, properties, depth: lineageOf(type).size }));
  for (const { type, properties } of byDepth.sort((a, b) => a.depth - b.depth)) {
    const inherited = type.parents.map(fieldsOf);
    type.without = [...new Set(properties)].filter((property) => inherited.some((fields) => fields.has(property)));
  }
}
