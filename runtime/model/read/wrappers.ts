import { literalKindOf } from "../definitions.js";
import type { Field } from "../field.js";
import { sameMeaning, XSD } from "../term.js";
import { isObject, isTaggedText, type Members, type TaggedText, toArray } from "../value.js";
import type { KeyRule } from "./key-rule.js";
import { checkEnumeration, MISFIT, type Read, readLiteral, type Scalar } from "./scalars.js";
import type { Scope } from "./scope.js";

// JSON-LD wraps values in objects that are no nodes: `@value`, `@list` and `@set`.

export function isWrapper(json: Members, scope: Scope): boolean {
  for (const name of scope.keywords.wrappers) if (json[name] !== undefined) return true;
  return false;
}

/** Whether there is a bare scalar among a member's values. Wrappers nested past all reason are taken to have one. */
function hasScalar(content: unknown, scope: Scope, depth = 0): boolean {
  if (typeof content !== "object") return true;
  const items = Array.isArray(content) ? content : (unwrap(content, "list", scope) ?? unwrap(content, "set", scope));
  return items?.some((item) => depth > 4 || hasScalar(item, scope, depth + 1)) ?? false;
}

/** The rule that suits a key's values. */
export function ruleForValues(rule: KeyRule, content: unknown, scope: Scope): KeyRule {
  return rule.verbatim && (rule.scoped !== undefined || hasScalar(content, scope)) ? rule.verbatim : rule;
}

/** Whether a string in the field will be written as an IRI, and not as a literal. */
export function writesIris({ record, field }: KeyRule): boolean {
  const coercion = (record ?? field?.term)?.coercion;
  return coercion === "@id" || coercion === "@vocab";
}

/** An object's members by what their keys mean. */
function byMeaning(json: Members, scope: Scope): Map<string | null, unknown> {
  return new Map(Object.entries(json).map(([key, value]) => [scope.termOf(key).iri, value]));
}

/** The items of a `@list` or `@set` that has nothing else in it. */
export function unwrap(value: unknown, keyword: "list" | "set", scope: Scope): readonly unknown[] | undefined {
  if (!isObject(value)) return undefined;
  const name = scope.keywords[keyword].find((each) => Object.hasOwn(value, each));
  return name !== undefined && Object.keys(value).length === 1 ? toArray(value[name]) : undefined;
}

/** The language and the text of a value object that has just those. */
export function readTranslation(value: unknown, scope: Scope): [language: string, text: string] | undefined {
  if (!isObject(value) || !isWrapper(value, scope)) return undefined;
  const members = byMeaning(value, scope);
  const [language, text] = [members.get("@language"), members.get("@value")];
  return members.size === 2 && typeof language === "string" && typeof text === "string" ? [language, text] : undefined;
}

/** The text in a value object that has a language or a direction, and nothing else. */
export function readTaggedText(json: Members, scope: Scope): TaggedText | undefined {
  const members = [...byMeaning(json, scope)];
  const isPart = ([keyword, text]: [string | null, unknown]): boolean =>
    typeof text === "string" && /^@(?:value|language|direction)$/.test(keyword ?? "");
  const text = Object.fromEntries([["$is", {}], ...members]);
  return members.length > 1 && members.every(isPart) && isTaggedText(text) ? text : undefined;
}

/** A language map that stands where one string should. `id` is Indonesian and `to` is Tongan, unless an IRI follows. */
export function looksLikeLanguageMap(value: unknown): value is Members {
  const entries = isObject(value) ? Object.entries(value) : [];
  const isReference = (key: string, text: string): boolean =>
    /^(?:id|b?to|b?cc|tag|url)$/.test(key) && /^\w+:\S+$/.test(text);
  const isTranslation = ([key, text]: [string, unknown]): boolean =>
    typeof text === "string" && /^[a-z]{2,3}(?:[-_][\w-]+)?$/i.test(key) && !isReference(key, text);
  return entries.length > 0 && entries.every(isTranslation);
}

function fitsDatatype(iri: string | null, { term, takes }: Field): boolean {
  if (iri === term.coercion) return true;
  const kind = iri?.startsWith(XSD) ? literalKindOf(iri.slice(XSD.length)) : undefined;
  if (kind === "string") return iri === `${XSD}string` && takes.string;
  return kind !== undefined && kind !== "iri" && (takes[kind] || (kind === "integer" && takes.number)) && !takes.string;
}

/** The scalar in a value object, unless the field could not say its language or datatype. */
export function readValueObject(json: Members, rule: KeyRule, scope: Scope): Read<Scalar> {
  const field = rule.field as Field;
  const written = rule.record ?? field.term;
  const isWrittenAsUsual = !writesIris(rule) && sameMeaning({ ...written, iri: field.term.iri }, field.term);
  if (!isWrittenAsUsual && !rule.isExact) return MISFIT;
  const members = byMeaning(json, scope);
  const [value, type] = [members.get("@value"), members.get("@type")];
  if (value === null) return undefined;
  if (value === undefined || typeof value === "object" || members.size !== (type === undefined ? 1 : 2)) return MISFIT;
  if (type !== undefined && (typeof type !== "string" || !fitsDatatype(scope.termOf(type).iri, field))) return MISFIT;
  const read = readLiteral(value as Scalar, field);
  const takesLanguage = typeof read === "string" && field.term.coercion === undefined;
  return takesLanguage && scope.context.language !== undefined ? MISFIT : checkEnumeration(read, field, scope);
}
