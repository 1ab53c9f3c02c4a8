import type { Vocabulary } from "../model/definitions.js";
import { codecOf, type Registry } from "../model/registry.js";
import { INSIDE, type Term } from "../model/term.js";
import { isBookkeeping, type Json, type Members, own, type Resource, toArray } from "../model/value.js";

/** One value in an outline. */
export type OutlineValue = { readonly node: OutlineNode } | { readonly json: Json; readonly unread?: true };

export interface OutlineNode {
  readonly id: string | undefined;
  readonly types: readonly { readonly name: string; readonly iri: string | null; readonly known: boolean }[];
  /** The type that its place implies, where it names no known one. */
  readonly implied: string | undefined;
  readonly properties: readonly {
    readonly name: string;
    readonly iri: string | null;
    readonly known: boolean;
    readonly values: readonly OutlineValue[];
  }[];
}

/** What a document says, and in which vocabularies. */
export interface Outline {
  readonly root: OutlineNode;
  readonly vocabularies: readonly string[];
  readonly unknownTerms: readonly { readonly name: string; readonly iri: string | null }[];
  readonly unknownContexts: readonly string[];
}

function vocabulariesByIri(vocabularies: readonly Vocabulary[]): Map<string | null, string> {
  return new Map(
    vocabularies.flatMap(({ name, types, properties }) =>
      [...types, ...properties].flatMap(({ iri, definition }) =>
        [iri, ...(definition.aliases ?? [])].map((each) => [each, name] as const),
      ),
    ),
  );
}

export function outline(root: Resource, registry: Registry): Outline {
  const { dictionary } = codecOf(registry);
  const homes = vocabulariesByIri(dictionary.vocabularies);
  const vocabularies = new Set<string>();
  const unknownTerms = new Map<string, Pick<Term, "name" | "iri">>();
  const unknownContexts = new Set<string>();

  const note = ({ name, iri }: Term): { name: string; iri: string | null; known: boolean } => {
    const home = homes.get(iri);
    if (home !== undefined) vocabularies.add(home);
    else if (!iri?.startsWith("@")) unknownTerms.set(`${name} ${iri}`, { name, iri });
    return { name, iri, known: home !== undefined || iri?.startsWith("@") === true };
  };

  const visit = (value: Resource): OutlineNode => {
    const { $is, $terms = {}, $unread, $contexts, id, type } = value;
    const members = value as object as Members;
    for (const url of $contexts ?? []) unknownContexts.add(url);
    for (const [key, term] of Object.entries($terms)) if (key.startsWith(INSIDE)) note(term);
    const types = toArray(type).map((name) => note(own($terms, name) ?? (dictionary.terms.get(name) as Term)));
    const keys = Object.keys(members).filter((key) => !isBookkeeping(key) && key !== "id" && key !== "type");
    const properties = [...new Set([...keys, ...Object.keys($unread ?? {})])].map((key) => {
      const term = own($terms, key) ?? dictionary.fieldsByKey.get(key)?.term ?? { name: key, iri: `@${key}` };
      const holdsNodes = term.field !== undefined && term.container !== "@language" && term.coercion !== "@json";
      const content = key === "id" || key === "type" ? [] : toArray(own(members, key));
      const read = content.map(
        (item): OutlineValue =>
          holdsNodes && typeof item === "object" ? { node: visit(item as Resource) } : { json: item as Json },
      );
      const unread = own($unread, key)?.values.map(([, json]): OutlineValue => ({ json, unread: true })) ?? [];
      return { ...note(term), values: [...read, ...unread] };
    });
    const implied = types.some(({ known }) => known) ? undefined : dictionary.types.get(Object.keys($is)[0] ?? "");
    return { id, types, implied: implied?.type.name, properties };
  };

  return {
    root: visit(root),
    vocabularies: [...vocabularies],
    unknownTerms: [...unknownTerms.values()],
    unknownContexts: [...unknownContexts],
  };
}
