import { isBlank } from "../read/source.js";
import { descriptionOf, labelOf } from "./annotations.js";
import { headersOf } from "./declarations.js";
import type { Graph } from "./graph.js";
import { asPrefix, prefixFromIri } from "./identifiers.js";
import { commonestNamespace, compareText, FEDLOOM, isAbsolute, VANN, withoutDelimiter } from "./iri.js";
import type { Known } from "./known.js";
import type { Ontology } from "./model.js";

/** Of several `owl:Ontology` headers, the one for the namespace, or else one from the same file as its terms. */
function findHeader(graph: Graph, terms: readonly string[], namespace: string): string | undefined {
  const files = new Set(terms.map((iri) => graph.placeOf(iri)?.file));
  const headers = headersOf(graph)
    .filter((header, _index, all) => files.has(graph.placeOf(header)?.file) || all.length === 1)
    .sort(compareText);
  const names = (header: string): string[] => [header, graph.value(header, `${VANN}preferredNamespaceUri`) ?? header];
  const matches = (iri: string): boolean => withoutDelimiter(iri) === withoutDelimiter(namespace);
  return headers.find((header) => names(header).some(matches)) ?? headers[0];
}

/** An empty vocabulary for some terms. Its namespace and name come from those that no earlier vocabulary defines. */
export function ontologyOf(graph: Graph, known: Known, terms: readonly string[], name: string | undefined): Ontology {
  const fresh = terms.filter((iri) => known.get(iri) === undefined);
  const telling = fresh.length > 0 ? fresh : terms;
  const likely = commonestNamespace(telling) ?? "";
  const header = findHeader(graph, telling, likely) ?? "";
  const namespace = graph.value(header, `${VANN}preferredNamespaceUri`) ?? likely;
  const prefix =
    asPrefix(graph.value(header, `${VANN}preferredNamespacePrefix`)) ??
    asPrefix(name) ??
    asPrefix(graph.prefixOf(namespace)) ??
    prefixFromIri(namespace);
  return {
    name: name ?? graph.value(header, `${FEDLOOM}name`) ?? prefix,
    iri: isAbsolute(header) && !isBlank(header) ? header : namespace.replace(/#$/, ""),
    namespace,
    prefix,
    title: labelOf(graph, header),
    description: descriptionOf(graph, header),
    classes: [],
    properties: [],
    common: [],
    restated: [],
    imports: known.extensions,
  };
}
