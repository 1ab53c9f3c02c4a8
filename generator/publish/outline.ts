import { append } from "../ontology/graph.js";
import type { Ontology, OntologyClass, OntologyProperty, Term } from "../ontology/model.js";
import { html, isWebAddress, type Markup } from "./markup.js";

/** The terms that a page documents, where each is on the page, and what refers to it. */
export class Outline {
  readonly ontology: Ontology;
  readonly types: readonly OntologyClass[];
  readonly properties: readonly OntologyProperty[];
  readonly #anchors: Map<Term, string> = new Map();
  readonly #byName: Map<string, Term> = new Map();
  readonly #children: Map<OntologyClass, OntologyClass[]> = new Map();
  readonly #referrers: Map<OntologyClass, OntologyProperty[]> = new Map();

  constructor(ontology: Ontology) {
    this.ontology = ontology;
    this.types = ontology.classes.filter(({ open }) => !open);
    this.properties = ontology.properties;
    this.#placeAnchors();
    for (const type of this.types) for (const parent of type.parents) append(this.#children, parent, type);
    for (const property of this.properties) {
      for (const type of property.range.classes ?? []) append(this.#referrers, type, property);
    }
  }

  /** A term of the namespace has first claim on its local name, so that its IRI leads to its entry. */
  #placeAnchors(): void {
    const terms = [...this.types, ...this.properties];
    const taken = new Set<string>();
    const place = (term: Term, wanted: string): void => {
      let anchor = wanted;
      for (let count = 2; taken.has(anchor); count++) anchor = `${wanted}-${count}`;
      taken.add(anchor);
      this.#anchors.set(term, anchor);
      this.#byName.set(term.term, term).set(term.iri, term);
    };
    for (const term of terms) {
      const local = nameInNamespace(term);
      if (local !== undefined) place(term, local);
    }
    for (const term of terms) if (!this.has(term)) place(term, term.name);
  }

  has(term: Term): boolean {
    return this.#anchors.has(term);
  }

  /** The documented term of a wire name or an IRI. */
  find(name: string): Term | undefined {
    return this.#byName.get(name);
  }

  anchorOf(term: Term): string | undefined {
    return this.#anchors.get(term);
  }

  childrenOf(type: OntologyClass): readonly OntologyClass[] {
    return this.#children.get(type) ?? [];
  }

  /** The properties whose values are of a type. */
  referrersOf(type: OntologyClass): readonly OntologyProperty[] {
    return this.#referrers.get(type) ?? [];
  }

  /** The name on the wire; for a term of another vocabulary, with that vocabulary's prefix. */
  labelOf(term: Term): string {
    const local = this.has(term) ? undefined : nameInNamespace(term);
    return local === undefined ? term.term : `${term.ontology.prefix}:${local}`;
  }

  hrefOf(term: Term): string | undefined {
    const anchor = this.anchorOf(term);
    if (anchor !== undefined) return `#${anchor}`;
    return isWebAddress(term.iri) ? term.iri : undefined;
  }

  link(term: Term, label: string = this.labelOf(term)): Markup {
    const href = this.hrefOf(term);
    return href === undefined ? html`<code>${label}</code>` : html`<a class="${term.kind}" href="${href}">${label}</a>`;
  }
}

function nameInNamespace({ iri, ontology: { namespace } }: Term): string | undefined {
  return iri.startsWith(namespace) && iri !== namespace ? iri.slice(namespace.length) : undefined;
}
