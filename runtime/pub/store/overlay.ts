// Views of a store in which some reads are answered otherwise.
import type { Database, Entry } from "../database.js";

/** An object with some members replaced. The others, optional ones included, are the original's own. */
export function overlaid<Target extends object>(target: Target, members: Partial<Target>): Target {
  return new Proxy(target, {
    get(_target, key): unknown {
      const member: unknown = Reflect.get(Object.hasOwn(members, key) ? members : target, key);
      return typeof member === "function" ? member.bind(target) : member;
    },
  });
}

/** The store for one page. Each item asks whether the reader follows or is blocked, and the store is asked once. */
export function rememberingEntries(database: Database): Database {
  const entries = new Map<string, Promise<Entry | undefined>>();
  function getEntry(collection: string, item: string): Promise<Entry | undefined> {
    const key = `${collection}\n${item}`;
    const entry = entries.get(key) ?? database.getEntry(collection, item);
    entries.set(key, entry);
    return entry;
  }
  return overlaid(database, { getEntry });
}
