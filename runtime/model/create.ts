import { brief } from "./brief.js";
import { termOfType } from "./definitions.js";
import { FedloomError } from "./errors.js";
import { fallbacksOf } from "./fallback.js";
import type { Field } from "./field.js";
import { type KeptScope, withDocuments } from "./kept-scope.js";
import type { AnyType } from "./type.js";
import { combinedTypeInfo, typeInfoOf } from "./type-info.js";
import {
  isObject,
  isPublic,
  isTaggedText,
  type Members,
  PUBLIC,
  put,
  type Resource,
  type ResourceInput,
  toArray,
} from "./value.js";

function formatDate(date: Date, { key, definition }: Field): string {
  if (Number.isNaN(date.getTime())) throw new FedloomError("invalid-date", `The Date given for "${key}" is invalid.`);
  const text = date.toISOString();
  return definition.datatypes?.join() === "date" ? text.slice(0, 10) : text;
}

function toItem(field: Field, input: unknown): unknown {
  if (typeof input === "string") return field.takes.node && !field.takes.string && isPublic(input) ? PUBLIC : input;
  if (input instanceof URL) return input.href;
  if (input instanceof Date) return formatDate(input, field);
  if (field.takes.taggedText && isTaggedText(input) && field.term.coercion !== "@json")
    return { $is: {}, ...(input as object) };
  const { implied } = field.definition;
  return implied && isObject(input) && !("$is" in input) ? createValue(implied(), input) : input;
}

/** What a field holds for an input. */
export function toField(field: Field, input: unknown): unknown {
  return field.many ? toArray(input).map((item) => toItem(field, item)) : toItem(field, input);
}

/** The value of `type`: the names of the types, each once. A fallback is left out, since the writer adds it. */
function typeNames(types: readonly AnyType[], others: readonly string[]): Resource["type"] {
  const terms = types.flatMap(({ definition }) => (definition.typeless ? [] : termOfType(definition)));
  const names = new Set([...terms.map(({ name }) => name), ...others]);
  for (const { name } of terms.flatMap(fallbacksOf)) names.delete(name);
  return names.size > 1 ? [...names] : [...names][0];
}

/** The input may be a spread of another value, whose unknown members and their terms come along. Its types do not. */
export function createValue(type: AnyType, input: object): Resource {
  const { $is: spread, type: given, id, $terms, ...members } = input as Members;
  const further = toArray(given as ResourceInput["type"]);
  const types = [type, ...further.filter((each): each is AnyType => isObject(each) && "definition" in each)];
  const others = spread ? [] : further.filter((each) => typeof each === "string");
  const { brand, fields, terms, kept } = types.length > 1 ? combinedTypeInfo(types) : typeInfoOf(type);
  const { name, term = name, typeless } = type.definition;
  const value: Members = { $is: brand };
  if (id !== undefined && id !== null) value.id = String(id);
  const names = further.length > 0 ? typeNames(types, others) : typeless ? undefined : term;
  if (names !== undefined) value.type = names;
  for (const [key, member] of Object.entries(members)) {
    const field = fields.get(key);
    if (member !== undefined && !(field && member === null)) put(value, key, field ? toField(field, member) : member);
  }
  if ($terms) {
    // The spread value may have meant something else by the name of one of the new types.
    const inherited = Object.entries($terms).filter(([key]) => key !== term && !toArray(names).includes(key));
    value.$terms = brief({ ...terms, ...Object.fromEntries(inherited) });
  } else if (terms) value.$terms = terms;
  if (kept) value.$scope = withDocuments(value.$scope as KeptScope | undefined, kept);
  return value as object as Resource;
}
