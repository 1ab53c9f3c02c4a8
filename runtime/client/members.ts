import { isObject, type Members, toArray } from "../model/value.js";

/** A member's values, whatever the value's type: an actor or a collection may be of a type that nobody has heard of. */
export function valuesAt(value: object, field: string): readonly unknown[] {
  return toArray((value as Members)[field]);
}

export function stringAt(value: object, field: string): string | undefined {
  return valuesAt(value, field).find((item) => typeof item === "string");
}

export function objectsAt(value: object, field: string): Members[] {
  return valuesAt(value, field).filter(isObject);
}

/** The IRI that a member's first value is, has or links to. */
export function iriAt(value: object, field: string): string | undefined {
  const [item] = valuesAt(value, field);
  if (isObject(item)) return stringAt(item, "href") ?? stringAt(item, "id");
  return typeof item === "string" ? item : undefined;
}
