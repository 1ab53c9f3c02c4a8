import type { Field } from "../field.js";
import type { AnyProperty } from "../property.js";
import { describeRange } from "../validate/values.js";
import { isObject, type Resource } from "../value.js";
import { unreadCheck } from "./compile.js";
import { allOf, type Check } from "./inspection.js";
import { eachValueOf, isReference } from "./items.js";
import { datatypeTest } from "./tests.js";

function itemCheck(field: Field): Check {
  const { classes, datatypes = [], oneOf, text, rangeTypes, coercion } = field.definition;
  if (text || coercion === "@json" || (!classes && datatypes.length === 0)) return () => true;
  const literalTests = datatypes.map(datatypeTest);
  const types = rangeTypes?.();
  const demand = `be ${describeRange(field)}`;
  const isInRange = (item: unknown): boolean => {
    if (oneOf) return oneOf.includes(item as string);
    if (!isObject(item)) return (!!classes && isReference(item, field)) || literalTests.some((is) => is(item, field));
    const { $is = {} } = item as Partial<Resource>;
    return types?.some((type) => type.is(item)) ?? (classes?.length === 0 || !!classes?.some((iri) => iri in $is));
  };
  return (item, inspection) => {
    if (!isInRange(item)) return inspection.fail("wrong-value", demand, item);
    if (types === undefined || !isObject(item)) return true;
    const { checkOfType } = inspection;
    return types.every(
      (type) => type.bundled || !type.is(item) || !checkOfType || inspection.once(checkOfType(type), item),
    );
  };
}

/** Checks that each value of an extension's property lies in its range, which `parse` and `create` do not insist on. */
export function rangeCheck({ fields }: AnyProperty): Check {
  const [field] = fields as [Field];
  return allOf([unreadCheck(field), eachValueOf(fields, itemCheck(field))]);
}
