import type { OntologyClass, OntologyProperty, Term } from "./model.js";

/** Everything reached from the starts, themselves included, nearest first. It ends on a cycle too. */
export function reachable<T>(starts: Iterable<T>, next: (item: T) => Iterable<T>): Set<T> {
  const found = new Set(starts);
  for (const item of found) for (const other of next(item)) found.add(other);
  return found;
}

/** A class and its ancestors, nearest first. */
export function lineageOf(type: OntologyClass): Set<OntologyClass> {
  return reachable([type], ({ parents }) => parents);
}

/** The one among a class and its equivalents that the others extend. */
export function principalOf(type: OntologyClass): OntologyClass {
  return type.principal === undefined ? type : principalOf(type.principal);
}

/** The classes that a term builds on: a class's parents, or a property's domain. */
export function basesOf(term: Term): readonly OntologyClass[] {
  return term.kind === "class" ? term.parents : term.domain;
}

/** Whether a class is the first of its ontology in its line, and so brings in the properties with no domain. */
export function takesCommon({ ontology, parents }: OntologyClass): boolean {
  return ontology.common.length > 0 && parents.every((parent) => parent.ontology !== ontology);
}

/** The properties that a class adds to those of its parents. */
export function declaredBy(type: OntologyClass): readonly OntologyProperty[] {
  return takesCommon(type) ? [...type.properties, ...type.ontology.common] : type.properties;
}

/** The properties that a class's values have as fields, each with the nearest class that declares it. */
export function fieldsOf(type: OntologyClass): Map<OntologyProperty, OntologyClass> {
  const lineage = [...lineageOf(type)];
  const removed = new Set(lineage.flatMap(({ without }) => without));
  const fields = new Map<OntologyProperty, OntologyClass>();
  for (const owner of lineage) {
    for (const property of declaredBy(owner)) {
      if (!removed.has(property) && !fields.has(property)) fields.set(property, owner);
    }
  }
  return fields;
}

/** The members that hold a property in a value: natural language has a map beside the string. */
export function fieldNamesOf({ range }: OntologyProperty, name: string): string[] {
  return range.text ? [name, `${name}Map`] : [name];
}
