import { AS } from "../../runtime/model/term.js";
import { isBlank } from "../read/source.js";
import { addOnce } from "./classes.js";
import { append } from "./graph.js";
import { lineageOf, principalOf } from "./hierarchy.js";
import { compareText, FEDLOOM, isBuiltIn, OWL } from "./iri.js";
import type { Linker } from "./linker.js";
import type { OntologyClass, Term } from "./model.js";

/** An equivalent IRI that nothing defines is read as the term itself. Of two defined terms, one specialises the other. */
export function linkEquivalents(linker: Linker): void {
  const claims = new Map<string, Term[]>();
  const quads = [...linker.graph.using(`${OWL}equivalentClass`), ...linker.graph.using(`${OWL}equivalentProperty`)];
  for (const quad of quads) {
    const { subject, object } = quad;
    if (typeof object !== "string" || [subject, object].some((iri) => isBlank(iri) || isBuiltIn(iri))) continue;
    const [left, right] = [linker.get(subject), linker.get(object)];
    const term = left ?? right;
    if (left !== undefined && right !== undefined) linkDefined(linker, left, right);
    else if (term !== undefined && linker.isOwn(term)) {
      const alias = left === undefined ? subject : object;
      // Servers do invent terms in the namespace of Activity Streams, so only a near miss is a mistake.
      if (alias.startsWith(AS) && isNearMiss(linker, term, alias)) linker.misspellings.report(term.kind, alias, quad);
      append(claims, alias, term);
    }
  }
  for (const [alias, terms] of [...claims].sort(([a], [b]) => compareText(a, b))) {
    const [only, another] = new Set(terms);
    if (only !== undefined && another === undefined) only.aliases.push(alias);
  }
  // These hold even for an IRI that another property has. The type of a value then decides which field is meant.
  for (const { subject, object } of linker.graph.using(`${FEDLOOM}alsoReadAs`)) {
    const term = linker.own.get(subject);
    if (term?.kind === "property" && typeof object === "string") addOnce(term.aliases, object);
  }
}

function isNearMiss({ misspellings }: Linker, { kind, iri }: Term, alias: string): boolean {
  return (misspellings.suggestionFor(kind, alias) ?? iri) !== iri;
}

function linkDefined(linker: Linker, left: Term, right: Term): void {
  const [a, b] = linker.isOwn(left) ? [left, right] : [right, left];
  if (a === b || !linker.isOwn(a)) return;
  if (a.kind === "class" && b.kind === "class") mergeClasses(linker, principalOf(a), principalOf(b));
  if (a.kind === "property" && b.kind === "property" && !b.subPropertyOf.includes(a.iri))
    addOnce(a.subPropertyOf, b.iri);
}

/**
 * Makes one of two equivalent classes, the principal, an ancestor of the other. If this run defines the principal, it
 * also takes over the other's parents and disjoint classes.
 */
function mergeClasses(linker: Linker, a: OntologyClass, b: OntologyClass): void {
  const [principal, other] = [a, b].sort(
    (x, y) =>
      Number(linker.isNew(x)) - Number(linker.isNew(y)) ||
      Number(lineageOf(x).has(y)) - Number(lineageOf(y).has(x)) ||
      compareText(x.iri, y.iri),
  ) as [OntologyClass, OntologyClass];
  if (principal === other || !linker.isNew(other)) return;
  other.principal = principal;
  if (linker.isNew(principal)) {
    const below = other.parents.filter((parent) => lineageOf(parent).has(principal));
    for (const parent of other.parents) if (!below.includes(parent)) addOnce(principal.parents, parent);
    for (const excluded of other.disjointWith.splice(0)) addOnce(principal.disjointWith, excluded);
    other.parents = below;
  }
  if (!lineageOf(other).has(principal)) other.parents.push(principal);
}
