import { closest } from "../../runtime/model/spelling.js";
import { AS } from "../../runtime/model/term.js";
import type { Place } from "../diagnostic.js";
import { looksPublished } from "./annotations.js";
import { append } from "./graph.js";
import { localNameOf, namespaceOf } from "./iri.js";
import type { Linker } from "./linker.js";
import type { Term } from "./model.js";

/** Tells a misspelt term from one whose definition was only not given. */
export class Misspellings {
  readonly #linker: Linker;
  readonly #names = new Map<string, string[]>();
  readonly #suggestions = new Map<string, string | undefined>();

  constructor(linker: Linker) {
    this.#linker = linker;
  }

  /** Only Activity Streams is known in full. Elsewhere an undefined term is a mistake if it is a near miss. */
  includes(kind: Term["kind"], iri: string): boolean {
    const { graph, known } = this.#linker;
    if (iri.startsWith(AS) && known.ontologies.length > 0) return true;
    return !looksPublished(graph) && graph.about(iri).length === 0 && this.suggestionFor(kind, iri) !== undefined;
  }

  /** Reports an undefined IRI if it is a mistake, and tells whether it was. */
  report(kind: Term["kind"], iri: string, at: Place): boolean {
    if (!this.includes(kind, iri)) return false;
    const { graph, report } = this.#linker;
    const meant = this.suggestionFor(kind, iri);
    report.add("error", {
      code: "unknown-term",
      message: `${graph.show(iri)} is not defined${iri.startsWith(AS) ? " by Activity Streams" : ""}.`,
      at,
      term: iri,
      suggestion:
        meant === undefined
          ? "Check the spelling, or define the term in a namespace of your own."
          : `Did you mean ${graph.show(meant)}?`,
    });
    return true;
  }

  suggestionFor(kind: Term["kind"], iri: string): string | undefined {
    const key = `${kind} ${iri}`;
    if (!this.#suggestions.has(key)) {
      const name = closest(localNameOf(iri), this.#namesIn(kind, namespaceOf(iri)));
      this.#suggestions.set(key, name && namespaceOf(iri) + name);
    }
    return this.#suggestions.get(key);
  }

  /** The names in a namespace that belongs to a vocabulary. One that is only borrowed from has too few to judge by. */
  #namesIn(kind: Term["kind"], namespace: string): readonly string[] {
    const { own, known } = this.#linker;
    for (const term of this.#names.size === 0 ? [...own.values(), ...known.terms()] : []) {
      const home = namespaceOf(term.iri);
      const belongs = home === term.ontology.namespace || home === AS;
      if (belongs) append(this.#names, `${term.kind} ${home}`, localNameOf(term.iri));
    }
    return this.#names.get(`${kind} ${namespace}`) ?? [];
  }
}
