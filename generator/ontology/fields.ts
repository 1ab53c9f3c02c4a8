import { addOnce } from "./classes.js";
import { append } from "./graph.js";
import { declaredBy, fieldsOf, lineageOf } from "./hierarchy.js";
import { RDFS } from "./iri.js";
import type { Ontology, OntologyClass, OntologyProperty } from "./model.js";
import { domainOf } from "./properties.js";
import type { Restriction } from "./restrictions.js";
import type { Scope } from "./scope.js";

/** Decides which class declares each property, and which drops it. */
export function placeFields(scope: Scope, ontologies: readonly Ontology[], restrictions: readonly Restriction[]): void {
  const classes = ontologies.flatMap((ontology) => ontology.classes);
  const wanted = new Map(classes.map((type) => [type, new Set<OntologyProperty>()]));
  // What is added to a class of another vocabulary is a field only of its subclasses here.
  const added = new Map<string, OntologyProperty[]>();
  function place(property: OntologyProperty, domain: readonly OntologyClass[]): void {
    for (const type of domain) {
      wanted.get(type)?.add(property);
      if (scope.known.get(type.iri) !== undefined) append(added, type.iri, property);
    }
  }

  for (const ontology of ontologies) {
    ontology.common = ontology.properties.filter(({ domain }) => domain.length === 0);
    for (const property of ontology.properties) place(property, property.domain);
  }
  for (const term of scope.known.terms()) {
    if (term.kind !== "property") continue;
    place(term, term.domain);
    for (const type of domainOf(scope, term, scope.graph.links(term.iri, `${RDFS}domain`))) wanted.get(type)?.add(term);
  }
  for (const { type, property, most } of restrictions) {
    const common = property.domain.length === 0 && property.ontology === type.ontology;
    if (most !== 0 && !common) wanted.get(type)?.add(property);
  }
  for (const [type, properties] of wanted) {
    const foreign = type.parents.filter((parent) => !wanted.has(parent)).flatMap((parent) => [...lineageOf(parent)]);
    for (const { iri } of foreign) for (const property of added.get(iri) ?? []) properties.add(property);
  }

  keepUninherited(wanted);
  for (const { type, property, most } of restrictions) if (most === 0) drop(type, property);
}

function keepUninherited(wanted: ReadonlyMap<OntologyClass, ReadonlySet<OntologyProperty>>): void {
  const declared = new Map(wanted);
  function has(type: OntologyClass, property: OntologyProperty): boolean {
    const properties = declared.get(type) ?? new Set(declaredBy(type));
    declared.set(type, properties);
    return properties.has(property);
  }
  for (const [type, properties] of wanted) {
    const [, ...ancestors] = properties.size > 0 ? lineageOf(type) : [];
    type.properties = [...properties].filter((property) => !ancestors.some((ancestor) => has(ancestor, property)));
  }
}

function drop(type: OntologyClass, property: OntologyProperty): void {
  type.properties = type.properties.filter((other) => other !== property);
  if (type.parents.some((parent) => fieldsOf(parent).has(property))) addOnce(type.without, property);
}
