import type { OneOrMany, Resource } from "../value.js";

/**
 * What a type's constraints tell the compiler, by field. Generated code makes it part of `$is`, so that it is inherited
 * as the brand is. No value has the member.
 */
export interface Constrained<Fields> {
  /** For each field, any of `required: true`, `single: true`, `text: true`, and the narrower type of an `item`. */
  readonly $constraints?: Fields;
}

type FactsOf<T extends Resource> = "$constraints" extends keyof T["$is"]
  ? NonNullable<T["$is"]["$constraints" & keyof T["$is"]]>
  : unknown;

type KeysWith<Facts, Fact> = { [Key in keyof Facts]: Facts[Key] extends Fact ? Key : never }[keyof Facts];
type RequiredKey<T extends Resource> = KeysWith<FactsOf<T>, { required: true }>;

type ItemOf<Field> = Field extends readonly (infer Item)[] ? Item : Field;
type Narrowed<Item, Facts> = Facts extends { item: infer Narrower } ? Narrower : Item;

type ListOf<Item, Facts> = Facts extends { required: true }
  ? Facts extends { single: true }
    ? readonly [Item]
    : readonly [Item, ...Item[]]
  : readonly Item[];

type ValidField<Field, Facts> = [Field] extends [never]
  ? never
  : [Field] extends [readonly (infer Item)[]]
    ? ListOf<Narrowed<Item, Facts>, Facts>
    : Narrowed<Field, Facts>;

type Absent<Facts> = Facts extends { required: true } ? never : undefined;

/** A type with some of its optional keys required. */
type Requiring<T, Keys> = T & { readonly [Key in Keys & keyof T]: unknown };

type ValidFields<T extends Resource, Facts> = {
  readonly [Key in keyof Requiring<T, RequiredKey<T>>]: Key extends keyof Facts & keyof T
    ? ValidField<NonNullable<T[Key]>, Facts[Key]> | Absent<Facts[Key]>
    : T[Key & keyof T];
};

/** Tells the compiler that a value which fails `valid(T).is` may still be a `T`. No value has the member. */
interface Checked {
  /** Never present. */
  readonly $is: { readonly $valid?: true };
}

/** A value that meets the constraints of its type: its required fields are there, and its narrowed ones are narrow. */
export type Valid<T extends Resource> = T extends unknown ? ValidFields<T, FactsOf<T>> & Checked : never;

/** What `create` converts, such as a `URL` or a `Date`, stays allowed where a field is narrowed. */
type Convertible<Item> = Exclude<Item, Resource | string | number | boolean>;

type InputItem<Item, Facts> = Facts extends { item: infer Narrower } ? Narrower | Convertible<Item> : Item;

type InputField<Field, Input, Facts> = [Field] extends [readonly unknown[]]
  ? OneOrMany<InputItem<ItemOf<Input>, Facts>>
  : InputItem<Input, Facts>;

/** A required text may be given plain, or by language, or both. */
type RequiredTexts<Input, Keys> = {
  [Key in Keys & string]: (
    input: { readonly [Plain in Key]: string } | { readonly [Map in `${Key}Map` & keyof Input]: object },
  ) => void;
}[Keys & string] extends (input: infer All) => void
  ? All
  : never;

/** What `valid(T).create` takes. */
export type ValidInput<T extends Resource, Input, Facts = FactsOf<T>> = {
  readonly [Key in keyof Requiring<Input, RequiredKey<T>>]: Key extends keyof Facts & keyof T & keyof Input
    ? InputField<NonNullable<T[Key]>, NonNullable<Input[Key]>, Facts[Key]> | Absent<Facts[Key]>
    : Input[Key & keyof Input];
} & RequiredTexts<Input, KeysWith<Facts, { text: true }>>;
