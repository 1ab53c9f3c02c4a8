import assert from "node:assert/strict";
import type { Database, EntryRange } from "../../pub/database.js";
import { addAll, type Checks, times } from "./support.js";

async function itemsOf(database: Database, range: EntryRange): Promise<string> {
  return (await database.getEntries("c", range)).map(({ item }) => item).join("");
}

async function positionOf(database: Database, item: string): Promise<number> {
  return (await database.getEntry("c", item))?.position ?? assert.fail(`${item} is not in the collection.`);
}

export const collections: Checks = {
  async "one that was never added to is empty"(database): Promise<void> {
    assert.deepEqual(await database.countEntries("c"), { all: 0, public: 0 });
    assert.equal(await itemsOf(database, { limit: 5 }), "");
    assert.equal(await database.getEntry("c", "a"), undefined);
    assert.equal(await database.transaction((tx) => tx.removeEntry("c", "a")), false);
  },

  async "an item is held once, as it was first added"(database): Promise<void> {
    const added = await database.transaction(async (tx) => [
      await tx.addEntry("c", { item: "a", public: false, activity: "follow" }),
      await tx.addEntry("c", { item: "a", public: true, activity: "again" }),
      await tx.addEntry("other", { item: "a", public: true }),
    ]);
    assert.deepEqual(added, [true, false, true]);
    const entry = await database.getEntry("c", "a");
    assert.deepEqual([entry?.public, entry?.activity], [false, "follow"]);
    assert.deepEqual(await database.countEntries("c"), { all: 1, public: 0 });
  },

  async "pages run newest first from either bound"(database): Promise<void> {
    await addAll(database, "c", [..."abcdef"]);
    const position = await positionOf(database, "c");
    assert.equal(await itemsOf(database, { limit: 2 }), "fe");
    assert.equal(await itemsOf(database, { limit: 5, olderThan: position }), "ba");
    assert.equal(await itemsOf(database, { limit: 2, newerThan: position }), "ed");
    assert.equal(await itemsOf(database, { limit: 2, newerThan: 0 }), "ba");
  },

  async "public entries are paged and counted apart"(database): Promise<void> {
    await database.transaction(async (tx) => {
      for (const item of "AbCdeF") await tx.addEntry("c", { item, public: item < "a" });
      assert.deepEqual([await tx.removeEntry("c", "C"), await tx.removeEntry("c", "C")], [true, false]);
      await tx.removeEntry("c", "d");
    });
    assert.equal(await itemsOf(database, { limit: 2, publicOnly: true }), "FA");
    assert.equal(await itemsOf(database, { limit: 1, publicOnly: true, newerThan: 0 }), "A");
    assert.deepEqual(await database.countEntries("c"), { all: 4, public: 2 });
  },

  async "a position is never used again"(database): Promise<void> {
    await addAll(database, "c", ["a", "b"]);
    const [ofA, ofB] = [await positionOf(database, "a"), await positionOf(database, "b")];
    await database.transaction((tx) => tx.removeEntry("c", "b"));
    await addAll(database, "c", ["b"]);
    assert.ok(ofA > 0 && ofB > ofA && (await positionOf(database, "b")) > ofB);
    assert.equal(await positionOf(database, "a"), ofA);
  },

  async "counts stay true when many add and remove at once"(database): Promise<void> {
    await addAll(
      database,
      "c",
      times(20, (index) => `old ${index}`),
    );
    await Promise.all([
      ...times(200, (index) => addAll(database, "c", [`new ${index}`])),
      ...times(40, (index) => database.transaction((tx) => tx.removeEntry("c", `old ${index % 20}`))),
    ]);
    assert.deepEqual(await database.countEntries("c"), { all: 200, public: 200 });
    const entries = await database.getEntries("c", { limit: 300 });
    assert.equal(new Set(entries.map(({ position }) => position)).size, 200);
  },
};
