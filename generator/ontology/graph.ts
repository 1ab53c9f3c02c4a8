import type { Place } from "../diagnostic.js";
import { isBlank, type Literal, type Quad, type Source } from "../read/source.js";
import { reachable } from "./hierarchy.js";
import { BUILT_IN, compareText, localNameOf, modernised, namespaceOf, RDF } from "./iri.js";

/** A statement whose object is an IRI or a blank node. */
export type Link = Quad & { readonly object: string };

/** Appends to the list under a key. */
export function append<Key, Value>(lists: Map<Key, Value[]>, key: Key, value: Value): void {
  const list = lists.get(key);
  if (list === undefined) lists.set(key, [value]);
  else list.push(value);
}

function languageRank({ language }: Literal): number {
  return language === "en" ? 0 : language === undefined ? 1 : language.startsWith("en-") ? 2 : 3;
}

function modernisedQuad(given: Quad): Quad {
  const subject = modernised(given.subject);
  const object = typeof given.object === "string" ? modernised(given.object) : given.object;
  return subject === given.subject && object === given.object ? given : { ...given, subject, object };
}

/** The statements of all the definitions in a run, indexed for linking. */
export class Graph {
  readonly #bySubject = new Map<string, Quad[]>();
  readonly #byPredicate = new Map<string, Quad[]>();
  readonly #prefixes = new Map<string, string>();

  constructor(sources: readonly Source[]) {
    for (const { prefixes, quads, keepsIris } of [{ prefixes: BUILT_IN, quads: [], keepsIris: false }, ...sources]) {
      for (const [prefix, namespace] of Object.entries(prefixes)) {
        const iri = keepsIris ? namespace : modernised(namespace);
        if (!this.#prefixes.get(iri)) this.#prefixes.set(iri, prefix);
      }
      for (const quad of quads) this.#add(keepsIris ? quad : modernisedQuad(quad));
    }
  }

  #add(quad: Quad): void {
    append(this.#bySubject, quad.subject, quad);
    append(this.#byPredicate, quad.predicate, quad);
  }

  subjects(): Iterable<string> {
    return this.#bySubject.keys();
  }

  predicates(): Iterable<string> {
    return this.#byPredicate.keys();
  }

  /** Everything that is the object of some statement. */
  objects(): Set<Quad["object"]> {
    const objects = new Set<Quad["object"]>();
    for (const quads of this.#byPredicate.values()) for (const { object } of quads) objects.add(object);
    return objects;
  }

  about(subject: string): readonly Quad[] {
    return this.#bySubject.get(subject) ?? [];
  }

  using(predicate: string): readonly Quad[] {
    return this.#byPredicate.get(predicate) ?? [];
  }

  statements(subject: string, predicate: string): Quad[] {
    return this.about(subject).filter((quad) => quad.predicate === predicate);
  }

  links(subject: string, ...predicates: string[]): Link[] {
    return this.about(subject).filter(
      (quad): quad is Link => typeof quad.object === "string" && predicates.includes(quad.predicate),
    );
  }

  isA(subject: string, ...types: string[]): boolean {
    return this.links(subject, `${RDF}type`).some(({ object }) => types.includes(object));
  }

  /** The first value of a predicate as text, be it a literal or an IRI. */
  value(subject: string, predicate: string): string | undefined {
    const object = this.about(subject).find((quad) => quad.predicate === predicate)?.object;
    return typeof object === "object" ? object.value : object;
  }

  isTrue(subject: string, predicate: string): boolean {
    return ["true", "1"].includes(this.value(subject, predicate) ?? "");
  }

  /** The text under the first predicate that has any, in English where there is a choice. */
  text(subject: string, predicates: readonly string[]): string | undefined {
    for (const predicate of predicates) {
      const [best] = this.statements(subject, predicate)
        .flatMap(({ object }) => (typeof object === "object" && object.value.trim() !== "" ? [object] : []))
        .sort((a, b) => languageRank(a) - languageRank(b) || compareText(a.language ?? "", b.language ?? ""));
      if (best !== undefined) return best.value.trim();
    }
    return undefined;
  }

  /** The statements that give the items of some lists. JSON-LD that lacks `@list` has the items in the list's place. */
  items(subject: string, ...predicates: string[]): Quad[] {
    return this.about(subject)
      .filter(({ predicate }) => predicates.includes(predicate))
      .flatMap((quad) => (this.#isList(quad.object) ? this.#itemsOf(quad.object) : [quad]));
  }

  #isList(node: Quad["object"]): node is string {
    return node === `${RDF}nil` || (typeof node === "string" && this.statements(node, `${RDF}first`).length > 0);
  }

  #itemsOf(list: string): Quad[] {
    const cells = reachable([list], (cell) => this.links(cell, `${RDF}rest`).map(({ object }) => object));
    return [...cells].flatMap((cell) => this.statements(cell, `${RDF}first`));
  }

  /** The items of those lists that are not literals. */
  linkedItems(subject: string, ...predicates: string[]): Link[] {
    return this.items(subject, ...predicates).filter((quad): quad is Link => typeof quad.object === "string");
  }

  placeOf(subject: string): Place | undefined {
    const quad = this.links(subject, `${RDF}type`)[0] ?? this.about(subject)[0];
    return quad && { file: quad.file, line: quad.line };
  }

  /** The prefix that the definitions declare for a namespace, which may be the empty one. */
  prefixOf(namespace: string): string | undefined {
    return this.#prefixes.get(namespace);
  }

  /** An IRI as its author would write it. */
  show(iri: string): string {
    if (isBlank(iri)) return "an anonymous class";
    const prefix = this.prefixOf(namespaceOf(iri));
    return prefix === undefined ? `<${iri}>` : `${prefix}:${localNameOf(iri)}`;
  }
}
