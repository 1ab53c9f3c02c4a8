import assert from "node:assert/strict";
import { setTimeout } from "node:timers/promises";
import type { Transaction } from "../../pub/database.js";
import { type Checks, documentAt, NOW, outgoing, times } from "./support.js";

async function writeOfEachKind(tx: Transaction): Promise<boolean[]> {
  await tx.enqueue(outgoing("m", { inboxes: ["https://a.example/inbox"] }));
  await tx.saveAddress({ actor: "https://a.example/bob", inbox: "https://a.example/inbox" });
  await tx.putTask({ id: "t", payload: "{}", failures: 0, dueAt: NOW });
  return [
    await tx.mark("m", NOW),
    await tx.insertDocument(documentAt("d")),
    await tx.addEntry("c", { item: "a", public: true }),
  ];
}

export const transactions: Checks = {
  async "one that throws leaves nothing, not even a delivery"(database): Promise<void> {
    const failure = new Error("The callback failed.");
    const failing = database.transaction(async (tx) => {
      await writeOfEachKind(tx);
      assert.equal((await tx.getDocuments(["d"])).length, 1);
      throw failure;
    });
    await assert.rejects(failing, (error) => error === failure);
    assert.equal(await database.deliveries.fanOut(NOW), false);
    assert.deepEqual(await database.deliveries.actorsAt("https://a.example/inbox"), []);
    assert.deepEqual(await database.takeTasks(NOW, NOW, 1), []);
    assert.deepEqual(await database.countEntries("c"), { all: 0, public: 0 });
    assert.deepEqual(await database.transaction(writeOfEachKind), [true, true, true]);
  },

  async "a read from outside never sees what is not committed"(database): Promise<void> {
    let reading: Promise<unknown> | undefined;
    const failing = database.transaction(async (tx) => {
      await tx.putDocument(documentAt("d"));
      reading = database.getDocuments(["d"]);
      await setTimeout(20);
      throw new Error("Rolled back.");
    });
    await assert.rejects(failing);
    assert.deepEqual(await reading, []);
  },

  async "of many that do the same at once, one is told that it did"(database): Promise<void> {
    const races: ((tx: Transaction) => Promise<boolean>)[] = [
      (tx) => tx.mark("m", NOW),
      (tx) => tx.insertDocument(documentAt("d")),
      (tx) => tx.addEntry("c", { item: "a", public: true }),
      (tx) => tx.removeEntry("c", "a"),
      (tx) => tx.finishTask("t"),
    ];
    await database.transaction((tx) => tx.putTask({ id: "t", payload: "{}", failures: 0, dueAt: NOW }));
    for (const race of races) {
      const answers = await Promise.all(times(20, () => database.transaction(race)));
      assert.equal(answers.filter(Boolean).length, 1, String(race));
    }
  },

  async "those with a lock in common lose no update"(database): Promise<void> {
    const increment = async (tx: Transaction): Promise<void> => {
      const [counter] = await tx.getDocuments(["counter"]);
      await setTimeout(1);
      await tx.putDocument(documentAt("counter", { body: String(Number(counter?.body ?? 0) + 1) }));
    };
    await Promise.all(times(20, (index) => database.transaction(increment, index % 2 ? ["a", "b"] : ["b", "c", "a"])));
    assert.equal((await database.getDocuments(["counter"]))[0]?.body, "20");
  },

  async "two that write in opposite orders both commit"(database): Promise<void> {
    const add = (item: string, ...names: string[]): Promise<void> =>
      database.transaction(async (tx) => {
        for (const name of names) {
          await tx.addEntry(name, { item, public: false });
          await setTimeout(30);
        }
      });
    await Promise.all([add("a", "x", "y"), add("b", "y", "x")]);
    assert.deepEqual([(await database.countEntries("x")).all, (await database.countEntries("y")).all], [2, 2]);
  },
};
