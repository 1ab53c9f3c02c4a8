import { reachable } from "./hierarchy.js";
import type { Ontology, Term } from "./model.js";

/** The vocabularies that a run builds on: the bundled ones, and extensions generated before. */
export class Known {
  /** Each comes after those that it builds on. */
  readonly ontologies: readonly Ontology[];
  /** The extensions among them that were asked for by name. */
  readonly extensions: readonly Ontology[];
  readonly #bundled: readonly Ontology[];
  readonly #terms = new Map<string, Term>();
  readonly #aliases = new Map<string, string>();

  constructor(bundled: readonly Ontology[] = [], extensions: readonly Ontology[] = []) {
    const depth = (ontology: Ontology): number => reachable([ontology], ({ imports }) => imports).size;
    const needed = [...reachable(extensions, ({ imports }) => imports)].sort((a, b) => depth(a) - depth(b));
    this.ontologies = [...bundled, ...needed];
    this.extensions = extensions;
    this.#bundled = bundled;
    for (const term of this.ontologies.flatMap(termsOf)) {
      this.#terms.set(term.iri, term);
      for (const alias of term.aliases) if (!this.#aliases.has(alias)) this.#aliases.set(alias, term.iri);
    }
  }

  /** The same vocabularies, in which some IRIs are not found, so that a run may define those properties anew. */
  without(iris: readonly string[]): Known {
    const copy = new Known(this.#bundled, this.extensions);
    for (const iri of iris.filter((each) => this.get(this.canonical(each))?.kind === "property")) {
      copy.#terms.delete(iri);
      copy.#aliases.delete(iri);
    }
    return copy;
  }

  terms(): Iterable<Term> {
    return this.#terms.values();
  }

  get(iri: string): Term | undefined {
    return this.#terms.get(iri);
  }

  /** The term that a context means by an IRI. Where several are read under it, `name` tells them apart. */
  meantBy(iri: string, name?: string): Term | undefined {
    const usual = this.get(this.canonical(iri));
    if (usual === undefined || name === undefined || usual.term === name) return usual;
    return [...this.terms()].find(({ term, aliases }) => term === name && aliases.includes(iri)) ?? usual;
  }

  /** The IRI that an alias stands for; any other IRI stands for itself. */
  canonical(iri: string): string {
    return this.#terms.has(iri) ? iri : (this.#aliases.get(iri) ?? iri);
  }
}

export function termsOf({ classes, properties }: Ontology): Term[] {
  return [...classes, ...properties];
}
