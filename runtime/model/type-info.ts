import { brief } from "./brief.js";
import { termOfType } from "./definitions.js";
import type { Field } from "./field.js";
import type { Term } from "./term.js";
import type { AnyType } from "./type.js";
import type { Brand } from "./value.js";

/** What all values of a type, or of several types at once, have in common. */
export interface TypeInfo {
  /** The types and all their ancestors, nearest first. */
  readonly lineage: readonly AnyType[];
  readonly brand: Brand;
  readonly fields: ReadonlyMap<string, Field>;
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
  const names = types.filter((type) => !type.bundled).map(({ definition }) => termOfType(definition));
  const terms = [
    ...names.map((term) => [term.name, term]),
    ...[...fields.values()].filter((field) => !field.bundled).map(({ key, term }) => [key, term]),
  ];
  const brand: Brand = Object.freeze(brief(Object.fromEntries(lineage.map(({ iri }) => [iri, true] as const))));
  brands.add(brand);
  return {
    lineage,
    brand,
    fields,
    terms: terms.length > 0 ? Object.freeze(brief(Object.fromEntries(terms))) : undefined,
  };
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
