import { isBlank } from "../read/source.js";
import { alternativesOf, expand, reportAnonymous, unionOf } from "./expressions.js";
import type { Link } from "./graph.js";
import { OWL, RDF, RDFS } from "./iri.js";
import type { Linker } from "./linker.js";
import type { OntologyClass } from "./model.js";
import { type Restriction, readRestriction } from "./restrictions.js";

export function addOnce<T>(list: T[], item: T): void {
  if (!list.includes(item)) list.push(item);
}

/** Links each class to its parents and to what it is disjoint with, and returns the restrictions met on the way. */
export function linkClasses(linker: Linker, classes: readonly OntologyClass[]): Restriction[] {
  const restrictions = classes.flatMap((type) => linkParents(linker, type));
  for (const type of classes) {
    for (const link of unionOf(linker, type.iri)) {
      const member = linker.get(link.object);
      if (member?.kind === "class" && linker.isOwn(member) && member !== type) addOnce(member.parents, type);
    }
  }
  linkDisjointness(linker);
  return restrictions;
}

function linkParents(linker: Linker, type: OntologyClass): Restriction[] {
  const { graph } = linker;
  const definitions = graph.links(type.iri, `${OWL}equivalentClass`).filter(({ object }) => isBlank(object));
  const parts = (node: string): Link[] => graph.linkedItems(node, `${OWL}intersectionOf`);
  const starts = [...graph.links(type.iri, `${RDFS}subClassOf`), ...definitions, ...parts(type.iri)];
  const restrictions: Restriction[] = [];
  for (const link of expand(starts, (node) => (isBlank(node) ? parts(node) : []))) {
    const { object } = link;
    if (!isBlank(object)) {
      linkParent(linker, type, link);
    } else if (graph.links(object, `${OWL}onProperty`).length > 0) {
      restrictions.push(...readRestriction(linker, type, object));
    } else if (graph.links(object, `${OWL}complementOf`).length > 0) {
      linkDisjoint(linker, type, graph.links(object, `${OWL}complementOf`));
    } else if (parts(object).length === 0 && !definitions.includes(link)) {
      reportAnonymous(linker, type.iri, link, "a superclass");
    }
  }
  linkDisjoint(linker, type, graph.links(type.iri, `${OWL}complementOf`));
  return restrictions;
}

function linkParent(linker: Linker, type: OntologyClass, link: Link): void {
  const parent = linker.findOrOpen(link, type.ontology);
  if (parent !== undefined) addOnce(type.parents, parent);
}

function linkDisjointness(linker: Linker): void {
  const { graph } = linker;
  for (const quad of graph.using(`${OWL}disjointWith`)) {
    if (isBlank(quad.subject) || typeof quad.object !== "string") continue;
    const type = linker.find("class", { ...quad, object: quad.subject });
    if (type !== undefined) linkDisjoint(linker, type, [quad as Link]);
  }
  const groups = [
    ...graph
      .using(`${RDF}type`)
      .filter(({ object }) => object === `${OWL}AllDisjointClasses`)
      .map(({ subject }) => graph.linkedItems(subject, `${OWL}members`)),
    ...graph.using(`${OWL}disjointUnionOf`).map(({ subject, predicate }) => graph.linkedItems(subject, predicate)),
  ];
  for (const group of groups) {
    for (const [index, link] of group.entries()) {
      const type = isBlank(link.object) ? undefined : linker.find("class", link);
      if (type !== undefined) linkDisjoint(linker, type, group.slice(index + 1));
    }
  }
}

/** The relation is symmetric, so it is kept on whichever side this run generates. */
function linkDisjoint(linker: Linker, type: OntologyClass, links: readonly Link[]): void {
  for (const link of alternativesOf(linker, type.iri, links)) {
    if (isBlank(link.object)) {
      reportAnonymous(linker, type.iri, link, "a disjoint class");
      continue;
    }
    const other = linker.find("class", link);
    if (other === undefined) continue;
    if (linker.isOwn(type)) addOnce(type.disjointWith, other);
    else if (linker.isOwn(other)) addOnce(other.disjointWith, type);
  }
}
