import { isBlank } from "../read/source.js";
import type { Graph, Link } from "./graph.js";
import { OWL } from "./iri.js";
import type { Linker } from "./linker.js";
import type { OntologyClass, OntologyProperty } from "./model.js";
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
export function readCardinality(linker: Linker, node: string, subject: string): number | undefined {
  const bounds = (names: readonly string[]) => names.flatMap((name) => linker.graph.statements(node, OWL + name));
  let most: number | undefined;
  for (const quad of bounds(UPPER_BOUNDS)) {
    const count = countOf(linker.graph, node, quad.predicate);
    if (count <= 1) most = count;
    else reportUnmodelled(linker, `${linker.graph.show(quad.predicate)} above 1`, subject, quad);
  }
  for (const quad of bounds(LOWER_BOUNDS)) {
    if (countOf(linker.graph, node, quad.predicate) === 0) continue;
    reportUnmodelled(linker, `The need for a value under ${linker.graph.show(quad.predicate)}`, subject, quad);
  }
  return most;
}

function countOf(graph: Graph, node: string, predicate: string): number {
  return Number(graph.value(node, predicate));
}

export function readRestriction(linker: Linker, type: OntologyClass, node: string): Restriction[] {
  const { graph } = linker;
  const bound = readCardinality(linker, node, type.iri);
  const fillers = graph.links(node, ...FILLERS.map((name) => OWL + name));
  // A qualified maximum of 0 forbids one class of value, not the property.
  const most = bound === 0 && fillers.length > 0 ? undefined : bound;
  return graph.links(node, `${OWL}onProperty`).flatMap((at) => {
    const property = isBlank(at.object) ? undefined : linker.find("property", at);
    return property === undefined ? [] : [{ type, property, most, fillers, at }];
  });
}
