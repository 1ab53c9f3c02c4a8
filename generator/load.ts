import type { Vocabulary } from "../runtime/model/definitions.js";
import { type AnyProperty, defineProperty } from "../runtime/model/property.js";
import { type AnyType, defineType } from "../runtime/model/type.js";
import { rangeTypesOf } from "./constraints/emit.js";
import { constraintsLoader } from "./constraints/load.js";
import type { Diagnostic } from "./diagnostic.js";
import { extensionPropertyOf, impliedClassOf, typeDefinitionOf } from "./emit/definitions.js";
import { formerTermsOf } from "./emit/former-names.js";
import { link } from "./link.js";
import { declaredBy } from "./ontology/hierarchy.js";
import type { Ontology, OntologyClass, OntologyProperty, Term } from "./ontology/model.js";
import type { DefinitionInput } from "./read/index.js";

export interface LoadResult {
  /** Absent if there were errors. */
  readonly vocabulary: Vocabulary | undefined;
  readonly diagnostics: readonly Diagnostic[];
}

/** The `vocabulary` that generating some definitions would export, with no code emitted. */
export async function loadVocabulary(
  inputs: readonly DefinitionInput[],
  bundled: readonly Vocabulary[],
): Promise<LoadResult> {
  const { ontology, diagnostics } = await link(inputs);
  return { vocabulary: ontology && vocabularyOf(ontology, bundled), diagnostics };
}

export function vocabularyOf(ontology: Ontology, bundled: readonly Vocabulary[]): Vocabulary {
  const given = new Map(
    bundled.flatMap(({ types, properties }) => [...types, ...properties]).map((each) => [each.name, each]),
  );
  const made = new Map<Term, AnyType | AnyProperty>();
  const typeOf = (type: OntologyClass): AnyType => (made.get(type) ?? given.get(type.name)) as AnyType;
  const propertyOf = (property: OntologyProperty): AnyProperty =>
    (made.get(property) ?? given.get(property.name)) as AnyProperty;
  const constraintsOf = constraintsLoader(typeOf, propertyOf);
  const published = ontology.contexts && { contexts: ontology.contexts };

  for (const type of ontology.classes) {
    const parents = (): AnyType[] => type.parents.map(typeOf);
    const properties = (): AnyProperty[] => declaredBy(type).map(propertyOf);
    const { fallback } = type;
    const references = { ...published, parents, properties, ...(fallback && { fallback: () => typeOf(fallback) }) };
    made.set(type, defineType({ ...typeDefinitionOf(type), ...references, ...constraintsOf(type) }));
  }
  for (const property of ontology.properties) {
    const implied = impliedClassOf(property);
    const rangeTypes = rangeTypesOf(property);
    const references = {
      ...published,
      ...(implied && { implied: () => typeOf(implied) }),
      ...(rangeTypes && { rangeTypes: () => rangeTypes.map(typeOf) }),
    };
    made.set(property, defineProperty({ ...extensionPropertyOf(property), ...references, ...constraintsOf(property) }));
  }
  const { name, iri, namespace, prefix, classes, properties } = ontology;
  return {
    ...published,
    name,
    iri,
    namespace,
    prefix,
    types: classes.map(typeOf),
    properties: properties.map(propertyOf),
    formerTerms: formerTermsOf(ontology),
  };
}
