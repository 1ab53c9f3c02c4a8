import { prefixOf, XSD } from "../../runtime/model/term.js";
import { asPrefix, firstFree, prefixFromIri } from "./identifiers.js";
import type { Linker } from "./linker.js";
import type { Ontology } from "./model.js";

/** The prefixes that the Activity Streams context declares besides its own. */
const STANDARD: readonly (readonly [string, string])[] = [
  ["xsd", XSD],
  ["ldp", "http://www.w3.org/ns/ldp#"],
  ["vcard", "http://www.w3.org/2006/vcard/ns#"],
];

/** The prefixes of one run. In a context a prefix is a term like any other, so it must not be one already. */
export class Prefixes {
  readonly #linker: Linker;
  readonly #preferred: ReadonlyMap<string, string>;
  readonly #namespaces = new Map<string, string>(STANDARD);

  constructor(linker: Linker, ontologies: readonly Ontology[]) {
    this.#linker = linker;
    const given = linker.known.ontologies;
    this.#preferred = new Map([...ontologies, ...given].map(({ namespace, prefix }) => [namespace, prefix]));
    for (const { prefix, namespace } of given) this.#namespaces.set(prefix, namespace);
    for (const { term, iri } of linker.known.terms()) {
      const prefix = prefixOf({ name: term, iri });
      if (prefix?.iri) this.#namespaces.set(prefix.name, prefix.iri);
    }
  }

  has(name: string): boolean {
    return this.#namespaces.has(name);
  }

  /** What a namespace would like to be called. */
  preferred(namespace: string): string {
    return (
      this.#preferred.get(namespace) ?? asPrefix(this.#linker.graph.prefixOf(namespace)) ?? prefixFromIri(namespace)
    );
  }

  /** A prefix that means this namespace and nothing else: the preferred one, or that with a number. */
  claim(namespace: string, isTerm: (name: string) => boolean): string {
    const isFree = (name: string): boolean => !isTerm(name) && (this.#namespaces.get(name) ?? namespace) === namespace;
    const prefix = firstFree(this.preferred(namespace), isFree);
    this.#namespaces.set(prefix, namespace);
    return prefix;
  }
}
