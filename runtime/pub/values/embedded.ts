// The copies of other objects that a value embeds. They may be parsed values, or JSON that was kept as it came.
import { Tombstone } from "../../../generated/activitystreams/index.js";
import { isObject, type Members, toArray } from "../../model/value.js";

/** Whether a member holds data, and not a value's bookkeeping or a context. */
function holdsData(key: string): boolean {
  return key === "$unread" || !(key.startsWith("$") || key === "@context");
}

function idIn(item: unknown): string | undefined {
  const id = isObject(item) ? (item.id ?? item["@id"]) : item;
  return typeof id === "string" ? id : undefined;
}

/** The ids whose deletion ends a copy: its own, and its first author's. Nothing ends a `Tombstone`. */
export function originalsOf(copy: Members): string[] {
  if (Tombstone.is(copy as unknown)) return [];
  const [author] = toArray(copy.actor ?? copy.attributedTo);
  return [idIn(copy), idIn(author)].filter((id) => id !== undefined);
}

/** Every object inside a value, at any depth. */
export function embeddedIn(value: object): Members[] {
  const found: Members[] = [];
  function visit(item: unknown): void {
    if (Array.isArray(item)) for (const each of item) visit(each);
    else if (isObject(item)) {
      if (item !== value) found.push(item);
      for (const key in item) if (holdsData(key)) visit(item[key]);
    }
  }
  visit(value);
  return found;
}

/** Reduces each copy of something that is gone to its id. A copy without an id is left out. */
export function withoutCopies<Value extends object>(value: Value, isGone: (id: string) => boolean): Value {
  const dead = new Set(embeddedIn(value).filter((copy) => originalsOf(copy).some(isGone)));
  function reduce(item: unknown): unknown {
    if (Array.isArray(item)) return item.map(reduce).filter((each) => each !== undefined);
    if (!isObject(item)) return item;
    if (dead.has(item)) return idIn(item);
    const members = Object.entries(item).map(([key, member]) => [key, holdsData(key) ? reduce(member) : member]);
    return Object.fromEntries(members.filter(([, member]) => member !== undefined));
  }
  return dead.size === 0 ? value : (reduce(value) as Value);
}
