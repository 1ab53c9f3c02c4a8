import { closest } from "../../runtime/model/spelling.js";
import { AS } from "../../runtime/model/term.js";
import { descriptionOf, looksPublished } from "../ontology/annotations.js";
import { isDatatype } from "../ontology/datatypes.js";
import { declarationsIn } from "../ontology/declarations.js";
import { append, Graph, type Link } from "../ontology/graph.js";
import { reachable } from "../ontology/hierarchy.js";
import { isBuiltIn, localNameOf, namespaceOf, OWL, RDF, RDFS } from "../ontology/iri.js";
import type { Known } from "../ontology/known.js";
import { isBlank, type Quad, type Source } from "../read/source.js";

// Where the SHACL shapes are in a graph, and which terms they bring in when no class or property is declared beside them.

export const SH = "http://www.w3.org/ns/shacl#";

export function isActive(graph: Graph, shape: string): boolean {
  return !graph.isTrue(shape, `${SH}deactivated`);
}

/** A statement for each shape and each class that it targets. A shape that is a class targets itself. */
export function targetsIn(graph: Graph): Link[] {
  const stated = graph.using(`${SH}targetClass`).filter((quad): quad is Link => typeof quad.object === "string");
  const isClass = (node: string): boolean =>
    graph.isA(node, `${RDFS}Class`, `${OWL}Class`) || graph.links(node, `${RDFS}subClassOf`).length > 0;
  const implicit = [...graph.subjects()].flatMap((node) => {
    const [sign] = graph
      .about(node)
      .filter(({ predicate }) => predicate.startsWith(SH) && predicate !== `${SH}targetClass`);
    return sign !== undefined && !isBlank(node) && isClass(node) ? [{ ...sign, object: node }] : [];
  });
  return [...stated, ...implicit].filter(({ object }) => !isBlank(object));
}

/** The shapes that a shape is made of. */
function shapesWithin(graph: Graph, shape: string): string[] {
  const links = [...graph.links(shape, `${SH}property`, `${SH}node`), ...graph.linkedItems(shape, `${SH}or`)];
  return links.map(({ object }) => object);
}

/** The shapes that a target leads to. */
export function shapesInUse(graph: Graph): Set<string> {
  const targeting = targetsIn(graph).map(({ subject }) => subject);
  return reachable(targeting, (shape) => shapesWithin(graph, shape));
}

/** The statement that gives a shape's path, if that is one property. */
export function pathOf(graph: Graph, shape: string): Link | undefined {
  return graph.links(shape, `${SH}path`).find(({ object }) => !isBlank(object) && !isBuiltIn(object));
}

/** The paths of the property shapes that apply to the same node as a shape does. */
function ownPathsOf(graph: Graph, shape: string): Link[] {
  const hasPath = (node: string): boolean => graph.links(node, `${SH}path`).length > 0;
  const shapes = reachable([shape], (node) => (hasPath(node) ? [] : shapesWithin(graph, node)));
  return [...shapes].flatMap((node) => pathOf(graph, node) ?? []);
}

/** Statements that declare each class and property that only shapes name. A property's domain is their targets. */
function impliedStatements(graph: Graph, known: Known): Quad[] {
  const targets = targetsIn(graph);
  if (targets.length === 0) return [];
  const declared = new Set(declarationsIn(graph, known).map(({ iri }) => iri));
  const names = new Map<string, string[]>();
  for (const iri of [...declared, ...Array.from(known.terms(), (term) => term.iri)]) {
    append(names, namespaceOf(iri), localNameOf(iri));
  }
  const isKnown = (iri: string): boolean => known.get(known.canonical(iri)) !== undefined;
  const isAlias = (iri: string): boolean =>
    [`${OWL}equivalentClass`, `${OWL}equivalentProperty`].some((predicate) =>
      graph.using(predicate).some(({ subject, object }) => object === iri && declared.has(subject)),
    );
  const isPublished = looksPublished(graph);
  // A near miss of a declared term is left undeclared, and so is reported as a misspelling.
  const isMisspelt = (iri: string): boolean => {
    const name = localNameOf(iri);
    const sameCase = (other: string): boolean => /^\p{Lu}/u.test(other) === /^\p{Lu}/u.test(name);
    const candidates = names.get(namespaceOf(iri))?.filter(sameCase) ?? [];
    return !isPublished && graph.about(iri).length === 0 && closest(name, candidates) !== undefined;
  };
  const isNew = (iri: string): boolean =>
    !(isBlank(iri) || isBuiltIn(iri) || iri.startsWith(AS) || declared.has(iri) || isKnown(iri)) &&
    !(isDatatype(graph, iri) || isAlias(iri) || isMisspelt(iri));

  const quads: Quad[] = [];
  const declare = (link: Link, kind: string, isDescribedByShape: boolean): void => {
    const { subject: shape, object: iri } = link;
    const value = graph.text(shape, [`${SH}description`]) ?? descriptionOf(graph, shape);
    // A term of which nothing else is said counts as merely mentioned, so each points to its shape.
    quads.push({ ...link, subject: iri, predicate: `${RDF}type`, object: kind });
    quads.push({ ...link, subject: iri, predicate: `${RDFS}seeAlso`, object: shape });
    if (value === undefined || !isDescribedByShape) return;
    quads.push({ ...link, subject: iri, predicate: `${RDFS}comment`, object: { value, datatype: `${RDF}langString` } });
  };
  for (const target of targets) {
    // A class of another vocabulary is defined again, so that this vocabulary has a type to hold the constraints.
    const iri = known.canonical(target.object);
    if (isNew(iri) || (isKnown(iri) && !declared.has(iri))) declare({ ...target, object: iri }, `${OWL}Class`, true);
    for (const path of ownPathsOf(graph, target.subject).filter(({ object }) => isNew(object))) {
      quads.push({ ...path, subject: path.object, predicate: `${RDFS}domain`, object: iri });
    }
  }
  for (const shape of shapesInUse(graph)) {
    const path = pathOf(graph, shape);
    if (path !== undefined && isNew(path.object)) declare(path, `${RDF}Property`, true);
    for (const link of graph.links(shape, `${SH}class`)) if (isNew(link.object)) declare(link, `${OWL}Class`, false);
  }
  return quads;
}

/** The graph of some sources, in which the terms that only shapes name are declared. */
export function graphWithShapes(sources: readonly Source[], known: Known): Graph {
  const graph = new Graph(sources);
  const quads = impliedStatements(graph, known);
  return quads.length === 0 ? graph : new Graph([...sources, { file: "", prefixes: { sh: SH }, quads }]);
}
