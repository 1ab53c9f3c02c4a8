import { AS } from "../../runtime/model/term.js";
import { isBlank } from "../read/source.js";
import { addOnce, linkEquivalentClasses } from "./classes.js";
import { append } from "./graph.js";
import { compareText, isBuiltIn, OWL } from "./iri.js";
import type { Term } from "./model.js";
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
  if (a.kind === "class" && b.kind === "class") linkEquivalentClasses(scope, a, b);
  if (a.kind === "property" && b.kind === "property" && !b.subPropertyOf.includes(a.iri))
    addOnce(a.subPropertyOf, b.iri);
}
