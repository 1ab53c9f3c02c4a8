import { append } from "./graph.js";
import { declaredBy, fieldNamesOf, reachable } from "./hierarchy.js";
import { termsOf } from "./known.js";
import type { Linker } from "./linker.js";
import type { OntologyClass, OntologyProperty } from "./model.js";

/** Finds the properties of earlier vocabularies that a new one could meet, under the same name, in one value. */
export class Rivals {
  readonly #byField = new Map<string, OntologyProperty[]>();
  readonly #holders = new Map<OntologyProperty, string[]>();
  readonly #children = new Map<string, string[]>();

  constructor({ known, own }: Linker) {
    for (const term of [...known.ontologies.flatMap(termsOf), ...own.values()]) {
      if (term.kind === "class") {
        this.#addClass(term, own.get(term.iri) === term);
      } else if (own.get(term.iri) !== term) {
        for (const field of fieldNamesOf(term, term.name)) append(this.#byField, field, term);
      }
    }
  }

  #addClass(type: OntologyClass, own: boolean): void {
    for (const parent of type.parents) append(this.#children, parent.iri, type.iri);
    for (const property of own ? type.properties : declaredBy(type)) append(this.#holders, property, type.iri);
  }

  /** The IRIs of the classes whose values have a property, or `undefined` if any value may have it. */
  #reach(property: OntologyProperty): Set<string> | undefined {
    const { domain, ontology } = property;
    const homes = (domain.length > 0 ? domain : ontology.classes).map(({ iri }) => iri);
    const starts = [...homes, ...(this.#holders.get(property) ?? [])];
    return homes.length === 0 ? undefined : reachable(starts, (iri) => this.#children.get(iri) ?? []);
  }

  of(property: OntologyProperty, field: string): OntologyProperty | undefined {
    return this.#byField.get(field)?.find((rival) => {
      const [mine, theirs] = [this.#reach(property), this.#reach(rival)];
      return mine === undefined || theirs === undefined || [...theirs].some((iri) => mine.has(iri));
    });
  }
}
