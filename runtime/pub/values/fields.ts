import { idOf, idsOf } from "../../model/items.js";
import { isObject, type Members, PUBLIC, put, type Resource } from "../../model/value.js";

/** What a property such as `object` holds: an IRI, or an embedded value. */
export type Item = string | AnyValue;

/** A parsed value of any type, known or not, with the fields that the server reads. */
export interface AnyValue extends Resource {
  readonly actor?: readonly Item[] | undefined;
  readonly object?: readonly Item[] | undefined;
  readonly target?: readonly Item[] | undefined;
  readonly attributedTo?: readonly Item[] | undefined;
  readonly inReplyTo?: readonly Item[] | undefined;
  readonly tag?: readonly Item[] | undefined;
  readonly to?: readonly Item[] | undefined;
  readonly cc?: readonly Item[] | undefined;
  readonly audience?: readonly Item[] | undefined;
  readonly bto?: readonly Item[] | undefined;
  readonly bcc?: readonly Item[] | undefined;
  readonly published?: string | undefined;
  readonly updated?: string | undefined;
}

export interface Identified extends AnyValue {
  readonly id: string;
}

export const ADDRESSING = ["to", "cc", "audience", "bto", "bcc"] as const;

/** The addressing properties of a value. */
export type Addressing = Pick<AnyValue, (typeof ADDRESSING)[number]>;

export function isValue(item: unknown): item is AnyValue {
  return isObject(item) && "$is" in item;
}

export function isIdentified(item: unknown): item is Identified {
  return isValue(item) && item.id !== undefined;
}

/** The ids in several fields. It uses plain loops, since it runs many times for each incoming activity. */
function idsIn(...fields: readonly (readonly Item[] | undefined)[]): string[] {
  const ids: string[] = [];
  for (const items of fields) {
    for (const item of items ?? []) {
      const id = typeof item === "string" ? item : idOf(item);
      if (id !== undefined) ids.push(id);
    }
  }
  return ids;
}

export function visibleAddressees({ to, cc, audience }: AnyValue): string[] {
  return idsIn(to, cc, audience);
}

export function blindAddressees({ bto, bcc }: AnyValue): string[] {
  return idsIn(bto, bcc);
}

export function addressees({ to, cc, audience, bto, bcc }: AnyValue): string[] {
  return [...new Set(idsIn(to, cc, audience, bto, bcc))];
}

export function isPublic(node: AnyValue): boolean {
  return addressees(node).includes(PUBLIC);
}

/** Those whom a value claims to come from. */
export function authorsOf({ actor, attributedTo }: AnyValue): string[] {
  return idsIn(actor, attributedTo);
}

export function without<Value extends AnyValue>(node: Value, ...keys: readonly string[]): Value {
  if (!keys.some((key) => key in node)) return node;
  return Object.fromEntries(Object.entries(node).filter(([key]) => !keys.includes(key))) as Value;
}

/** Drops a value's proofs. They cover the JSON that it came in, and not what this server writes of it. */
export function unsigned<Value extends AnyValue>(node: Value): Value {
  return without(node, "proof", "signature");
}

/** Adds the addressees of `sources` to a value, each in the property that it stands in. */
export function addressedLike<Value extends AnyValue>(value: Value, ...sources: readonly Addressing[]): Value {
  const merged = ADDRESSING.map(
    (field) => [field, [...new Set([value, ...sources].flatMap((each) => idsOf(each[field])))]] as const,
  );
  return { ...value, ...Object.fromEntries(merged.filter(([, iris]) => iris.length > 0)) };
}

/**
 * Reduces each embedded value that is not to be believed to its id, at any depth. One without an id goes. If all are
 * believed, the result is the same object.
 */
export function detach<Value extends AnyValue>(value: Value, isBelieved: (embedded: AnyValue) => boolean): Value {
  function reduce(item: unknown): unknown {
    if (!isValue(item)) return item;
    return isBelieved(item) ? detach(item, isBelieved) : item.id;
  }
  function reduceAll(items: readonly unknown[]): readonly unknown[] {
    if (!items.some(isValue)) return items;
    const reduced = items.map(reduce);
    return reduced.every((item, index) => item === items[index]) ? items : reduced.filter((item) => item !== undefined);
  }
  let copy: Members | undefined;
  for (const key in value) {
    const member = value[key];
    const reduced = Array.isArray(member) ? reduceAll(member) : reduce(member);
    if (reduced === member) continue;
    copy ??= { ...value } as Members;
    if (reduced === undefined) delete copy[key];
    else put(copy, key, reduced);
  }
  return (copy as Value | undefined) ?? value;
}
