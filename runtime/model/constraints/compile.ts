import type { Field } from "../field.js";
import { readField } from "../property.js";
import type { AnyType } from "../type.js";
import { quote } from "../validate/problem.js";
import { describeRange } from "../validate/values.js";
import { type Resource, toArray } from "../value.js";
import { type Constraint, partsOf } from "./constraint.js";
import { describe, describeCount } from "./describe.js";
import { allOf, type Check, type Constraints, type Inspection } from "./inspection.js";
import {
  constantOf,
  eachValueOf,
  furtherTextsIn,
  isNode,
  isReference,
  translationsIn,
  unreadIn,
  withUsualCase,
} from "./items.js";
import { checksOfTests } from "./tests.js";

const shapeChecks: WeakMap<() => Constraint, Check> = /*@__PURE__*/ new WeakMap();

/** A shape is compiled when it is first needed, since it may lead back to itself. */
function shapeCheck(shape: () => Constraint): Check {
  let isRunning = false;
  return (item, inspection, field) => {
    let check = shapeChecks.get(shape);
    if (check === undefined) {
      check = compile(shape());
      shapeChecks.set(shape, check);
    }
    if (isNode(item)) return inspection.once(check, item);
    // A literal holds no other value, so to come here again means that the shape contains itself.
    if (isRunning) return true;
    isRunning = true;
    const passed = check(item, inspection, field);
    isRunning = false;
    return passed;
  };
}

function alternativesCheck(or: readonly Constraint[]): Check {
  const checks = or.map(compile);
  const demand = `be ${describe({ or })}`;
  return (item, inspection, field) =>
    checks.some((check) => check(item, inspection.quiet, field)) || inspection.fail("no-alternative", demand, item);
}

/** The checks of a constraint that apply to each value on its path, or with no path to the value itself. */
function itemChecks(constraint: Constraint): Check[] {
  const { or, and = [], node } = constraint;
  return [
    ...checksOfTests(constraint),
    ...(or ? [alternativesCheck(or)] : []),
    ...and.map(compile),
    ...(node ? [shapeCheck(node)] : []),
  ];
}

function failAt({ key }: Field, inspection: Inspection, code: string, demand: string, found: unknown): false {
  inspection.enter(key);
  inspection.fail(code, demand, found);
  inspection.leave();
  return false;
}

/** An object's values for a property. In RDF a value that is given twice is there once, except in a list. */
function valuesIn(holder: Resource, fields: readonly Field[]): readonly unknown[] {
  const [field] = fields as [Field];
  const content = readField(holder, field);
  const items = field.many || content === undefined ? toArray(content) : [content];
  if (fields.length > 1) {
    return [...items, ...furtherTextsIn(holder, field), ...translationsIn(holder, fields).map(([, text]) => text)];
  }
  if (items.length < 2 || field.definition.ordered) return items;
  return [...new Map(items.map((item) => [isNode(item) ? (item.id ?? item) : item, item])).values()];
}

function countCheck(constraint: Constraint, fields: readonly Field[]): Check {
  const { minCount = 0, maxCount = Number.POSITIVE_INFINITY, counting } = constraint;
  const [field] = fields as [Field];
  const counts = counting && compile(counting);
  const demand = `have ${describeCount(constraint)}`;
  return (holder, inspection) => {
    const values = valuesIn(holder as Resource, fields);
    const count = (counts ? values.filter((item) => counts(item, inspection.quiet, field)) : values).length;
    if (count >= minCount && count <= maxCount) return true;
    // A value that could not be read is reported as such, and not as missing too.
    if (count < minCount && unreadIn(holder as Resource, field).length > 0) return false;
    return failAt(field, inspection, count < minCount ? "too-few-values" : "too-many-values", demand, count);
  };
}

function hasValueCheck(wanted: unknown, fields: readonly Field[]): Check {
  const demand = `have the value ${quote(wanted)}`;
  return (holder, inspection) => {
    const values = valuesIn(holder as Resource, fields);
    if (values.some((item) => constantOf(item) === wanted)) return true;
    return failAt(
      fields[0] as Field,
      inspection,
      "missing-value",
      demand,
      values.length > 1 ? values : (values[0] ?? null),
    );
  };
}

/** Fails for an object with a value that its field could not hold: one of the wrong kind, or one too many. */
export function unreadCheck(field: Field): Check {
  return (holder, inspection) => {
    if ((holder as Resource).$unread === undefined) return true;
    const unread = unreadIn(holder as Resource, field);
    const [first] = unread;
    if (first === undefined) return true;
    return field.many || field.definition.text || readField(holder as Resource, field) === undefined
      ? failAt(field, inspection, "wrong-value", `be ${describeRange(field)}`, first)
      : failAt(field, inspection, "too-many-values", "have at most 1 value", unread.length + 1);
  };
}

/** A literal has no properties, so it is judged as an object that has none. */
const EMPTY: Resource = { $is: {} };

function compile(constraint: Constraint): Check {
  const { path, minCount = 0, maxCount, hasValue, counting } = constraint;
  const checks = itemChecks(constraint);
  if (path === undefined) return allOf(checks);
  const { fields } = path;
  const general = allOf([
    unreadCheck(fields[0] as Field),
    ...(minCount || maxCount !== undefined ? [countCheck(constraint, fields)] : []),
    ...(hasValue !== undefined ? [hasValueCheck(hasValue, fields)] : []),
    ...(checks.length > 0 ? [eachValueOf(fields, allOf(checks))] : []),
  ]);
  const allowsOne = minCount <= 1 && maxCount !== 0 && hasValue === undefined && !counting;
  const check = allowsOne
    ? withUsualCase(fields, { allowsNone: minCount === 0, check: allOf(checks) }, general)
    : general;
  // An IRI passes, since the properties of what it stands for cannot be seen without fetching it.
  return (item, inspection, field) =>
    isNode(item) ? check(item, inspection) : isReference(item, field) || check(EMPTY, inspection);
}

function typesNamedIn(constraints: readonly Constraint[]): AnyType[] {
  const parts = constraints.flatMap(partsOf);
  const shapes = new Set<() => Constraint>();
  for (const { node } of parts) {
    if (node !== undefined && !shapes.has(node)) parts.push(...partsOf(node()));
    if (node !== undefined) shapes.add(node);
  }
  return parts.flatMap((part) => part.class ?? []);
}

/** Makes the constraints of an extension's type or property. Generated code calls it. */
export function defineConstraints(constraints: readonly Constraint[]): Constraints {
  return { check: allOf(constraints.map(compile)), types: typesNamedIn(constraints) };
}
