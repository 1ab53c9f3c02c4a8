// Decides which of the names that were sent are one term, and which IRI that term has.
import { append } from "../ontology/graph.js";
import { compareText, modernised } from "../ontology/iri.js";
import { count, type SentName } from "./tally.js";

/** Some uses of a name. */
interface Use {
  readonly sent: SentName;
  readonly seen: number;
}

/** A term, and all of its uses. */
export interface NamedTerm<T> {
  readonly iri: string;
  /** The name that it was sent under most often. */
  readonly name: string;
  readonly otherNames: readonly string[];
  /** The other IRIs that contexts gave its names. */
  readonly aliases: readonly string[];
  /** Whether a context gave the IRI. If not, it is in the user's namespace. */
  readonly declared: boolean;
  readonly seen: number;
  readonly uses: readonly T[];
}

/** The different values of one thing about some uses, the most often seen first. */
function ranked<T>(
  uses: readonly T[],
  useOf: (each: T) => Use,
  pick: (sent: SentName) => string | undefined,
): string[] {
  const counts = new Map<string, number>();
  for (const { sent, seen } of uses.map(useOf)) {
    const value = pick(sent);
    if (value !== undefined) count(counts, value, seen);
  }
  return [...counts].sort(([a, x], [b, y]) => y - x || compareText(a, b)).map(([value]) => value);
}

/**
 * Groups uses into terms. A name means the IRI that contexts gave it most often, also in the payloads that do not
 * declare it, and names with one IRI are one term.
 */
export function termsOf<T>(uses: readonly T[], useOf: (each: T) => Use, namespace: string): NamedTerm<T>[] {
  const irisOf = (some: readonly T[]): string[] => ranked(some, useOf, ({ iri }) => iri);
  const byName = new Map<string, T[]>();
  for (const use of uses) append(byName, useOf(use).sent.name, use);
  const byIri = new Map<string, T[]>();
  for (const [name, named] of byName) {
    for (const use of named) append(byIri, irisOf(named)[0] ?? namespace + name, use);
  }
  const taken = new Set([...byIri.keys()].map(modernised));
  const terms = [...byIri].sort(([a], [b]) => compareText(a, b));
  return terms.map(([iri, its]) => {
    const [name = "", ...otherNames] = ranked(its, useOf, (sent) => sent.name);
    const aliases = irisOf(its).filter((other) => !taken.has(modernised(other)));
    for (const alias of aliases) taken.add(modernised(alias));
    const seen = its.reduce((sum, use) => sum + useOf(use).seen, 0);
    return { iri, name, otherNames, aliases, declared: irisOf(its).length > 0, seen, uses: its };
  });
}
