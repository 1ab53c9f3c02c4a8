import { createValue } from "./create.js";
import type { TypeDefinition } from "./definitions.js";
import { bareProperty, type Property, withAccessors } from "./property.js";
import { areDisjoint, typeInfoOf } from "./type-info.js";
import type { Brand, Resource } from "./value.js";

/** The descriptor of any type. */
export interface AnyType<T extends Resource = Resource> {
  /** The type's identity. */
  readonly iri: string;
  /** The name that it is exported under. */
  readonly name: string;
  /** The types that it extends directly. */
  readonly parents: readonly AnyType[];
  /** What the generator said about it. */
  readonly definition: TypeDefinition;
  /** Whether it comes with fedloom. */
  readonly bundled: boolean;
  /** On `valid(Type)` alone: the type without its constraints. */
  readonly plain?: AnyType;
  /** @internal On `valid(Type)` alone: the types that a registry must know to read its values. */
  readonly needs?: () => readonly AnyType[];
  /** Whether a value is of this type, or of a subtype. */
  readonly is: (value: unknown) => value is T;
  /** Whether `other` is an ancestor of this type. */
  extends(other: AnyType): boolean;
  /** Whether `other` is this type, or an ancestor of it. */
  isOrExtends(other: AnyType): boolean;
  /** Whether `other` is a descendant of this type. */
  isExtendedBy(other: AnyType): boolean;
  /** Whether no value can be of both types. */
  isDisjointWith(other: AnyType): boolean;
}

type ItemOf<Field> = Field extends readonly (infer Item)[] ? Item : Field;

/** A descriptor for each field of a type, inherited ones too. */
export type Properties<T extends Resource, Input> = {
  readonly [Key in Exclude<keyof T, keyof Resource> as [NonNullable<T[Key]>] extends [never] ? never : Key]: Property<
    T,
    ItemOf<NonNullable<T[Key]>>,
    NonNullable<T[Key]>,
    Key extends keyof Input ? Input[Key] : never
  >;
};

/** The descriptor that shares its name with a generated interface. */
export interface Type<T extends Resource, Input> extends AnyType<T> {
  /** Makes a value. A many-valued property takes one value or an array; a `Date` or `URL` becomes a string. */
  readonly create: (input?: Input) => T;
  /** Iterators and accessors, by field. */
  readonly properties: Properties<T, Input>;
}

/** A type as the codec needs it. A program that only parses and serializes then carries no code to create values. */
export function bareType(definition: TypeDefinition, bundled: boolean): AnyType {
  const { iri, name, equivalentTo = iri } = definition;
  const type: AnyType = {
    iri,
    name,
    definition,
    bundled,
    get parents() {
      return definition.parents?.() ?? [];
    },
    is: (value): value is Resource => (value as { $is?: Brand } | null | undefined)?.$is?.[equivalentTo] === true,
    extends: (other) => other.iri !== iri && type.isOrExtends(other),
    isOrExtends: (other) => typeInfoOf(type).brand[other.iri] === true,
    isExtendedBy: (other) => other.extends(type),
    isDisjointWith: (other) => areDisjoint(typeInfoOf(type), typeInfoOf(other)),
  };
  return type;
}

/** Adds `create` and `properties` to a type that lacks them, and gives the same object. */
export function withCreate<T extends Resource, Input>(type: AnyType): Type<T, Input> {
  if ("create" in type) return type as Type<T, Input>;
  let properties: object | undefined;
  const get = (): object => {
    properties ??= Object.fromEntries(
      [...typeInfoOf(type).fields].map(([key, { definition, bundled }]) => [
        key,
        withAccessors(bareProperty(definition, bundled, key)),
      ]),
    );
    return properties;
  };
  Object.defineProperty(type, "properties", { get, enumerable: true });
  return Object.assign(type, { create: (input?: Input) => createValue(type, input ?? {}) }) as Type<T, Input>;
}

/** Makes an extension's type descriptor. Generated code calls it. */
export function defineType<T extends Resource, Input>(definition: TypeDefinition): Type<T, Input> {
  return withCreate(bareType(definition, false));
}
