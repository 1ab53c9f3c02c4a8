import { bundledContext } from "./contexts/bundled.js";
import { termOfType, type Vocabulary } from "./definitions.js";
import type { Field } from "./field.js";
import { declarationsOf, type Term } from "./term.js";
import type { AnyType } from "./type.js";
import type { Json } from "./value.js";

/** How an IRI in `type` is read: as this type, and under this name. */
export interface KnownType {
  readonly type: AnyType;
  readonly term: Term;
}

function withoutSuffix(url: string): string {
  return url.replace(/(?:\/context)?\.json(?:ld)?$|[#/]$/, "");
}

/** A registry's look-up tables. By IRI the latest entry wins; by name the first, so bundled names keep their meaning. */
export class Dictionary {
  readonly types: Map<string, KnownType> = new Map();
  readonly fields: Map<string, Field[]> = new Map();
  readonly fieldsByKey: Map<string, Field> = new Map();
  /** What each name on the wire is taken for when no context declares it. */
  readonly terms: Map<string, Term> = new Map();
  readonly vocabularies: Vocabulary[] = [];
  readonly contexts: Map<string, Json> = new Map();

  addVocabulary(vocabulary: Vocabulary): void {
    if (this.vocabularies.includes(vocabulary)) return;
    this.vocabularies.push(vocabulary);
    for (const imported of vocabulary.imports ?? []) this.addVocabulary(imported);
    for (const type of vocabulary.types) this.#addTypeAlone(type);
    for (const { fields } of vocabulary.properties) this.#addFields(fields);
  }

  /** Adds a type with the ancestors and properties that it needs. */
  addType(type: AnyType): void {
    for (const parent of type.parents) if (!this.types.has(parent.iri)) this.addType(parent);
    this.#addTypeAlone(type);
    for (const { fields } of type.definition.properties?.() ?? []) this.#addFields(fields);
  }

  /** The value of `@context` in the document at a URL. A vocabulary's own address stands for its terms. */
  context(url: string): Json | undefined {
    const known = this.contexts.get(url) ?? bundledContext(url);
    if (known !== undefined) return known;
    const address = withoutSuffix(url);
    const vocabulary = this.vocabularies.findLast(({ iri, namespace }) =>
      [iri, namespace].some((own) => withoutSuffix(own) === address),
    );
    if (vocabulary === undefined) return undefined;
    const terms = [
      { name: vocabulary.prefix, iri: vocabulary.namespace },
      ...vocabulary.types.map(({ definition }) => termOfType(definition)),
      ...vocabulary.properties.flatMap(({ fields }) => fields.map(({ term }) => term)),
    ];
    return Object.fromEntries(terms.flatMap(declarationsOf));
  }

  #addTypeAlone(type: AnyType): void {
    const known: KnownType = { type, term: termOfType(type.definition) };
    this.types.set(type.iri, known);
    for (const alias of type.definition.aliases ?? []) {
      if (this.types.get(alias)?.term.iri !== alias) this.types.set(alias, known);
    }
    this.#addTerm(known.term);
  }

  #addFields(fields: readonly Field[]): void {
    for (const field of fields) {
      const { iri, aliases = [] } = field.definition;
      for (const each of [iri, ...aliases]) this.fields.set(each, [...(this.fields.get(each) ?? []), field]);
      if (!this.fieldsByKey.has(field.key)) this.fieldsByKey.set(field.key, field);
      this.#addTerm(field.term);
    }
  }

  #addTerm(term: Term): void {
    if (!this.terms.has(term.name)) this.terms.set(term.name, term);
  }
}
