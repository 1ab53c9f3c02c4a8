import { AS, XSD } from "../../runtime/model/term.js";

export const RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
export const RDFS = "http://www.w3.org/2000/01/rdf-schema#";
export const OWL = "http://www.w3.org/2002/07/owl#";
export const VANN = "http://purl.org/vocab/vann/";
export const FEDLOOM = "urn:fedloom:";

/** The namespaces that ontologies are written in, by their usual prefixes. */
export const BUILT_IN: Readonly<Record<string, string>> = {
  rdf: RDF,
  rdfs: RDFS,
  owl: OWL,
  xsd: XSD,
  fedloom: FEDLOOM,
};

const BUILT_IN_NAMESPACES: readonly string[] = Object.values(BUILT_IN);
const OLD_AS: string = AS.replace("https:", "http:");

export function isBuiltIn(iri: string): boolean {
  return BUILT_IN_NAMESPACES.some((namespace) => iri.startsWith(namespace));
}

export function isAbsolute(iri: string): boolean {
  return /^[a-z][a-z\d+.-]*:/i.test(iri);
}

/** Drafts of Activity Streams had an `http:` namespace, which published ontologies still use. */
export function modernised(iri: string): string {
  return iri.startsWith(OLD_AS) ? AS + iri.slice(OLD_AS.length) : iri;
}

export function namespaceOf(iri: string): string {
  const end = Math.max(iri.lastIndexOf("#"), iri.lastIndexOf("/"));
  return iri.slice(0, (end < 0 ? iri.lastIndexOf(":") : end) + 1);
}

export function localNameOf(iri: string): string {
  return iri.slice(namespaceOf(iri).length);
}

/** An ontology's IRI and its namespace differ by no more than this. */
export function withoutDelimiter(iri: string): string {
  return /[#/:]$/.test(iri) ? iri.slice(0, -1) : iri;
}

/** Orders by code unit, so that the output is the same in every locale. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

export function commonestNamespace(iris: Iterable<string>): string | undefined {
  const counts = new Map<string, number>();
  for (const namespace of Array.from(iris, namespaceOf)) counts.set(namespace, (counts.get(namespace) ?? 0) + 1);
  return [...counts].sort(([a, x], [b, y]) => y - x || compareText(a, b))[0]?.[0];
}
