import { idOf } from "../../model/items.js";
import { isObject, type Members, PUBLIC, put, type Resource } from "../../model/value.js";

export type Item = string | Node;

/** The fields that side effects read. The codec gives them one shape on a value of any type, known or not. */
export interface Node extends Resource {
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

export interface Identified extends Node {
  readonly id: string;
}

export const ADDRESSING = ["to", "cc", "audience", "bto", "bcc"] as const;

export function isNode(item: unknown): item is Node {
  return isObject(item) && "$is" in item;
}

export function isIdentified(item: unknown): item is Identified {
  return isNode(item) && item.id !== undefined;
}

/** Written as loops, since each incoming activity is asked this many times. */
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

export function visibleAddressees({ to, cc, audience }: Node): string[] {
  return idsIn(to, cc, audience);
}

export function blindAddressees({ bto, bcc }: Node): string[] {
  return idsIn(bto, bcc);
}

export function addressees({ to, cc, audience, bto, bcc }: Node): string[] {
  return [...new Set(idsIn(to, cc, audience, bto, bcc))];
}

export function isPublic(node: Node): boolean {
  return addressees(node).includes(PUBLIC);
}

/** Those whom a value claims to come from. */
export function authorsOf({ actor, attributedTo }: Node): string[] {
  return idsIn(actor, attributedTo);
}

export function without<Value extends Node>(node: Value, ...keys: readonly string[]): Value {
  if (!keys.some((key) => key in node)) return node;
  return Object.fromEntries(Object.entries(node).filter(([key]) => !keys.includes(key))) as Value;
}

/** A proof covers the JSON that it came in, and not what this server writes of the same value. */
export function unsigned<Value extends Node>(node: Value): Value {
  return without(node, "proof", "signature");
}

/** Reduces each embedded value that is not to be believed to its id, at any depth. One without an id goes. */
export function detach<Value extends Node>(node: Value, isBelieved: (embedded: Node) => boolean): Value {
  const reduce = (item: unknown): unknown =>
    !isNode(item) ? item : isBelieved(item) ? detach(item, isBelieved) : item.id;
  let copy: Members | undefined;
  for (const key in node) {
    const member = node[key];
    if (!(Array.isArray(member) ? member.some(isNode) : isNode(member))) continue;
    copy ??= { ...node } as Members;
    const reduced = Array.isArray(member)
      ? member.flatMap((item) => (isNode(item) ? (reduce(item) ?? []) : [item]))
      : reduce(member);
    if (reduced === undefined) delete copy[key];
    else put(copy, key, reduced);
  }
  return (copy as Value | undefined) ?? node;
}
