import { commonestNamespace, withoutDelimiter } from "../ontology/iri.js";
import type { ContextTerm } from "./context-terms.js";
import { isBlank, type Source } from "./source.js";
import { declaresTerm, headerOf, preferredNamespaceOf, type RdfValue, Statements } from "./statements.js";

/** What one file gives: statements, the terms of its JSON-LD context, or both. */
export interface Part extends Source {
  readonly terms: readonly ContextTerm[];
}

interface Group {
  readonly parts: Part[];
  /** What its ontology's IRI and namespace have in common. */
  readonly stems: ReadonlySet<string>;
  readonly subjects: Set<string>;
}

export function isBareContext({ quads, terms }: Part): boolean {
  return quads.length === 0 && terms.length > 0;
}

/** Settles whether a file's context is a definition, which depends on the terms that all the files declare. */
export function withOwnTerms(part: Part, declared: ReadonlySet<string>, servesAnother: boolean): Part[] {
  if (declared.size === 0) {
    // A context that only says who made it is still a bare one.
    const header = headerOf(part.quads);
    const isHeaded = header !== undefined && part.quads.every(({ subject }) => subject === header || isBlank(subject));
    return isHeaded && part.terms.length > 0
      ? [
          { ...part, terms: [] },
          { ...part, quads: [] },
        ]
      : [part];
  }
  if (!servesAnother) return [part];
  // The context that an ontology is written with names the terms of OWL too, which are not the vocabulary's.
  const terms = part.terms.filter(({ iri }) => declared.has(iri));
  return terms.length + part.quads.length > 0 ? [{ ...part, terms }] : [];
}

function subjectsOf(part: Part): Set<string> {
  if (isBareContext(part)) return new Set(part.terms.map(({ iri }) => iri));
  const declared = part.quads.filter(declaresTerm);
  const named = (declared.length > 0 ? declared : part.quads).map(({ subject }) => subject);
  return new Set(named.filter((subject) => !isBlank(subject)));
}

function stemsOf(part: Part, subjects: ReadonlySet<string>): Set<string> {
  const namespace = preferredNamespaceOf(part.quads) ?? commonestNamespace(subjects);
  return new Set(
    [headerOf(part.quads), namespace].flatMap((iri) => (iri === undefined ? [] : [withoutDelimiter(iri)])),
  );
}

/** Whether most of the smaller set is in the larger. */
function overlap(a: ReadonlySet<string>, b: ReadonlySet<string>): boolean {
  const [smaller, larger] = a.size < b.size ? [a, b] : [b, a];
  return [...smaller].filter((iri) => larger.has(iri)).length * 2 > smaller.size;
}

/**
 * Sorts files into vocabularies. Files with the same header are one; a file without a header joins the vocabulary
 * whose namespace its terms are in, or whose terms it describes.
 */
export function groupParts(parts: readonly Part[]): Part[][] {
  const groups: Group[] = [];
  const rank = (part: Part): number => (headerOf(part.quads) !== undefined ? 0 : isBareContext(part) ? 1 : 2);
  for (const part of parts.toSorted((a, b) => rank(a) - rank(b))) {
    const header = headerOf(part.quads);
    const subjects = subjectsOf(part);
    const stems = stemsOf(part, subjects);
    const home =
      header !== undefined
        ? groups.find(
            ({ parts: [first] }) => withoutDelimiter(headerOf(first?.quads ?? []) ?? "") === withoutDelimiter(header),
          )
        : (groups.find((group) => [...stems].some((stem) => group.stems.has(stem))) ??
          groups.find((group) => overlap(group.subjects, subjects)));
    if (home === undefined) groups.push({ parts: [part], stems, subjects });
    else home.parts.push(part);
    for (const subject of subjects) home?.subjects.add(subject);
  }
  const position = ({ parts: [first] }: Group): number => parts.indexOf(first as Part);
  return groups.sort((a, b) => position(a) - position(b)).map((group) => group.parts);
}

/** Names a node by what is said of it, so that the same union or restriction in two files gets the same name. */
function fingerprinter(statements: Statements): (node: RdfValue) => string {
  return (root) => {
    const seen = new Map<string, number>();
    const words: unknown[] = [];
    const pending = [root];
    for (const node of pending) {
      if (typeof node !== "string" || !isBlank(node)) words.push(node);
      else if (seen.has(node)) words.push(seen.get(node));
      else {
        seen.set(node, seen.size);
        const quads = statements.about(node).toSorted((a, b) => a.predicate.localeCompare(b.predicate, "en"));
        words.push(quads.map(({ predicate }) => predicate));
        for (const { object } of quads) pending.push(object);
      }
    }
    return JSON.stringify(words);
  };
}

/** One source of several files, with each statement once. */
export function mergeParts(parts: readonly Part[]): Source {
  const [first] = parts as [Part];
  if (parts.length === 1) return { file: first.file, prefixes: first.prefixes, quads: first.quads };
  const all = new Statements(
    first,
    "",
    parts.flatMap(({ quads }) => quads),
  );
  const fingerprint = fingerprinter(all);
  const seen = new Set<string>();
  const quads = all.quads.filter(({ subject, predicate, object }) => {
    if (isBlank(subject)) return true;
    const key = `${subject} ${predicate} ${fingerprint(object)}`;
    return !seen.has(key) && seen.add(key);
  });
  const prefixes = Object.fromEntries(parts.toReversed().flatMap((part) => Object.entries(part.prefixes)));
  return { file: first.file, prefixes, quads };
}
