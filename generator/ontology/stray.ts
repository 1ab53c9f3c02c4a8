import { isBlank, type Quad } from "../read/source.js";
import { RDFS } from "./iri.js";
import type { Linker } from "./linker.js";

/** Reports statements about terms that this run does not define: `as:contnet rdfs:domain …`, `as:Note rdfs:subClassOf …`. */
export function reportStrayStatements(linker: Linker): void {
  for (const predicate of ["domain", "range", "subClassOf", "subPropertyOf"]) {
    for (const quad of linker.graph.using(RDFS + predicate).filter(({ subject }) => !isBlank(subject))) {
      const term = linker.get(quad.subject);
      const kind = predicate === "subClassOf" ? "class" : "property";
      if (term === undefined) linker.misspellings.report(kind, quad.subject, quad);
      // A domain is the one thing that can be added to an earlier term.
      else if (!linker.isOwn(term) && predicate !== "domain") reportAddition(linker, quad);
    }
  }
}

function reportAddition(linker: Linker, quad: Quad): void {
  const { subject, predicate, object } = quad;
  const added = typeof object === "string" ? linker.get(object) : undefined;
  if (added === undefined || !linker.isNew(added)) return;
  const message = "An extension cannot change the terms that it builds on, so these statements are left out";
  const statement = [subject, predicate, added.iri].map((iri) => linker.graph.show(iri)).join(" ");
  linker.report.gather("warning", { code: "already-defined", message, at: quad, term: subject }, statement);
}
