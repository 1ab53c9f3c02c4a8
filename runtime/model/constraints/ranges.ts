import type { Field } from "../field.js";
import type { AnyProperty } from "../property.js";
import { describeRange } from "../validate/values.js";
import { isObject, type Resource } from "../value.js";
import { unreadCheck } from "./compile.js";
import { allOf, type Check } from "./inspection.js";
import { eachValueOf, isReference, withUsualCase } from "./items.js";
import { datatypeTest } from "./tests.js";

function itemCheck(field: Field): Check {
  const { classes, datatypes = [], oneOf, text, rangeTypes, coercion } = field.definition;
  if (text || coercion === "@json" || (!classes && datatypes.length === 0)) return () => true;
  const literalTests = datatypes.map(datatypeTest);
  const types = rangeTypes?.();
  const demand = `be ${describeRange(field)}`;
  const isOfClass = ({ $is = {} }: Partial<Resource>): boolean =>
    classes !== undefined && (classes.length === 0 || classes.some((iri) => iri in $is));
  const isInRange = (item: unknown): boolean => {
    if (oneOf) return oneOf.includes(item as string);
    if (isObject(item)) return isOfClass(item);
    return (classes !== undefined && isReference(item, field)) || literalTests.some((is) => is(item, field));
  };
  return (item, inspection) => {
    if (types === undefined || !isObject(item)) return isInRange(item) || inspection.fail("wrong-value", demand, item);
    let isOfType = false;
    for (const type of types) {
      if (!type.is(item)) continue;
      if (!inspection.embedded(type, item)) return false;
      isOfType = true;
    }
    return isOfType || inspection.fail("wrong-value", demand, item);
  };
}

function rangeCheck({ fields }: AnyProperty): Check {
  const check = itemCheck(fields[0] as Field);
  const general = allOf([unreadCheck(fields[0] as Field), eachValueOf(fields, check)]);
  return withUsualCase(fields, { allowsNone: true, check }, general);
}

/**
 * Checks that the values of some properties lie in their ranges, which `parse` and `create` do not insist on. A type
 * may have hundreds of properties and a value has few, so it goes by the value's keys.
 */
export function rangesCheck(properties: readonly AnyProperty[]): Check {
  const checks = new Map(properties.map((property) => [property.name, rangeCheck(property)]));
  return (holder, inspection) => {
    const { $unread } = holder as Resource;
    let passed = true;
    for (const key in $unread ? { ...(holder as Resource), ...$unread } : (holder as Resource)) {
      if (checks.get(key)?.(holder, inspection) === false) passed = false;
    }
    return passed;
  };
}
