import type { KeptScope } from "./kept-scope.js";
import type { Term } from "./term.js";
import type { AnyType } from "./type.js";

/** Any JSON value. */
export type Json = null | boolean | number | string | readonly Json[] | JsonObject;

/** A JSON object, as `serialize` writes and `parse` reads. */
export type JsonObject = { readonly [key: string]: Json };

/** Text by language tag, as in `contentMap`. */
export type LanguageMap = { readonly [language: string]: string };

/** What `create` takes for a many-valued property. */
export type OneOrMany<T> = T | readonly T[];

/** A spread of a value with some fields replaced. They may be fields of a subtype, which `T` does not list. */
export type Edited<T> = T & { readonly [field: string]: unknown };

/** The IRIs of a value's known types and of all their ancestors. */
export type Brand = { readonly [iri: string]: true };

/** Values that a property's field cannot hold, kept so that `serialize` writes them back. */
export interface Unread {
  /** Each value with its position among the property's values. */
  readonly values: readonly (readonly [position: number, value: Json])[];
  /** What was read into the field; `true` for an array with items. Once it holds something else, the rest is outdated. */
  readonly beside?: string | number | boolean;
}

/** The base of every parsed or created value. The `$` members are bookkeeping: copy them along, never set them. */
export interface Resource {
  /** What `is` looks at. */
  readonly $is: object;
  /** The value's IRI. */
  readonly id?: string;
  /** The type's name, or names. To test for a type use `is`, since two vocabularies may share a name. */
  readonly type?: string | readonly string[];
  /** The default language of the value's text, from `@language`. */
  readonly $language?: string;
  /** The meaning of each name in this value that the bundled vocabularies lack or define differently. */
  readonly $terms?: { readonly [key: string]: Term };
  /** The contexts that the value is written under, unless Activity Streams and declarations of its terms will do. */
  readonly $scope?: KeptScope;
  /** Context URLs that could not be loaded, and that may define the value's undeclared names. */
  readonly $contexts?: readonly string[];
  /** Values that fit no range, by field. */
  readonly $unread?: { readonly [field: string]: Unread };
}

/** Text with its language or direction, as `create` takes it for a property that allows any value. */
export interface TaggedTextInput {
  /** The text. */
  readonly "@value": string;
  /** Its BCP 47 language tag. */
  readonly "@language"?: string;
  /** The direction that it is written in: `ltr` or `rtl`. */
  readonly "@direction"?: string;
}

/** Text with its language or direction, in a field that allows any value. It is of no type. */
export interface TaggedText extends Resource, TaggedTextInput {}

/** What every `create` takes. */
export interface ResourceInput {
  /** The value's IRI. */
  readonly id?: string | URL | undefined;
  /** Further types: descriptors, or the IRIs or names of types that have none. A spread value's own are replaced. */
  readonly type?: OneOrMany<AnyType | string> | undefined;
}

/** A value as the codec builds and walks it. */
export type Members = Record<string, unknown>;

/** The audience of everybody. `parse` reads `Public` and `as:Public` as this. */
export const PUBLIC = "https://www.w3.org/ns/activitystreams#Public";

export function isPublic(iri: string): boolean {
  return iri === "Public" || iri === "as:Public" || iri === PUBLIC;
}

/** Whether a member is the codec's own, and no statement about the value. */
export function isBookkeeping(key: string): boolean {
  return key === "$is" || (key[0] === "$" && /^\$(?:terms|language|scope|contexts|unread)$/.test(key));
}

export function isTaggedText(item: unknown): item is TaggedText {
  return isObject(item) && typeof item["@value"] === "string";
}

export function isObject(value: unknown): value is Members {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** What a program may put where JSON has a string. */
export function isDateOrUrl(value: object): value is Date | URL {
  return value instanceof Date || value instanceof URL;
}

export function toArray<T>(value: OneOrMany<T> | null | undefined): readonly T[] {
  if (value === undefined || value === null) return [];
  return Array.isArray(value) ? value : [value as T];
}

/** A member by a key from remote text, for which `constructor` and `__proto__` are only keys. */
export function own<T>(record: { readonly [key: string]: T } | undefined, key: string): T | undefined {
  return record !== undefined && Object.hasOwn(record, key) ? record[key] : undefined;
}

/** Assigns a member by a key from remote text. */
export function put<T>(record: Record<string, T>, key: string, value: NoInfer<T>): void {
  if (key !== "__proto__") record[key] = value;
  else Object.defineProperty(record, key, { value, enumerable: true, writable: true, configurable: true });
}

/** What tells that a field still holds what was read into it. */
export function identityOf(content: unknown): Unread["beside"] {
  if (Array.isArray(content)) return content.length > 0 || undefined;
  return typeof content === "object" ? String((content as Members | null)?.id) : (content as Unread["beside"]);
}
