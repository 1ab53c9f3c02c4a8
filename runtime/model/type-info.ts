import { brief } from "./brief.js";
import { termOfType } from "./definitions.js";
import type { Field } from "./field.js";
import { joinDocuments, type KeptScope, keptScope, NO_DOCUMENTS } from "./kept-scope.js";
import { AS, AS_CONTEXT, type Term } from "./term.js";
import type { AnyType } from "./type.js";
import { type Brand, isObject, toArray } from "./value.js";

/** What all values of a type, or of several types at once, have in common. */
export interface TypeInfo {
  /** The types and all their ancestors, nearest first. */
  readonly lineage: readonly AnyType[];
  readonly brand: Brand;
  /** By the key in a value. */
  readonly fields: ReadonlyMap<string, Field>;
  /** By the name on the wire. Where an extension's field and a bundled one have one name, the extension's keeps it. */
  readonly fieldsByName: ReadonlyMap<string, Field>;
  /** Whether it descends from `Object` or `Link`. */
  readonly isActivityStreams: boolean;
  /** The contexts that a new value is written under, if its vocabulary is published with any. */
  readonly kept: KeptScope | undefined;
  /** The terms from extensions, unused ones too, since a spread may add any field. */
  readonly terms: Readonly<Record<string, Term>> | undefined;
}

const infos: WeakMap<AnyType, TypeInfo> = /*@__PURE__*/ new WeakMap();
const brands: WeakSet<Brand> = /*@__PURE__*/ new WeakSet();

export function isBrand(candidate: unknown): boolean {
  return brands.has(candidate as Brand);
}

export function typeInfoOf(type: AnyType): TypeInfo {
  const info = infos.get(type) ?? combinedTypeInfo([type]);
  infos.set(type, info);
  return info;
}

export function combinedTypeInfo(types: readonly AnyType[]): TypeInfo {
  const lineage = [...new Set([...types, ...types.flatMap(({ parents }) => parents.flatMap(lineageOf))])];
  const withheld = new Set(lineage.flatMap(({ definition }) => definition.without ?? []));
  const fields = new Map<string, Field>();
  for (const type of lineage) {
    for (const field of type.definition.properties?.().flatMap((property) => property.fields) ?? []) {
      if (!fields.has(field.key) && !withheld.has(field.definition.name)) fields.set(field.key, field);
    }
  }
  const fieldsByName = settleNames(fields);
  const names = types.filter((type) => !type.bundled).map(({ definition }) => termOfType(definition));
  const terms = [
    ...names.map((term) => [term.name, term]),
    ...[...fields.values()].filter((field) => !field.bundled).map(({ key, term }) => [key, term]),
  ];
  const brand: Brand = Object.freeze(brief(Object.fromEntries(lineage.map(({ iri }) => [iri, true] as const))));
  brands.add(brand);
  const isActivityStreams = `${AS}Object` in brand || `${AS}Link` in brand;
  return {
    lineage,
    brand,
    fields,
    fieldsByName,
    isActivityStreams,
    kept: publishedScope(lineage, isActivityStreams),
    terms: terms.length > 0 ? Object.freeze(brief(Object.fromEntries(terms))) : undefined,
  };
}

/** Indexes fields by their names on the wire. A bundled one that loses its name is written under its IRI instead. */
function settleNames(fields: Map<string, Field>): Map<string, Field> {
  const byName = new Map<string, Field>();
  for (const field of [...fields.values()].sort((a, b) => Number(a.bundled) - Number(b.bundled))) {
    const { key, term, bundled, definition } = field;
    if (!byName.has(term.name)) byName.set(term.name, field);
    else if (bundled) fields.set(key, { ...field, bundled: false, term: { ...term, name: definition.iri } });
  }
  return byName;
}

/** Activity Streams for its descendants, and then each published context that defines one of these types. */
function publishedScope(lineage: readonly AnyType[], isActivityStreams: boolean): KeptScope | undefined {
  const documents = lineage.reduceRight((all, type) => joinDocuments(all, type.definition.contexts), NO_DOCUMENTS);
  if (documents === NO_DOCUMENTS) return undefined;
  const names = lineage.filter((type) => !type.bundled).map(({ definition }) => termOfType(definition).name);
  const definesOne = (context: unknown): boolean => isObject(context) && names.some((name) => name in context);
  const urls = Object.keys(documents).filter((url) => toArray(documents[url]).some(definesOne));
  return keptScope(isActivityStreams ? [AS_CONTEXT, ...urls] : urls, documents);
}

function lineageOf(type: AnyType): readonly AnyType[] {
  return typeInfoOf(type).lineage;
}

/** Disjointness is symmetric and inherited. */
export function areDisjoint(a: TypeInfo, b: TypeInfo): boolean {
  const excludes = (one: TypeInfo, other: TypeInfo): boolean =>
    one.lineage.some(({ definition }) => definition.disjointWith?.some((iri) => other.brand[iri] === true));
  return excludes(a, b) || excludes(b, a);
}
