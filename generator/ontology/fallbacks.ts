import type { Quad } from "../read/source.js";
import { lineageOf } from "./hierarchy.js";
import { FEDLOOM } from "./iri.js";
import type { Linker } from "./linker.js";
import type { OntologyClass } from "./model.js";

const FALLBACK: string = `${FEDLOOM}fallback`;

/** Reads each `fedloom:fallback`, and passes it down to the subclasses that state none. */
export function linkFallbacks(linker: Linker, classes: readonly OntologyClass[]): void {
  const statements = linker.graph.using(FALLBACK);
  for (const quad of statements) linkStated(linker, quad);
  if (statements.length === 0 && linker.known.extensions.length === 0) return;
  const inherited = classes.map((type) => [...lineageOf(type)].find(({ fallback }) => fallback !== undefined));
  for (const [index, type] of classes.entries()) type.fallback = type.typeless ? undefined : inherited[index]?.fallback;
}

function linkStated(linker: Linker, quad: Quad): void {
  const { subject, object } = quad;
  const type = linker.get(subject);
  if (type?.kind !== "class" || !linker.isOwn(type) || type.typeless) {
    refuse(linker, quad, "it is no class of this vocabulary, or its values have no type");
    return;
  }
  const fallback = typeof object === "string" ? linker.get(object) : object.value === "none" ? null : undefined;
  if (fallback === undefined) {
    const isReported = typeof object === "string" && linker.misspellings.report("class", object, quad);
    if (!isReported) refuse(linker, quad, "no definition of that class was given");
  } else if (fallback?.kind === "property" || fallback?.typeless) {
    refuse(linker, quad, `${linker.show(fallback)} is no class that a value can name as its type`);
  } else if (type.fallback !== undefined && type.fallback !== earlierOf(linker, fallback)) {
    refuse(linker, quad, "it has one already, and most peers read one type only");
  } else if (fallback !== null && (linker.isNew(fallback) || fallback === type)) {
    refuse(linker, quad, `a peer that lacks this vocabulary does not know ${linker.show(fallback)} either`);
  } else {
    type.fallback = earlierOf(linker, fallback);
    if (type.fallback !== null) ensureAncestor(linker, type, type.fallback, quad);
  }
}

/** A definition may repeat a bundled class. Peers know the bundled one. */
function earlierOf(linker: Linker, type: OntologyClass | null): OntologyClass | null {
  const earlier = type && linker.known.get(type.iri);
  return earlier?.kind === "class" ? earlier : type;
}

/** Peers will take the class's values for its fallback, so they must have that type's fields here too. */
function ensureAncestor(linker: Linker, type: OntologyClass, fallback: OntologyClass, at: Quad): void {
  if (lineageOf(type).has(fallback)) return;
  const implied = lineageOf(fallback);
  type.parents = [...type.parents.filter((parent) => !implied.has(parent)), fallback];
  const [name, parent] = [linker.show(type), linker.show(fallback)];
  linker.report.add("warning", {
    code: "fallback-not-ancestor",
    message: `${name} falls back to ${parent}, which is not its ancestor, so it is made a subclass of it.`,
    at,
    term: type.iri,
    suggestion: `Add: ${name} rdfs:subClassOf ${parent} .`,
  });
}

function refuse(linker: Linker, quad: Quad, reason: string): void {
  linker.report.add("error", {
    code: "invalid-annotation",
    message: `${linker.graph.show(quad.subject)} cannot have this fedloom:fallback: ${reason}.`,
    at: quad,
    term: quad.subject,
    suggestion: 'Name one bundled type that the class extends, as in fedloom:fallback as:Note, or write "none".',
  });
}
