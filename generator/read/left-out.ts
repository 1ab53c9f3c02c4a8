import type { Diagnostic } from "../diagnostic.js";
import { listed } from "../ontology/report.js";
import type { ContextTerm } from "./context-terms.js";

/** Why a name in a context becomes neither a type nor a field of its own. */
const REASONS = {
  individual: "These names stand for values, not for classes or properties, so nothing is generated for them",
  builtIn: "These names stand for classes or datatypes of RDF, OWL or XML Schema, so no type is generated for them",
  blank: "These names stand for blank nodes, not for IRIs, so nothing is generated for them",
  otherKind: "One IRI cannot be both a type and a field, so nothing is generated for these names",
  synonym:
    "These names share an IRI with another, so they are read as that one, and have no type or field of their own",
} as const;

/** Collects the names of a context that get nothing, so that none vanishes in silence. */
export class LeftOut {
  readonly #terms = new Map<keyof typeof REASONS, ContextTerm[]>();

  add(reason: keyof typeof REASONS, terms: readonly ContextTerm[]): void {
    // The context of an ontology is only how its file is written.
    const named = terms.filter(({ inBareContext }) => inBareContext);
    if (named.length > 0) this.#terms.set(reason, [...(this.#terms.get(reason) ?? []), ...named]);
  }

  /** One warning for each reason. It names every term, however many there are. */
  diagnostics(): Diagnostic[] {
    return [...this.#terms].map(([reason, terms]) => {
      const names = new Set(terms.map(({ name }) => JSON.stringify(name)));
      const [{ file, line, iri }] = terms as [ContextTerm];
      const message = `${REASONS[reason]}: ${listed(names, Number.POSITIVE_INFINITY)}.`;
      return { severity: "warning", code: "unsupported-term", file, line, term: iri, message };
    });
  }
}
