import { FedloomError } from "./errors.js";
import type { Field } from "./field.js";
import { shapeOf } from "./shape.js";
import type { AnyType } from "./type.js";
import { isObject, isPublic, type Members, PUBLIC, put, type Resource, toArray } from "./value.js";

function formatDate(date: Date, { key, definition }: Field): string {
  if (Number.isNaN(date.getTime())) throw new FedloomError("invalid-date", `The Date given for "${key}" is invalid.`);
  const text = date.toISOString();
  return definition.datatypes?.join() === "date" ? text.slice(0, 10) : text;
}

function toItem(field: Field, input: unknown): unknown {
  if (typeof input === "string") return field.takes.node && !field.takes.string && isPublic(input) ? PUBLIC : input;
  if (input instanceof URL) return input.href;
  if (input instanceof Date) return formatDate(input, field);
  const { implied } = field.definition;
  return implied && isObject(input) && !("$is" in input) ? createValue(implied(), input) : input;
}

/** What a field holds for an input. */
export function toField(field: Field, input: unknown): unknown {
  return field.many ? toArray(input).map((item) => toItem(field, item)) : toItem(field, input);
}

/** The input may be a spread of another value, whose unknown members and their terms come along. */
export function createValue(type: AnyType, input: object): Resource {
  const { brand, fields, terms } = shapeOf(type);
  const { name, term = name, typeless } = type.definition;
  const { $is: _brand, type: _type, id, $terms, ...members } = input as Members;
  const value: Members = { $is: brand };
  if (id !== undefined && id !== null) value.id = String(id);
  if (!typeless) value.type = term;
  for (const [key, member] of Object.entries(members)) {
    const field = fields.get(key);
    if (member !== undefined && !(field && member === null)) put(value, key, field ? toField(field, member) : member);
  }
  if ($terms) {
    const { [term]: _namesake, ...inherited } = $terms as Members;
    value.$terms = { ...terms, ...inherited };
  } else if (terms) value.$terms = terms;
  return value as object as Resource;
}
