import type { Field } from "../field.js";
import { isIri, readField } from "../property.js";
import { identityOf, isObject, type Json, type LanguageMap, own, type Resource } from "../value.js";
import type { Constant, NodeKind } from "./constraint.js";
import type { Check, Inspection, Step } from "./inspection.js";

// A property's values as constraints see them.

const NONE: readonly never[] = [];

export function isReference(item: unknown, field: Field | undefined): item is string {
  return typeof item === "string" && field !== undefined && isIri(item, field);
}

export function kindOf(item: unknown, field: Field | undefined): NodeKind {
  const id = isObject(item) ? (item.id as string | undefined) : isReference(item, field) ? item : null;
  if (id === null) return "literal";
  return id === undefined || id.startsWith("_:") ? "blank" : "iri";
}

/** What a value is compared by: a literal or an IRI by itself, and an object by its id. */
export function constantOf(item: unknown): Constant | undefined {
  return (isObject(item) ? item.id : item) as Constant | undefined;
}

/** The values that `parse` kept aside because a field cannot hold them, unless the field was replaced since. */
export function unreadIn(holder: Resource, field: Field): readonly (readonly [position: number, value: Json])[] {
  const unread = own(holder.$unread, field.key);
  if (unread === undefined) return NONE;
  const isOutdated = unread.beside !== identityOf(readField(holder, field));
  return isOutdated ? NONE : unread.values;
}

/** A text's translations. One that only repeats the plain text is left out, since many servers send both. */
export function translationsIn(holder: Resource, [plain, map]: readonly Field[]): readonly [string, string][] {
  const translations = map && (readField(holder, map) as LanguageMap | undefined);
  if (!translations) return NONE;
  const text = readField(holder, plain);
  return Object.entries(translations).filter(([, translation]) => translation !== text);
}

export function checkAt(step: Step, check: Check, item: unknown, inspection: Inspection, field: Field): boolean {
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
    inspection.enter(map.key);
    for (const [language, text] of translationsIn(holder as Resource, fields)) {
      if (!checkAt(language, check, text, inspection, map)) passed = false;
    }
    inspection.leave();
    return passed;
  };
}
