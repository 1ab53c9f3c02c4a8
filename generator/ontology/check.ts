import { looksReleased } from "./annotations.js";
import { lineageOf } from "./hierarchy.js";
import { OWL, RDFS } from "./iri.js";
import type { Linker } from "./linker.js";
import type { OntologyClass } from "./model.js";

/** Reports each subclass cycle and cuts it, so that the stages that follow can still run and report. */
export function checkCycles(linker: Linker, classes: readonly OntologyClass[]): void {
  const finished = new Set<OntologyClass>();
  for (const start of classes) {
    // The path is kept by hand, since a hierarchy may be deeper than the call stack.
    const path = new Map([[start, [...start.parents]]]);
    const stack = [start];
    for (let type = stack.at(-1); type !== undefined; type = stack.at(-1)) {
      const parent = path.get(type)?.pop();
      if (parent === undefined) {
        finished.add(type);
        path.delete(type);
        stack.pop();
      } else if (path.has(parent)) {
        reportCycle(linker, type, stack.slice(stack.indexOf(parent)));
        type.parents = type.parents.filter((other) => other !== parent);
      } else if (!finished.has(parent)) {
        path.set(parent, [...parent.parents]);
        stack.push(parent);
      }
    }
  }
}

function reportCycle(linker: Linker, type: OntologyClass, cycle: readonly OntologyClass[]): void {
  const links = linker.graph.links(type.iri, `${RDFS}subClassOf`);
  const at = links.find(({ object }) => linker.get(object) === cycle[0]);
  const steps = [type, ...cycle].map((step) => linker.show(step)).join(" → ");
  // RDFS holds every class to be its own subclass, and reasoners write that down beside its real parents.
  const harmless = cycle.length === 1 && links.some(({ object }) => object !== type.iri);
  linker.report.add(harmless || looksReleased(linker.graph) ? "warning" : "error", {
    code: "subclass-cycle",
    message: `${linker.show(type)} is a subclass of itself, through the cycle ${steps}.`,
    at: at ?? type.place,
    term: type.iri,
    suggestion: "Remove one rdfs:subClassOf of the cycle. For classes that mean the same, use owl:equivalentClass.",
  });
}

type Clash = readonly [OntologyClass, OntologyClass];

/** Two classes among a class and its ancestors that are declared disjoint. */
function clashIn(type: OntologyClass): Clash | undefined {
  const lineage = [...lineageOf(type)];
  const iris = new Set(lineage.map(({ iri }) => iri));
  for (const ancestor of lineage) {
    const other = ancestor.disjointWith.find(({ iri }) => iris.has(iri));
    if (other !== undefined) return [ancestor, other];
  }
  return undefined;
}

/**
 * Reports each class that can have no values, but not those that only inherit the fault. In a published ontology that
 * is a warning, and the class is generated with all its parents.
 */
export function checkDisjointness(linker: Linker, classes: readonly OntologyClass[]): void {
  const named = new Set(classes.flatMap(({ disjointWith }) => disjointWith));
  for (const type of classes) {
    const suspect = type.parents.length > 1 || type.disjointWith.length > 0 || named.has(type);
    const clash = suspect ? clashIn(type) : undefined;
    if (clash === undefined || type.parents.some((parent) => clashIn(parent) !== undefined)) continue;
    if (linker.isNew(type)) reportClash(linker, type, clash);
    else yieldToEarlier(linker, type, clash);
  }
}

function reportClash(linker: Linker, type: OntologyClass, [a, b]: Clash): void {
  const [name, other] = [linker.show(type), a === type ? b : a];
  const declaration = linker.graph.links(a.iri, `${OWL}disjointWith`).find(({ object }) => linker.get(object) === b);
  const direct = a === type || b === type;
  linker.report.add(looksReleased(linker.graph) ? "warning" : "error", {
    code: "disjoint-with-ancestor",
    message: direct
      ? `${name} is disjoint with ${other === type ? "itself" : `its own ancestor ${linker.show(other)}`}, so nothing could be one.`
      : `${name} descends from both ${linker.show(a)} and ${linker.show(b)}, which are disjoint, so nothing could be one.`,
    at: (direct ? declaration : undefined) ?? type.place,
    term: type.iri,
    suggestion: "Remove the owl:disjointWith, or the rdfs:subClassOf that leads to it.",
  });
}

/** Where a second definition of a class contradicts the first, values must go on being of the first. */
function yieldToEarlier(linker: Linker, type: OntologyClass, [a, b]: Clash): void {
  type.parents = type.parents.filter(({ iri }) => iri === type.iri);
  type.disjointWith = [];
  const message = `${linker.show(type)} keeps its first place in the hierarchy: this definition would make it both ${linker.show(a)} and ${linker.show(b)}, which are disjoint.`;
  linker.report.add("warning", { code: "already-defined", message, at: type.place, term: type.iri });
}
