import type { Graph } from "./graph.js";
import { OWL, RDFS } from "./iri.js";

const DC = "http://purl.org/dc/elements/1.1/";
const DCTERMS = "http://purl.org/dc/terms/";
const SKOS = "http://www.w3.org/2004/02/skos/core#";
const TERM_STATUS = "http://www.w3.org/2003/06/sw-vocab-status/ns#term_status";

const LABELS: readonly string[] = [`${RDFS}label`, `${SKOS}prefLabel`, `${DCTERMS}title`, `${DC}title`];
const DESCRIPTIONS: readonly string[] = [
  `${RDFS}comment`,
  `${SKOS}definition`,
  `${DCTERMS}description`,
  `${DC}description`,
  `${DCTERMS}abstract`,
];

export function labelOf(graph: Graph, iri: string): string | undefined {
  return graph.text(iri, LABELS);
}

/** A description without the indentation that it had in its file. */
export function descriptionOf(graph: Graph, iri: string): string | undefined {
  return graph
    .text(iri, DESCRIPTIONS)
    ?.split(/\r\n|[\n\r\u2028\u2029]/)
    .map((line) => line.trim())
    .join("\n");
}

export function isDeprecated(graph: Graph, iri: string): boolean {
  return (
    graph.isTrue(iri, `${OWL}deprecated`) ||
    graph.isA(iri, `${OWL}DeprecatedClass`, `${OWL}DeprecatedProperty`) ||
    ["archaic", "deprecated"].includes(graph.value(iri, TERM_STATUS) ?? "")
  );
}

/** Whether definitions bear the marks of having been published. Their user cannot mend them, so slips are let pass. */
export function looksPublished(graph: Graph): boolean {
  const isMark = (iri: string): boolean =>
    iri === `${RDFS}isDefinedBy` || iri.startsWith(DC) || iri.startsWith(DCTERMS);
  return [...graph.predicates()].some(isMark);
}

/**
 * Whether a contradiction in the definitions is only a warning. A version number is enough of a mark for that, since
 * released ontologies contradict themselves by mistake (DBpedia) and on purpose (the pizza tutorial).
 */
export function looksReleased(graph: Graph): boolean {
  const isVersioned = [`${OWL}versionInfo`, `${OWL}versionIRI`].some((mark) => graph.using(mark).length > 0);
  return isVersioned || looksPublished(graph);
}
