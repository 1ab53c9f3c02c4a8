import type { Server } from "../../server.js";
import { contains, entriesIn, keyOfNamed } from "../../store/collections.js";
import { getDocument, getValue, mayRead } from "../../store/documents.js";
import type { EffectReader, Owner } from "../api.js";

/** The store's name for an owner's collection. An owner that is missing has nothing. */
export function keyFor(owner: Owner | undefined, collection: string): string {
  return keyOfNamed(collection, typeof owner === "object" ? owner.id : (owner ?? ""));
}

/** The reads that an application's effect is given, over a server's database or over a transaction's view of it. */
export function readerOf(server: Server): EffectReader {
  const { database, accounts } = server;
  return {
    get: (id) => getValue(server, id),
    async ownership(id) {
      const stored = await getDocument(database, id);
      return stored && { owner: stored.owner, local: stored.local, public: stored.public };
    },
    async mayRead(id, reader) {
      const stored = await getDocument(database, id);
      return stored !== undefined && mayRead(database, stored, reader);
    },
    account: async (name) => (name === undefined ? undefined : accounts.get(name)),
    has: async (owner, collection, item) => item !== undefined && contains(database, keyFor(owner, collection), item),
    entry: async (owner, collection, item) =>
      item === undefined ? undefined : database.getEntry(keyFor(owner, collection), item),
    count: async (owner, collection) => (await database.countEntries(keyFor(owner, collection))).all,
    async *items(owner, collection) {
      for await (const { item } of entriesIn(database, keyFor(owner, collection))) yield item;
    },
    async entries(owner, collection, { likelyFor: reader, ...range }) {
      const key = keyFor(owner, collection);
      const isSkipping = reader !== undefined && !range.publicOnly;
      return (isSkipping ? database.getEntriesFor?.(key, reader, range) : undefined) ?? database.getEntries(key, range);
    },
  };
}
