import { isBlank } from "../read/source.js";
import { isDatatype } from "./datatypes.js";
import { headersOf } from "./declarations.js";
import { isBuiltIn, localNameOf, namespaceOf, OWL, RDF, RDFS } from "./iri.js";
import type { Linker } from "./linker.js";
import type { Ontology } from "./model.js";

const DECLARATIONS: readonly string[] = [
  `${RDFS}Class`,
  `${RDF}Property`,
  ...["Class", "ObjectProperty", "DatatypeProperty"].map((name) => OWL + name),
];

const REASONS = {
  annotation: {
    message: "These are annotation properties with no domain or range, so no field is generated for them",
    suggestion: "To get a field, add a file that says: TERM a rdf:Property .",
  },
  untyped: {
    message: "These terms are described, but not declared as classes or properties, so they are left out",
    suggestion: "Declare each, as in: TERM a owl:Class .",
  },
  foreign: {
    message: "These terms of other namespaces are declared, but neither described nor used, so they are left out",
    suggestion: "To generate one, say something about it, such as an rdfs:label.",
  },
} as const;

/** Warns of each term that the definitions name as theirs, and that became neither a type nor a field. */
export function reportUndeclared(linker: Linker, ontologies: readonly Ontology[]): void {
  const { graph, report } = linker;
  const namespaces = new Set(ontologies.map(({ namespace }) => namespace));
  const headers = new Set(headersOf(graph));
  const mentioned = graph.objects();

  function reasonFor(iri: string): keyof typeof REASONS | undefined {
    const isOwn = namespaces.has(namespaceOf(iri)) && localNameOf(iri) !== "";
    if (!isOwn)
      return graph.isA(iri, ...DECLARATIONS) && !mentioned.has(iri) && graph.using(iri).length === 0
        ? "foreign"
        : undefined;
    if (graph.isA(iri, `${OWL}AnnotationProperty`)) return "annotation";
    const isDescribed = graph.text(iri, [`${RDFS}label`, `${RDFS}comment`]) !== undefined;
    return isDescribed && graph.links(iri, `${RDF}type`).length === 0 && !mentioned.has(iri) ? "untyped" : undefined;
  }

  for (const iri of graph.subjects()) {
    if (isBlank(iri) || isBuiltIn(iri) || headers.has(iri) || linker.get(iri) || isDatatype(graph, iri)) continue;
    const reason = reasonFor(iri);
    if (reason === undefined) continue;
    const finding = { ...REASONS[reason], code: "not-generated", at: graph.placeOf(iri), term: iri, namesAll: true };
    report.gather("warning", finding, graph.show(iri));
  }
}
