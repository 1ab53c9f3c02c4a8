import { closest } from "../../runtime/model/spelling.js";
import type { Place } from "../diagnostic.js";
import { isBlank, type Quad } from "../read/source.js";
import { headersOf } from "./declarations.js";
import { FEDLOOM, localNameOf, modernised, namespaceOf, OWL, RDF, RDFS, withoutDelimiter } from "./iri.js";
import type { Linker } from "./linker.js";

function names(list: string): readonly string[] {
  return list.trim().split(/\s+/);
}

/** The constructs that need no warning here: a step reads or reports them, or they do not affect generated code. */
const HANDLED: ReadonlyMap<string, readonly string[]> = new Map([
  [
    OWL,
    names(`
      AllDisjointClasses AnnotationProperty Class DataRange DatatypeProperty DeprecatedClass DeprecatedProperty
      FunctionalProperty NamedIndividual ObjectProperty Ontology OntologyProperty Restriction Thing
      allValuesFrom backwardCompatibleWith cardinality complementOf deprecated disjointUnionOf disjointWith
      equivalentClass equivalentProperty hasValue imports incompatibleWith intersectionOf maxCardinality maxQualifiedCardinality
      members minCardinality minQualifiedCardinality onClass onDataRange onDatatype onProperty oneOf priorVersion
      qualifiedCardinality someValuesFrom unionOf versionIRI versionInfo withRestrictions`),
  ],
  [
    RDFS,
    names(`
      Class Container ContainerMembershipProperty Datatype Literal Resource
      comment domain isDefinedBy label member range seeAlso subClassOf subPropertyOf`),
  ],
  [
    FEDLOOM,
    names("alsoReadAs bare coercion empty fallback mapTerm name ordered orderedFormOf overrides term typeless"),
  ],
]);

/** Warns that a construct was left out, once for all the terms that use it. */
export function reportUnmodelled(linker: Linker, construct: string, subject: string, at: Place): void {
  const message = `${construct} is not modelled, and is left out of`;
  linker.report.gather("warning", { code: "unmodelled", message, at, term: subject }, linker.graph.show(subject));
}

/** Finds the named term that an anonymous node is part of. */
export function ownerFinder({ graph }: Linker): (node: string) => string {
  const holders = new Map<string, string>();
  for (const subject of graph.subjects()) {
    for (const { object } of graph.about(subject)) if (isBlank(object)) holders.set(object as string, subject);
  }
  return (node) => {
    const path = new Set([node]);
    for (const step of path) path.add(holders.get(step) ?? step);
    return [...path].at(-1) as string;
  };
}

/** Reports each construct that no stage of the linker reads, and each import that was not given. */
export function reportConstructs(linker: Linker): void {
  const { graph, report } = linker;
  const ownerOf = ownerFinder(linker);
  function check(construct: string, uses: readonly Quad[]): void {
    const namespace = namespaceOf(construct);
    const handled = HANDLED.get(namespace);
    if (handled === undefined || handled.includes(localNameOf(construct))) return;
    const meant = closest(localNameOf(construct), handled);
    for (const quad of uses) {
      const term = ownerOf(quad.subject);
      if (meant === undefined && namespace === OWL) {
        reportUnmodelled(linker, graph.show(construct), term, quad);
      } else {
        const message = `There is no ${graph.show(construct)}, so it is left out of`;
        const suggestion = meant && `Did you mean ${graph.show(namespace + meant)}?`;
        report.gather("warning", { code: "unknown-construct", message, at: quad, term, suggestion }, graph.show(term));
      }
    }
  }
  for (const predicate of graph.predicates()) check(predicate, graph.using(predicate));
  for (const quad of graph.using(`${RDF}type`)) if (typeof quad.object === "string") check(quad.object, [quad]);
  reportImports(linker);
}

function reportImports({ graph, known, report }: Linker): void {
  const given = [...headersOf(graph), ...known.ontologies.flatMap(({ iri, namespace }) => [iri, namespace])];
  const key = (iri: string): string => withoutDelimiter(modernised(`${withoutDelimiter(iri)}#`));
  for (const quad of graph.using(`${OWL}imports`)) {
    const { object } = quad;
    if (typeof object !== "string" || given.some((iri) => key(iri) === key(object))) continue;
    const message = `The imported ontology <${object}> was not given, and is not downloaded.`;
    report.add("warning", { code: "unknown-ontology", message, at: quad, term: object });
  }
}
