import { append } from "../ontology/graph.js";
import { localNameOf, namespaceOf } from "../ontology/iri.js";
import { Known, termsOf } from "../ontology/known.js";
import type { Ontology, Term } from "../ontology/model.js";
import type { Breakage, Change } from "./change.js";

/** Everything but its name that says what a term is. Two terms that share it are likely one term, renamed. */
function likenessOf(term: Term): string {
  const iris = (terms: readonly Term[] = []): string[] => terms.map(({ iri }) => iri).sort();
  if (term.kind === "class") return JSON.stringify([iris(term.parents), iris(term.properties)]);
  const { classes, datatypes, text } = term.range;
  return JSON.stringify([iris(term.domain), iris(classes), datatypes, text, term.functional]);
}

/** Two versions of a vocabulary, with the term in each that stands for a term of the other, and the changes found. */
export class Versions {
  readonly before: Ontology;
  readonly after: Ontology;
  readonly changes: Change[] = [];
  readonly #knownBefore: Known;
  readonly #knownAfter: Known;
  /** The new term for each old one whose IRI is no longer that of a term. */
  readonly #renamed = new Map<string, Term>();
  readonly #formerly = new Map<string, Term>();

  constructor(before: Ontology, after: Ontology, bundled: readonly Ontology[]) {
    this.before = before;
    this.after = after;
    this.#knownBefore = new Known(bundled, [before]);
    this.#knownAfter = new Known(bundled, [after]);
    for (const term of termsOf(before).filter(({ iri }) => !this.#knownAfter.get(iri))) {
      const heir = this.#knownAfter.get(this.#knownAfter.canonical(term.iri));
      if (heir?.kind === term.kind) this.#pair(term, heir);
    }
    this.#guessRenames(({ term }) => term);
    this.#guessRenames(({ iri }) => localNameOf(iri));
    this.#guessRenames(({ description }) => description);
    this.#guessRenames(likenessOf);
  }

  #pair(old: Term, heir: Term): void {
    this.#renamed.set(old.iri, heir);
    if (!this.#knownBefore.get(heir.iri)) this.#formerly.set(heir.iri, old);
  }

  /** Pairs a term that is gone with one that is new, if they alone have a trait. A guess never makes a change safe. */
  #guessRenames(traitOf: (term: Term) => string | undefined): void {
    const groups = new Map<string, Term[]>();
    const gone = termsOf(this.before).filter(({ iri }) => !this.#knownAfter.get(iri) && !this.#renamed.has(iri));
    const added = termsOf(this.after).filter(({ iri }) => !this.#knownBefore.get(iri) && !this.#formerly.has(iri));
    for (const term of [...gone, ...added]) if (traitOf(term)) append(groups, `${term.kind} ${traitOf(term)}`, term);
    for (const [old, heir, another] of groups.values()) {
      if (old?.ontology === this.before && heir?.ontology === this.after && !another) this.#pair(old, heir);
    }
  }

  /** The new version's term for an old one. */
  successorOf<T extends Term>(term: T): T | undefined {
    const found = this.#knownAfter.get(term.iri) ?? this.#renamed.get(term.iri);
    return found?.kind === term.kind ? (found as T) : undefined;
  }

  /** The old version's term for a new one. For a bundled class that is now defined again, that is the bundled one. */
  predecessorOf<T extends Term>(term: T): T | undefined {
    const found = this.#knownBefore.get(term.iri) ?? this.#formerly.get(term.iri);
    return found?.kind === term.kind ? (found as T) : undefined;
  }

  /** A key that a term of either version shares with its counterpart. */
  readonly keyOf = ({ iri }: { readonly iri: string }): string => this.#renamed.get(iri)?.iri ?? iri;

  /** The terms of one list that have no counterpart in another. */
  missingFrom<T extends Term>(list: Iterable<Term>, terms: Iterable<T>): T[] {
    const keys = new Set(Array.from(list, this.keyOf));
    return [...terms].filter((term) => !keys.has(this.keyOf(term)));
  }

  /** An IRI as the new version's author can write it in Turtle. */
  readonly show = ({ iri }: { readonly iri: string }): string => {
    const owners = [this.after, ...this.#knownAfter.ontologies];
    const prefix = owners.find(({ namespace }) => namespace === namespaceOf(iri))?.prefix;
    return prefix !== undefined && /^[\w-]+$/.test(localNameOf(iri)) ? `${prefix}:${localNameOf(iri)}` : `<${iri}>`;
  };

  add(
    code: string,
    { iri }: { readonly iri: string },
    breaks: readonly Breakage[],
    message: string,
    suggestion?: string,
  ): void {
    this.changes.push({ code, term: iri, breaks, message, suggestion });
  }
}
