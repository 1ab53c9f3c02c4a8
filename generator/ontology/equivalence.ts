import { AS } from "../../runtime/model/term.js";
import { isBlank } from "../read/source.js";
import { addOnce } from "./classes.js";
import { append } from "./graph.js";
import { lineageOf, principalOf } from "./hierarchy.js";
import { compareText, isBuiltIn, OWL } from "./iri.js";
import type { OntologyClass, Term } from "./model.js";
import type { Scope } from "./scope.js";

/** An equivalent IRI that nothing defines is read as the term itself. Of two defined terms, one specialises the other. */
export function linkEquivalents(scope: Scope): void {
  const claims = new Map<string, Term[]>();
  const quads = [...scope.graph.using(`${OWL}equivalentClass`), ...scope.graph.using(`${OWL}equivalentProperty`)];
  for (const quad of quads) {
    const { subject, object } = quad;
    if (typeof object !== "string" || [subject, object].some((iri) => isBlank(iri) || isBuiltIn(iri))) continue;
    const [left, right] = [scope.get(subject), scope.get(object)];
    const term = left ?? right;
    if (left !== undefined && right !== undefined) linkDefined(scope, left, right);
    else if (term !== undefined && scope.isOwn(term)) {
      const alias = left === undefined ? subject : object;
      // Servers do invent terms in the namespace of Activity Streams, so only a near miss is a mistake.
      if (alias.startsWith(AS) && isNearMiss(scope, term, alias)) scope.misspellings.report(term.kind, alias, quad);
      append(claims, alias, term);
    }
  }
  for (const [alias, terms] of [...claims].sort(([a], [b]) => compareText(a, b))) {
    const [only, another] = new Set(terms);
    if (only !== undefined && another === undefined) only.aliases.push(alias);
  }
}

function isNearMiss({ misspellings }: Scope, { kind, iri }: Term, alias: string): boolean {
  return (misspellings.suggestionFor(kind, alias) ?? iri) !== iri;
}

function linkDefined(scope: Scope, left: Term, right: Term): void {
  const [a, b] = scope.isOwn(left) ? [left, right] : [right, left];
  if (a === b || !scope.isOwn(a)) return;
  if (a.kind === "class" && b.kind === "class") mergeClasses(scope, principalOf(a), principalOf(b));
  if (a.kind === "property" && b.kind === "property" && !b.subPropertyOf.includes(a.iri))
    addOnce(a.subPropertyOf, b.iri);
}

/** The principal of two equivalent classes becomes the other's ancestor and, if it is new, takes over what that has. */
function mergeClasses(scope: Scope, a: OntologyClass, b: OntologyClass): void {
  const [principal, other] = [a, b].sort(
    (x, y) =>
      Number(scope.isNew(x)) - Number(scope.isNew(y)) ||
      Number(lineageOf(x).has(y)) - Number(lineageOf(y).has(x)) ||
      compareText(x.iri, y.iri),
  ) as [OntologyClass, OntologyClass];
  if (principal === other || !scope.isNew(other)) return;
  other.principal = principal;
  if (scope.isNew(principal)) {
    const below = other.parents.filter((parent) => lineageOf(parent).has(principal));
    for (const parent of other.parents) if (!below.includes(parent)) addOnce(principal.parents, parent);
    for (const excluded of other.disjointWith.splice(0)) addOnce(principal.disjointWith, excluded);
    other.parents = below;
  }
  if (!lineageOf(other).has(principal)) other.parents.push(principal);
}
