import { fieldsOf, lineageOf, principalOf } from "../ontology/hierarchy.js";
import type { OntologyClass } from "../ontology/model.js";
import { listed } from "../ontology/report.js";
import { BOTH, DOCUMENTS, NEITHER } from "./change.js";
import type { Versions } from "./versions.js";

/** The parents that a class has in both versions, as old and new. What changes for one of them is reported there. */
export function lastingParents(
  versions: Versions,
  old: OntologyClass,
  type: OntologyClass,
): [OntologyClass, OntologyClass][] {
  const lineage = lineageOf(type);
  return old.parents.flatMap((parent): [OntologyClass, OntologyClass][] => {
    const successor = parent.ontology === versions.before ? versions.successorOf(parent) : undefined;
    return successor && successor !== type && lineage.has(successor) ? [[parent, successor]] : [];
  });
}

/** Reports lost and added ancestors, and returns those that are lost. */
function compareParents(versions: Versions, old: OntologyClass, type: OntologyClass): OntologyClass[] {
  const { show } = versions;
  const lost = versions.missingFrom(lineageOf(type), lineageOf(old));
  const viaParents = lastingParents(versions, old, type).flatMap(([parent]) => [...lineageOf(parent)]);
  const lostHere = lost.filter((each) => !viaParents.includes(each));
  for (const parent of lostHere.filter((each) => !lostHere.some(({ parents }) => parents.includes(each)))) {
    const suggestion = `A class may have several parents, so keep this one too: ${show(type)} rdfs:subClassOf ${show(versions.successorOf(parent) ?? parent)} .`;
    versions.add("lost-parent", old, BOTH, `${show(type)} no longer extends ${show(parent)}.`, suggestion);
  }
  for (const parent of versions.missingFrom(lineageOf(old), type.parents)) {
    versions.add("added-parent", old, NEITHER, `${show(type)} now extends ${show(parent)}.`);
  }
  return lost;
}

/** A field that went with an ancestor, or with its property, is reported as that. */
function compareFields(
  versions: Versions,
  old: OntologyClass,
  type: OntologyClass,
  lostAncestors: readonly OntologyClass[],
): void {
  const { show } = versions;
  const [before, after] = [fieldsOf(old), fieldsOf(type)];
  const parents = lastingParents(versions, old, type);
  const lostAbove = parents.flatMap(([was, is]) => versions.missingFrom(fieldsOf(is).keys(), fieldsOf(was).keys()));
  for (const property of versions.missingFrom(after.keys(), before.keys())) {
    const successor = versions.successorOf(property);
    if (!successor || lostAbove.includes(property) || lostAncestors.includes(before.get(property) as OntologyClass))
      continue;
    const suggestion = `Keep the field. If it should no longer be used, deprecate it: ${show(successor)} owl:deprecated true .`;
    versions.add("lost-field", old, BOTH, `${show(type)} no longer has ${show(successor)}.`, suggestion);
  }
  const gained = versions.missingFrom(before.keys(), type.properties).filter((each) => versions.predecessorOf(each));
  if (gained.length > 0)
    versions.add("added-field", old, NEITHER, `${show(type)} now has ${listed(gained.map(show))}.`);
}

/** The classes that a type and its ancestors are declared disjoint with, be it on their side or on the other's. */
function excludedBy(type: OntologyClass, { classes }: { classes: readonly OntologyClass[] }): OntologyClass[] {
  const lineage = [...lineageOf(type)];
  const iris = new Set(lineage.map(({ iri }) => iri));
  const naming = classes.filter(({ disjointWith }) => disjointWith.some(({ iri }) => iris.has(iri)));
  return [
    ...lineage.filter(({ ontology }) => ontology.classes === classes).flatMap(({ disjointWith }) => disjointWith),
    ...naming,
  ];
}

function areDisjoint(a: OntologyClass, b: OntologyClass): boolean {
  const excludes = (one: OntologyClass, other: OntologyClass): boolean => {
    const iris = new Set(Array.from(lineageOf(other), ({ iri }) => iri));
    return [...lineageOf(one)].some(({ disjointWith }) => disjointWith.some(({ iri }) => iris.has(iri)));
  };
  return excludes(a, b) || excludes(b, a);
}

function compareDisjointness(versions: Versions, old: OntologyClass, type: OntologyClass): void {
  const { show, after } = versions;
  const parents = lastingParents(versions, old, type);
  for (const other of new Set(excludedBy(type, after))) {
    // The old documents that are of a new class are those of its subclasses.
    const members = versions.predecessorOf(other)
      ? [other]
      : after.classes.filter((each) => lineageOf(each).has(other));
    const affected = members.find((each) => {
      const was = versions.predecessorOf(each);
      return was !== undefined && !areDisjoint(old, was) && !parents.some(([, parent]) => areDisjoint(parent, each));
    });
    const isSaid = (message: string): boolean => versions.changes.some((change) => change.message === message);
    const sentence = (a: OntologyClass, b: OntologyClass): string =>
      `${show(a)} is now disjoint with ${show(b)}, so nothing may be both, or stand where only the other may.`;
    if (affected && !isSaid(sentence(affected, type)))
      versions.add("added-disjointness", old, DOCUMENTS, sentence(type, affected));
  }
  for (const other of old.disjointWith.flatMap((each) => versions.successorOf(each) ?? [])) {
    if (areDisjoint(type, other)) continue;
    versions.add("removed-disjointness", old, NEITHER, `${show(type)} is no longer disjoint with ${show(other)}.`);
  }
}

export function compareClasses(versions: Versions, old: OntologyClass, type: OntologyClass): void {
  const { show, keyOf } = versions;
  compareFields(versions, old, type, compareParents(versions, old, type));
  compareDisjointness(versions, old, type);
  const principal = old.principal && versions.successorOf(old.principal);
  if (principal && keyOf(principalOf(principal)) !== keyOf(principalOf(type))) {
    versions.add("lost-equivalence", old, BOTH, `${show(type)} is no longer equivalent to ${show(principal)}.`);
  } else if (type.principal && !old.principal) {
    versions.add("added-equivalence", old, NEITHER, `${show(type)} is now equivalent to ${show(type.principal)}.`);
  }
  if (old.typeless !== type.typeless) {
    versions.add(
      "changed-form",
      old,
      BOTH,
      `${show(type)} is now written ${type.typeless ? "without" : "with"} a type.`,
    );
  }
  if ((old.fallback ? keyOf(old.fallback) : "") !== (type.fallback ? keyOf(type.fallback) : "")) {
    const message = `${show(type)} ${type.fallback ? `now falls back to ${show(type.fallback)}` : "no longer has a fallback"}.`;
    versions.add("changed-fallback", old, NEITHER, message);
  }
}
