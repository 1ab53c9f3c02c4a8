import { literalKindOf } from "../definitions.js";
import type { Field } from "../field.js";
import { readDateTime } from "../read/dates.js";
import type { AnyType } from "../type.js";
import { fitsDatatype } from "../validate/lexical.js";
import { isObject, isTaggedText, own, type Resource, toArray } from "../value.js";
import { BOUNDS, type Constant, type Constraint } from "./constraint.js";
import { describe } from "./describe.js";
import type { Check } from "./inspection.js";
import { constantOf, isReference, kindOf } from "./items.js";

// The tests that one value must pass.

type Predicate = (item: unknown, field: Field | undefined) => boolean;

/** Whether a literal is of a datatype. JSON has one kind of number, so the number decides and not how it was spelt. */
export function datatypeTest(datatype: string): Predicate {
  const kind = literalKindOf(datatype);
  const fits = datatypeFit(datatype);
  return (item, field) => {
    if (typeof item === "object") return datatype === "langString" && isTaggedText(item);
    if (typeof item !== "string") return fits(item as Constant);
    if (kind === "iri") return /^[a-z][a-z\d+.-]*:/i.test(item);
    if (field?.isMap) return datatype === "langString";
    if (isReference(item, field)) return false;
    return kind === "dateTime" ? readDateTime(item) === item : fits(item);
  };
}

/** Numbers and plain strings are most of what is checked, so they skip the general test. */
function datatypeFit(datatype: string): (item: Constant) => boolean {
  if (datatype === "string") return (item) => typeof item === "string";
  if (datatype === "integer") return Number.isInteger;
  if (literalKindOf(datatype) === "number") return Number.isFinite;
  return (item) => fitsDatatype(item, datatype);
}

/** `parse` gives an object of no known type the type that its place implies. A constraint wants the object to say so. */
function statesType({ $is, $terms, type: names }: Resource, { iri, definition }: AnyType): boolean {
  if (definition.typeless) return true;
  for (const name of toArray(names)) {
    const stated = own($terms, name)?.iri;
    if (!stated || stated === iri || stated in $is || definition.aliases?.includes(stated)) return true;
  }
  // The brand begins with the most specific type. If that is a subtype, a name that we cannot trace may have given it.
  return names !== undefined && Object.keys($is)[0] !== iri;
}

/** An IRI passes, since what it stands for cannot be seen without fetching it. */
function classCheck(type: AnyType): Check {
  const demand = `be of type ${type.name}`;
  return (item, inspection, field) => {
    if (isReference(item, field)) return true;
    if (!type.is(item) || !statesType(item, type)) {
      return inspection.fail("wrong-class", demand, (isObject(item) && toArray(item.type)[0]) || item);
    }
    // With no field, the item is the inspected value itself.
    return field === undefined || inspection.embedded(type, item);
  };
}

/** A date's time in milliseconds. With no zone it is in UTC, and with no time it is the day's start. */
export function instantOf(item: unknown): number {
  if (typeof item !== "string") return Number.NaN;
  return Date.parse(readDateTime(item.replace(/^(\d{4}-\d\d-\d\d)(?=[+-])/, "$1T00:00:00")) ?? "");
}

/** A value that cannot be compared with the bound is NaN, and so fails every comparison. */
function boundTest(name: (typeof BOUNDS)[number], bound: number | string): Predicate {
  const measure = typeof bound === "string" ? instantOf : (item: unknown) => (typeof item === "number" ? item : NaN);
  const limit = measure(bound);
  if (name === "minInclusive") return (item) => measure(item) >= limit;
  if (name === "minExclusive") return (item) => measure(item) > limit;
  if (name === "maxInclusive") return (item) => measure(item) <= limit;
  return (item) => measure(item) < limit;
}

/** Lengths and patterns are of a literal's text or of an IRI. An object without an id has neither. */
function textTest(test: (text: string) => boolean): Predicate {
  return (item, field) => {
    if (typeof item === "string" && !item.startsWith("_:")) return test(item);
    return kindOf(item, field) !== "blank" && test(String(constantOf(item)));
  };
}

function lengthOf(text: string): number {
  let length = 0;
  for (const _codePoint of text) length++;
  return length;
}

/** A check for each test of a constraint that looks at one value alone. */
export function checksOfTests(constraint: Constraint): Check[] {
  const checks: Check[] = [];
  const add = (code: string, part: Constraint, test: Predicate): void => {
    const demand = `be ${describe(part)}`;
    checks.push((item, inspection, field) => test(item, field) || inspection.fail(code, demand, item));
  };
  const { datatype, nodeKind, minLength, maxLength, pattern } = constraint;
  if (datatype) add("wrong-datatype", { datatype }, datatypeTest(datatype));
  if (constraint.class) checks.push(classCheck(constraint.class));
  if (nodeKind) add("wrong-node-kind", { nodeKind }, (item, field) => nodeKind.includes(kindOf(item, field)));
  for (const name of BOUNDS) {
    const bound = constraint[name];
    const code = name.startsWith("min") ? "below-minimum" : "above-maximum";
    if (bound !== undefined) add(code, { [name]: bound }, boundTest(name, bound));
  }
  // A code point is one or two code units, so most texts need no counting.
  if (minLength !== undefined) {
    const isLongEnough = (text: string): boolean => text.length >= 2 * minLength || lengthOf(text) >= minLength;
    add("too-short", { minLength }, textTest(isLongEnough));
  }
  if (maxLength !== undefined) {
    const isShortEnough = (text: string): boolean => text.length <= maxLength || lengthOf(text) <= maxLength;
    add("too-long", { maxLength }, textTest(isShortEnough));
  }
  if (pattern) add("pattern-mismatch", { pattern }, textTest(pattern.test));
  if (constraint.in) {
    const allowed = new Set<unknown>(constraint.in);
    add("not-allowed", { in: constraint.in }, (item) => allowed.has(constantOf(item)));
  }
  return checks;
}
