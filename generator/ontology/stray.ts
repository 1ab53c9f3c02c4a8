import { isBlank, type Quad } from "../read/source.js";
import { RDFS } from "./iri.js";
import type { Scope } from "./scope.js";

/** Reports what no term's own statements lead to: `as:contnet rdfs:domain …`, or `as:Note rdfs:subClassOf ex:Post`. */
export function reportStrayStatements(scope: Scope): void {
  for (const predicate of ["domain", "range", "subClassOf", "subPropertyOf"]) {
    for (const quad of scope.graph.using(RDFS + predicate).filter(({ subject }) => !isBlank(subject))) {
      const term = scope.get(quad.subject);
      const kind = predicate === "subClassOf" ? "class" : "property";
      if (term === undefined) scope.misspellings.report(kind, quad.subject, quad);
      // A domain is the one thing that can be added to an earlier term.
      else if (!scope.isOwn(term) && predicate !== "domain") reportAddition(scope, quad);
    }
  }
}

function reportAddition(scope: Scope, quad: Quad): void {
  const { subject, predicate, object } = quad;
  const added = typeof object === "string" ? scope.get(object) : undefined;
  if (added === undefined || !scope.isNew(added)) return;
  const message = "An extension cannot change the terms that it builds on, so these statements are left out";
  const statement = [subject, predicate, added.iri].map((iri) => scope.graph.show(iri)).join(" ");
  scope.report.gather("warning", { code: "already-defined", message, at: quad, term: subject }, statement);
}
