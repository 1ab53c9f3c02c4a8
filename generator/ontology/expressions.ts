import { isBlank, type Quad } from "../read/source.js";
import type { Graph, Link } from "./graph.js";
import { OWL } from "./iri.js";
import type { Linker } from "./linker.js";
import { reportUnmodelled } from "./unmodelled.js";

/** The links reached by opening each node into the links that `open` gives for it, each node once. */
export function expand(starts: readonly Link[], open: (node: string) => readonly Link[]): Link[] {
  const found = new Map<string, Link>();
  const add = (links: readonly Link[]): void => {
    for (const link of links) if (!found.has(link.object)) found.set(link.object, link);
  };
  add(starts);
  for (const node of found.keys()) add(open(node));
  return [...found.values()];
}

/** Where a class may be defined: on the node itself, or on an anonymous class that the node is equivalent to. */
function definitionsOf(graph: Graph, node: string): string[] {
  const equivalents = graph.links(node, `${OWL}equivalentClass`).map(({ object }) => object);
  return [node, ...equivalents.filter(isBlank)];
}

/** The members of a union. */
export function unionOf({ graph }: Linker, node: string): Link[] {
  return definitionsOf(graph, node).flatMap((each) =>
    graph.linkedItems(each, `${OWL}unionOf`, `${OWL}disjointUnionOf`),
  );
}

/** The members of an enumeration. */
export function enumerationOf({ graph }: Linker, node: string): Quad[] {
  return definitionsOf(graph, node).flatMap((each) => graph.items(each, `${OWL}oneOf`));
}

/** What a domain or a range allows, with its unions opened. An intersection is read as the wider union. */
export function alternativesOf(linker: Linker, subject: string, starts: readonly Link[]): Link[] {
  const { graph } = linker;
  return expand(starts, (node) => {
    const intersected = isBlank(node) ? graph.linkedItems(node, `${OWL}intersectionOf`) : [];
    if (intersected[0] !== undefined) {
      reportUnmodelled(linker, "owl:intersectionOf in a domain or range", subject, intersected[0]);
    }
    return [...unionOf(linker, node), ...intersected];
  }).filter(({ object }) => {
    return !isBlank(object) || graph.links(object, `${OWL}unionOf`, `${OWL}intersectionOf`).length === 0;
  });
}

/** Warns of an anonymous class where only named ones can be used. */
export function reportAnonymous(linker: Linker, subject: string, link: Link, position: string): void {
  const constructs = ["onProperty", "complementOf", "unionOf", "oneOf"];
  const found = constructs.find((name) => linker.graph.links(link.object, OWL + name).length > 0);
  const construct = found === undefined ? "An anonymous class" : `owl:${found.replace("onProperty", "Restriction")}`;
  reportUnmodelled(linker, `${construct} as ${position}`, subject, link);
}
