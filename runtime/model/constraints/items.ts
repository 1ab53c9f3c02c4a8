import type { Field } from "../field.js";
import { isIri, readField } from "../property.js";
import {
  identityOf,
  isObject,
  isTaggedText,
  type Json,
  type LanguageMap,
  type Members,
  own,
  type Resource,
} from "../value.js";
import type { Constant, NodeKind } from "./constraint.js";
import type { Check, Inspection, Step } from "./inspection.js";

// A property's values as constraints see them.

const NONE: readonly never[] = [];

/** Whether a value is an object that has properties. Text with a language is held as an object too, but is a literal. */
export function isNode(item: unknown): item is Members {
  return isObject(item) && !isTaggedText(item);
}

export function isReference(item: unknown, field: Field | undefined): item is string {
  return typeof item === "string" && field !== undefined && isIri(item, field);
}

export function kindOf(item: unknown, field: Field | undefined): NodeKind {
  const id = isNode(item) ? (item.id as string | undefined) : isReference(item, field) ? item : null;
  if (id === null) return "literal";
  return id === undefined || id.startsWith("_:") ? "blank" : "iri";
}

/** What a value is compared by: a literal or an IRI by itself, and an object by its id. */
export function constantOf(item: unknown): Constant | undefined {
  return (isObject(item) ? (item["@value"] ?? item.id) : item) as Constant | undefined;
}

/** The values that `parse` kept aside because a field cannot hold them, unless the field was replaced since. */
function keptAsideIn(holder: Resource, field: Field): readonly Json[] {
  const unread = own(holder.$unread, field.key);
  if (unread === undefined || unread.beside !== identityOf(readField(holder, field))) return NONE;
  return unread.values.map(([, value]) => value);
}

function isText(value: unknown): boolean {
  return typeof value === "string" || isTaggedText(value);
}

/** The values that are wrong for a field. A second text is not, though the field holds only one. */
export function unreadIn(holder: Resource, field: Field): readonly Json[] {
  const values = keptAsideIn(holder, field);
  return field.definition.text ? values.filter((value) => !isText(value)) : values;
}

/** The texts beside the one that a natural-language field holds. */
export function furtherTextsIn(holder: Resource, field: Field): readonly Json[] {
  return holder.$unread === undefined ? NONE : keptAsideIn(holder, field).filter(isText);
}

/** A text's translations. One that only repeats the plain text is left out, since many servers send both. */
export function translationsIn(holder: Resource, [plain, map]: readonly Field[]): readonly [string, string][] {
  const translations = map && (readField(holder, map) as LanguageMap | undefined);
  if (!translations) return NONE;
  const text = readField(holder, plain);
  return Object.entries(translations).filter(([, translation]) => translation !== text);
}

function checkAt(step: Step, check: Check, item: unknown, inspection: Inspection, field: Field): boolean {
  inspection.enter(step);
  const passed = check(item, inspection, field);
  inspection.leave();
  return passed;
}

/** Makes a check of each value that an object has for a property, from the check of one. */
export function eachValueOf(fields: readonly Field[], check: Check): Check {
  const [field, map] = fields as [Field, Field?];
  const checkContent: Check = (content, inspection) => {
    if (!field.many || !Array.isArray(content)) return check(content, inspection, field);
    let passed = true;
    for (let index = 0; index < content.length && (passed || inspection.violations); index++) {
      if (!checkAt(index, check, content[index], inspection, field)) passed = false;
    }
    return passed;
  };
  return (holder, inspection) => {
    const content = readField(holder as Resource, field);
    let passed = content === undefined || checkAt(field.key, checkContent, content, inspection, field);
    if (map === undefined) return passed;
    for (const text of furtherTextsIn(holder as Resource, field)) {
      if (!checkAt(field.key, check, text, inspection, field)) passed = false;
    }
    inspection.enter(map.key);
    for (const [language, text] of translationsIn(holder as Resource, fields)) {
      if (!checkAt(language, check, text, inspection, map)) passed = false;
    }
    inspection.leave();
    return passed;
  };
}

/** What is asked of a property that has one value or none. */
export interface UsualCase {
  readonly allowsNone: boolean;
  /** The check of the one value. */
  readonly check: Check;
}

/**
 * A check of a property that reads the field once in the usual case: no violations are gathered, and it holds one
 * plain value or none. Every other case is left to the `general` check.
 */
export function withUsualCase([field, map]: readonly Field[], { allowsNone, check }: UsualCase, general: Check): Check {
  const { key, term, bundled, many } = field as Field;
  return (item, inspection) => {
    const holder = item as Resource & Members;
    const held = holder.$terms?.[key];
    const isOwnField = held === term || (held === undefined && bundled);
    const isPlain = isOwnField && holder.$unread === undefined && (map === undefined || holder[map.key] === undefined);
    if (!isPlain || inspection.violations) return general(holder, inspection);
    const content = holder[key];
    if (content === undefined) return allowsNone;
    if (!many) return check(content, inspection, field);
    return Array.isArray(content) && content.length === 1
      ? check(content[0], inspection, field)
      : general(holder, inspection);
  };
}
