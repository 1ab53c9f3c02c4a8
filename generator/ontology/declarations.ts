import { AS } from "../../runtime/model/term.js";
import { isBlank } from "../read/source.js";
import { isDatatype } from "./datatypes.js";
import type { Graph } from "./graph.js";
import { compareText, FEDLOOM, isBuiltIn, namespaceOf, OWL, RDF, RDFS, withoutDelimiter } from "./iri.js";
import type { Known } from "./known.js";
import type { Term } from "./model.js";

/** A term that the definitions define, as opposed to one that they only mention. */
export interface Declaration {
  readonly iri: string;
  /** Two kinds are a mistake. */
  readonly kinds: readonly Term["kind"][];
}

const PROPERTY_TYPES =
  "Object Datatype Functional InverseFunctional Transitive Symmetric Asymmetric Reflexive Irreflexive Deprecated";

/** The types that declare a kind of term, and the predicates that imply it. */
const SIGNS: readonly { kind: Term["kind"]; types: string[]; predicates: string[] }[] = [
  {
    kind: "class",
    types: [`${RDFS}Class`, `${OWL}Class`, `${OWL}DeprecatedClass`],
    predicates: [`${RDFS}subClassOf`],
  },
  {
    kind: "property",
    types: [`${RDF}Property`, ...PROPERTY_TYPES.split(" ").map((name) => `${OWL}${name}Property`)],
    predicates: [`${RDFS}domain`, `${RDFS}range`, `${RDFS}subPropertyOf`],
  },
];

export function headersOf(graph: Graph): string[] {
  const headers = graph.using(`${RDF}type`).filter(({ object }) => object === `${OWL}Ontology`);
  return [...new Set(headers.map(({ subject }) => subject))];
}

function kindsOf(graph: Graph, known: Known, iri: string): Term["kind"][] {
  const typed = SIGNS.filter(({ types }) => graph.isA(iri, ...types));
  // Saying something of another vocabulary's term does not define it, and neither does misspelling one.
  const foreign = known.get(known.canonical(iri)) !== undefined || iri.startsWith(AS);
  const implied = (): typeof typed => SIGNS.filter(({ predicates }) => graph.links(iri, ...predicates).length > 0);
  return (typed.length > 0 || foreign ? typed : implied()).map(({ kind }) => kind);
}

/** A property of RDF itself, such as `rdf:value`, is generated only if a context or an annotation asks for it. */
function isAskedFor(graph: Graph, iri: string): boolean {
  return graph.about(iri).some(({ predicate }) => predicate.startsWith(FEDLOOM));
}

/** The terms that a graph defines, sorted by IRI. */
export function declarationsIn(graph: Graph, known: Known): Declaration[] {
  const candidates = [...graph.subjects()]
    .filter((iri) => !isBlank(iri) && (!isBuiltIn(iri) || isAskedFor(graph, iri)) && !isDatatype(graph, iri))
    .sort(compareText)
    .map((iri) => ({ iri, kinds: kindsOf(graph, known, iri) }))
    .filter(({ kinds }) => kinds.length > 0);
  const isDescribed = (iri: string): boolean => graph.about(iri).some(({ predicate }) => predicate !== `${RDF}type`);
  const namespaces = candidates.filter(({ iri }) => isDescribed(iri)).map(({ iri }) => namespaceOf(iri));
  const own = new Set([...headersOf(graph), ...namespaces].map(withoutDelimiter));
  const mentioned = graph.objects();
  // Editors write `x a owl:Class` for each foreign class that an ontology mentions, and that defines nothing. A known
  // term that is listed so with no mention, as a context lists it, is there for its own sake.
  const declared = candidates.flatMap(({ iri, kinds }) => {
    const earlier = isDescribed(iri) ? undefined : known.get(known.canonical(iri));
    if (earlier !== undefined) return mentioned.has(iri) ? [] : [{ iri: earlier.iri, kinds: [earlier.kind] }];
    return own.has(withoutDelimiter(namespaceOf(iri))) ? [{ iri, kinds }] : [];
  });
  return declared.length > 0 ? [...new Map(declared.map((each) => [each.iri, each])).values()] : candidates;
}
