import { isBlank, type Quad } from "../read/source.js";
import type { Graph, Link } from "./graph.js";
import { OWL } from "./iri.js";
import type { Linker } from "./linker.js";
import type { OntologyClass, OntologyProperty } from "./model.js";
import { reportUnmodelled } from "./unmodelled.js";

/** That a class uses a property, which decides whether it has the field. */
export interface FieldUse {
  readonly type: OntologyClass;
  readonly property: OntologyProperty;
  /** The most values that the property may have there. */
  readonly most: number | undefined;
}

/** An `owl:Restriction` on a class, as far as it affects the plain fields. Its constraints are read from `node`. */
export interface Restriction extends FieldUse {
  readonly node: string;
  /** The statements that give its values a class or a datatype. */
  readonly fillers: readonly Link[];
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

function boundsOf(graph: Graph, node: string, names: readonly string[]): Quad[] {
  return names.flatMap((name) => graph.statements(node, OWL + name));
}

/** A node's maximum cardinality, if that is 0 or 1. A higher one makes no difference to a field. */
function smallMaximumOf(graph: Graph, node: string): number | undefined {
  const counts = boundsOf(graph, node, UPPER_BOUNDS).map(({ predicate }) => countOf(graph, node, predicate));
  return counts.findLast((count) => count <= 1);
}

/** Whether a cardinality of 1 is stated on a property itself. Any other belongs in a restriction, and is reported. */
export function statesOneValue(linker: Linker, property: string): boolean {
  const { graph } = linker;
  const above = (names: readonly string[], limit: number): Quad[] =>
    boundsOf(graph, property, names).filter(({ predicate }) => countOf(graph, property, predicate) > limit);
  for (const quad of new Set([...above(UPPER_BOUNDS, 1), ...above(LOWER_BOUNDS, 0)])) {
    reportUnmodelled(linker, `${graph.show(quad.predicate)} outside an owl:Restriction`, property, quad);
  }
  return smallMaximumOf(graph, property) === 1;
}

function countOf(graph: Graph, node: string, predicate: string): number {
  return Number(graph.value(node, predicate));
}

export function readRestriction(linker: Linker, type: OntologyClass, node: string): Restriction[] {
  const { graph } = linker;
  const bound = smallMaximumOf(graph, node);
  const fillers = graph.links(node, ...FILLERS.map((name) => OWL + name));
  // A qualified maximum of 0 forbids one class of value, not the property.
  const most = bound === 0 && fillers.length > 0 ? undefined : bound;
  return graph.links(node, `${OWL}onProperty`).flatMap((at) => {
    const property = isBlank(at.object) ? undefined : linker.find("property", at);
    return property === undefined ? [] : [{ type, property, most, node, fillers }];
  });
}
