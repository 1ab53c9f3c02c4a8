import { pickText } from "./locale.js";
import { type LanguageMap, type Members, type OneOrMany, type Resource, type TaggedText, toArray } from "./value.js";

/** What a property may hold in place of an object: its IRI, the object, or a link to it. */
export type Reference = string | Resource;

/** The IRI that an item stands for: the string itself, a link's `href`, or an object's `id`. Of several, the first's. */
export function idOf(item: OneOrMany<Reference> | undefined): string | undefined {
  const reference = first(item);
  if (typeof reference !== "object" || reference === null) return reference ?? undefined;
  const { $is, href, id } = reference as Resource & { href?: unknown };
  const isLink = $is !== undefined && "https://www.w3.org/ns/activitystreams#Link" in $is;
  return isLink && typeof href === "string" ? href : id;
}

/** The IRIs of the items that have one. */
export function idsOf(items: OneOrMany<Reference> | undefined): string[] {
  return toArray(items).flatMap((item) => idOf(item) ?? []);
}

/** The first value of a field, whether it holds one or many. */
export function first<Item>(items: OneOrMany<Item> | undefined): Item | undefined {
  return toArray(items)[0];
}

/** Whether a field's items may be tagged text. */
type TakesTaggedText<Field> = [Extract<Field extends readonly (infer Item)[] ? Item : Field, TaggedText>] extends [
  never,
]
  ? false
  : true;

/** The natural-language fields of a type: those with a map beside them, and those that take tagged text. */
export type TextKey<T> = {
  [Key in keyof T & string]: `${Key}Map` extends keyof T ? Key : TakesTaggedText<T[Key]> extends true ? Key : never;
}[keyof T & string];

/** The text of `content`, `name` or the like that best suits a locale, or the first of several that can be suited. */
export function textOf<T extends Resource>(
  value: T,
  key: TextKey<T>,
  locale?: string | readonly string[],
): string | undefined {
  const { [key]: plain, [`${key}Map`]: map } = value as object as Members;
  return pickText(plain, value.$language, map as LanguageMap | undefined, locale);
}
