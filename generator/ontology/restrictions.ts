import { isBlank } from "../read/source.js";
import type { Graph, Link } from "./graph.js";
import { OWL } from "./iri.js";
import type { OntologyClass, OntologyProperty } from "./model.js";
import type { Scope } from "./scope.js";
import { reportUnmodelled } from "./unmodelled.js";

/** What a class says about one property of its values. */
export interface Restriction {
  readonly type: OntologyClass;
  readonly property: OntologyProperty;
  /** The most values that the property may have there. */
  readonly most: number | undefined;
  /** The statements that give its values a class or a datatype. */
  readonly fillers: readonly Link[];
  readonly at: Link;
}

const UPPER_BOUNDS: readonly string[] = [
  "cardinality",
  "maxCardinality",
  "qualifiedCardinality",
  "maxQualifiedCardinality",
];
const LOWER_BOUNDS: readonly string[] = [
  "cardinality",
  "minCardinality",
  "qualifiedCardinality",
  "minQualifiedCardinality",
];
const FILLERS: readonly string[] = ["allValuesFrom", "someValuesFrom", "onClass", "onDataRange"];

/** Reads a node's cardinalities. A field holds one value or any number and is never required, so the rest is reported. */
export function readCardinality(scope: Scope, node: string, subject: string): number | undefined {
  const bounds = (names: readonly string[]) => names.flatMap((name) => scope.graph.statements(node, OWL + name));
  let most: number | undefined;
  for (const quad of bounds(UPPER_BOUNDS)) {
    const count = countOf(scope.graph, node, quad.predicate);
    if (count <= 1) most = count;
    else reportUnmodelled(scope, `${scope.graph.show(quad.predicate)} above 1`, subject, quad);
  }
  for (const quad of bounds(LOWER_BOUNDS)) {
    if (countOf(scope.graph, node, quad.predicate) === 0) continue;
    reportUnmodelled(scope, `The need for a value under ${scope.graph.show(quad.predicate)}`, subject, quad);
  }
  return most;
}

function countOf(graph: Graph, node: string, predicate: string): number {
  return Number(graph.value(node, predicate));
}

export function readRestriction(scope: Scope, type: OntologyClass, node: string): Restriction[] {
  const { graph } = scope;
  const bound = readCardinality(scope, node, type.iri);
  const fillers = graph.links(node, ...FILLERS.map((name) => OWL + name));
  // No values of one class is not no values at all.
  const most = bound === 0 && fillers.length > 0 ? undefined : bound;
  return graph.links(node, `${OWL}onProperty`).flatMap((at) => {
    const property = isBlank(at.object) ? undefined : scope.find("property", at);
    return property === undefined ? [] : [{ type, property, most, fillers, at }];
  });
}
