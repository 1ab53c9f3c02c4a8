// Checks of a store's optional methods. Each passes for a store that lacks its method.
import assert from "node:assert/strict";
import type { Database, EntryRange } from "../../pub/database.js";
import { addAll, type Checks, documentAt, NOW, SENDER, times } from "./support.js";

async function itemsFor(database: Database, reader: string, range: Partial<EntryRange> = {}): Promise<string> {
  const entries = (await database.getEntriesFor?.("c", reader, { limit: 9, ...range })) ?? [];
  return entries.map(({ item }) => item).join("");
}

export const indexes: Checks = {
  async "a header is a document without its body"(database): Promise<void> {
    if (!database.getHeaders) return;
    const { body, ...header } = documentAt("d", { body: '"üü"', audience: ["ann"] });
    await database.transaction((tx) => tx.putDocument({ ...header, body }));
    assert.deepEqual(await database.getHeaders(["d", "absent"]), [{ ...header, bytes: 6 }]);
  },

  async "an owner's documents are found until they are deleted"(database): Promise<void> {
    if (!database.getIdsOwnedBy) return;
    await database.transaction(async (tx) => {
      for (const id of "abc") await tx.putDocument(documentAt(id));
      await tx.putDocument(documentAt("b", { deleted: true }));
      await tx.putDocument(documentAt("d", { owner: "another" }));
    });
    assert.deepEqual((await database.getIdsOwnedBy(SENDER, 9)).sort(), ["a", "c"]);
    assert.equal((await database.getIdsOwnedBy(SENDER, 1)).length, 1);
  },

  async "the collections that hold an item are found"(database): Promise<void> {
    if (!database.getCollectionsWith) return;
    for (const collection of "xyz") await addAll(database, collection, ["a", collection]);
    await database.transaction((tx) => tx.removeEntry("y", "a"));
    assert.deepEqual((await database.getCollectionsWith("a", 9)).sort(), ["x", "z"]);
    assert.equal((await database.getCollectionsWith("a", 1)).length, 1);
  },

  async "a reader's entries are the public ones, and those of documents for that reader"(database): Promise<void> {
    if (!database.getEntriesFor) return;
    await addAll(database, "followers of the sender", ["ann"]);
    const audiences = { a: ["ann"], b: ["bo"], f: ["followers of the sender"], w: [...times(500, String), "ann"] };
    await database.transaction(async (tx) => {
      await tx.addEntry("c", { item: "P", public: true });
      for (const [item, audience] of Object.entries(audiences)) {
        await tx.insertDocument(documentAt(item, { audience }));
        await tx.addEntry("c", { item, public: false });
      }
      await tx.addEntry("c", { item: "l", public: false });
      await tx.insertDocument(documentAt("l", { audience: ["ann"] }));
    });
    assert.equal(await itemsFor(database, "ann"), "lwfaP");
    assert.equal(await itemsFor(database, SENDER), "lwfbaP");
    assert.equal(await itemsFor(database, "ann", { limit: 2, newerThan: 0 }), "aP");
    const olderThan = (await database.getEntry("c", "w"))?.position;
    assert.equal(await itemsFor(database, "ann", { limit: 2, olderThan }), "fa");
    await database.transaction(async (tx) => {
      await tx.putDocument(documentAt("a", { audience: ["bo"] }));
      await tx.removeEntry("c", "w");
    });
    assert.deepEqual([await itemsFor(database, "ann"), await itemsFor(database, "bo")], ["lfP", "baP"]);
  },

  async "documents are listed with the time of their storing, and can be removed"(database): Promise<void> {
    if (!database.listDocuments) return;
    await database.transaction(async (tx) => {
      for (const id of "cab") await tx.putDocument(documentAt(id, { local: id === "c", storedAt: NOW }));
      await tx.putDocument(documentAt("b", { local: false, storedAt: NOW + 1 }));
      await tx.removeDocument?.("a");
    });
    assert.deepEqual(await database.listDocuments("", 1), [
      { id: "b", local: false, deleted: false, storedAt: NOW + 1 },
    ]);
    assert.deepEqual(await database.listDocuments("b", 9), [{ id: "c", local: true, deleted: false, storedAt: NOW }]);
  },
};
