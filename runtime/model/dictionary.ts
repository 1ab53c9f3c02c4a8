import { bundledContext } from "./contexts/bundled.js";
import { aliasesOf, termOfType, type Vocabulary } from "./definitions.js";
import type { Field } from "./field.js";
import { type ContextDocuments, joinDocuments, NO_DOCUMENTS } from "./kept-scope.js";
import { declarationsOf, type Term } from "./term.js";
import type { AnyType } from "./type.js";
import { type Json, own } from "./value.js";

/** How an IRI in `type` is read: as this type, and under this name. */
export interface KnownType {
  readonly type: AnyType;
  readonly term: Term;
}

function withoutSuffix(url: string): string {
  return url.replace(/(?:\/context)?\.json(?:ld)?$|[#/]$/, "");
}

/** A registry's look-up tables. By IRI the latest entry wins. By name the first extension does, then the bundled term. */
export class Dictionary {
  readonly types: Map<string, KnownType> = new Map();
  readonly fields: Map<string, Field[]> = new Map();
  readonly fieldsByKey: Map<string, Field> = new Map();
  /** By the name on the wire. */
  readonly fieldsByName: Map<string, Field> = new Map();
  /** What each name on the wire is taken for when no context declares it. */
  readonly terms: Map<string, Term> = new Map();
  readonly vocabularies: Vocabulary[] = [];
  /** The contexts that the application or a vocabulary supplied. */
  documents: ContextDocuments;
  /** The names in `terms` that an extension has taken. */
  readonly #claimed: Set<string> = new Set();

  constructor(documents: ContextDocuments = NO_DOCUMENTS) {
    this.documents = documents;
  }

  addDocuments(documents: ContextDocuments | undefined): void {
    this.documents = joinDocuments(this.documents, documents);
  }

  addVocabulary(vocabulary: Vocabulary): void {
    if (this.vocabularies.includes(vocabulary)) return;
    this.vocabularies.push(vocabulary);
    for (const imported of vocabulary.imports ?? []) this.addVocabulary(imported);
    this.addDocuments(vocabulary.contexts);
    for (const type of vocabulary.types) this.#addTypeAlone(type);
    for (const { fields } of vocabulary.properties) this.#addFields(fields);
    for (const term of vocabulary.formerTerms ?? []) this.#addTerm(term, true);
  }

  /** Adds a type with the ancestors and properties that it needs. */
  addType(type: AnyType): void {
    for (const parent of type.parents) if (!this.types.has(parent.iri)) this.addType(parent);
    this.addDocuments(type.definition.contexts);
    this.#addTypeAlone(type);
    for (const { fields } of type.definition.properties?.() ?? []) this.#addFields(fields);
  }

  /** The value of `@context` in the document at a URL. A vocabulary's own address stands for its terms. */
  context(url: string): Json | undefined {
    const known = own(this.documents, url) ?? bundledContext(url);
    if (known !== undefined) return known;
    const address = withoutSuffix(url);
    const vocabulary = this.vocabularies.findLast(({ iri, namespace }) =>
      [iri, namespace].some((home) => withoutSuffix(home) === address),
    );
    if (vocabulary === undefined) return undefined;
    const terms = [
      { name: vocabulary.prefix, iri: vocabulary.namespace },
      ...vocabulary.types.map(({ definition }) => termOfType(definition)),
      ...vocabulary.properties.flatMap(({ fields }) => fields.map(({ term }) => term)),
      ...(vocabulary.formerTerms ?? []),
    ];
    return Object.fromEntries(terms.flatMap(declarationsOf));
  }

  #addTypeAlone(type: AnyType): void {
    const known: KnownType = { type, term: termOfType(type.definition) };
    this.types.set(type.iri, known);
    for (const alias of aliasesOf(type.definition)) {
      if (this.types.get(alias)?.term.iri !== alias) this.types.set(alias, known);
    }
    this.#addTerm(known.term, type.bundled);
  }

  #addFields(fields: readonly Field[]): void {
    for (const field of fields) {
      const { definition } = field;
      for (const each of [definition.iri, ...aliasesOf(definition)])
        this.fields.set(each, [...(this.fields.get(each) ?? []), field]);
      if (!this.fieldsByKey.has(field.key)) this.fieldsByKey.set(field.key, field);
      if (this.#addTerm(field.term, field.bundled)) this.fieldsByName.set(field.term.name, field);
    }
  }

  /** Whether the term took its name. One that `givesWay` takes only a name that is free. */
  #addTerm(term: Term, givesWay: boolean): boolean {
    if ((givesWay ? this.terms : this.#claimed).has(term.name)) return false;
    if (!givesWay) this.#claimed.add(term.name);
    this.terms.set(term.name, term);
    return true;
  }
}
