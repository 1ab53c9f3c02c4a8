import assert from "node:assert/strict";
import type { ActorRecord, Task } from "../../pub/database.js";
import { type Checks, documentAt, NOW, times } from "./support.js";

function actor(name: string, changes: Partial<ActorRecord> = {}): ActorRecord {
  const id = `https://home.example/${name}`;
  const keys = [{ id: `${id}#key`, type: "rsa", privateKey: "line one\nline two" }] as const;
  return { id, addresses: { acct: `acct:${name}@home.example`, inbox: `${id}/inbox` }, keys, ...changes };
}

function task(id: string, dueAt: number): Task {
  return { id, payload: '{"é":1}', failures: 2, dueAt };
}

export const records: Checks = {
  async "a document comes back character for character"(database): Promise<void> {
    const body = `{ "z":1.0, "a":"\\u0000 '; -- $1 ?2 😀", "z":"${"long ".repeat(200_000)}" }`;
    const document = documentAt("https://a.example/1?q='\"%_", {
      body,
      audience: ["b", "a"],
      local: false,
      public: true,
    });
    await database.transaction((tx) => tx.putDocument(document));
    assert.deepEqual(await database.getDocuments([document.id, "https://a.example/none"]), [document]);
  },

  async "inserting keeps the first document, and putting the last"(database): Promise<void> {
    const [first, second] = [documentAt("d"), documentAt("d", { deleted: true, owner: "other", body: "[]" })];
    const inserted = await database.transaction(async (tx) => [
      await tx.insertDocument(first),
      await tx.insertDocument(second),
    ]);
    assert.deepEqual([inserted, await database.getDocuments(["d"])], [[true, false], [first]]);
    await database.transaction((tx) => tx.putDocument(second));
    assert.deepEqual(await database.getDocuments(["d"]), [second]);
  },

  async "ids are opaque: case counts, numbers are text, and 2,300 bytes fit"(database): Promise<void> {
    const long = times(64, () => crypto.randomUUID())
      .join("")
      .slice(0, 2300);
    const ids = ["a", "A", "1", "1.0", "01", long, ...times(194, (index) => `n${index}`)];
    await database.transaction(async (tx) => {
      for (const id of ids) assert.ok(await tx.insertDocument(documentAt(id)));
      assert.ok(await tx.addEntry(long, { item: long, public: true, activity: long }));
      assert.ok(await tx.mark(long, NOW));
    });
    assert.deepEqual((await database.getDocuments(ids)).map(({ id }) => id).sort(), ids.toSorted());
    assert.deepEqual(await database.getDocuments([]), []);
  },

  async "an actor is found by its id, its present addresses and its token"(database): Promise<void> {
    const alice = actor("alice", { tokenHash: "abc" });
    await database.transaction((tx) => tx.putActor(alice));
    for (const address of [alice.id, ...Object.values(alice.addresses)]) {
      assert.deepEqual(await database.findActor(address), alice);
    }
    assert.deepEqual(await database.findActorByToken("abc"), alice);
    await database.transaction((tx) => tx.putActor(actor("alice", { addresses: { acct: "acct:al@home.example" } })));
    assert.equal((await database.findActor("acct:al@home.example"))?.id, alice.id);
    assert.equal(await database.findActor("acct:alice@home.example"), undefined);
    assert.equal(await database.findActorByToken("abc"), undefined);
  },

  async "no two actors share an address"(database): Promise<void> {
    const alice = actor("alice");
    const rival = actor("bob", { addresses: alice.addresses });
    await database.transaction((tx) => tx.putActor(alice));
    await assert.rejects(database.transaction((tx) => tx.putActor(rival)));
    assert.equal(await database.findActor(rival.id), undefined);
    assert.equal((await database.findActor("acct:alice@home.example"))?.id, alice.id);
  },

  async "a mark is new once, and again only after it has expired and been pruned"(database): Promise<void> {
    const mark = (): Promise<boolean[]> =>
      database.transaction(async (tx) => [await tx.mark("old", NOW - 1), await tx.mark("young", NOW + 1)]);
    assert.deepEqual(await mark(), [true, true]);
    assert.deepEqual(await mark(), [false, false]);
    await database.prune(NOW);
    assert.deepEqual(await mark(), [true, false]);
  },

  async "tasks are taken earliest first, and come back unless finished"(database): Promise<void> {
    await database.transaction(async (tx) => {
      for (const one of [task("b", NOW), task("a", NOW - 5), task("c", NOW + 1)]) await tx.putTask(one);
    });
    const take = async (now: number, limit: number): Promise<string[]> =>
      (await database.takeTasks(now, now + 100, limit)).map(({ id }) => id);
    const [first] = await database.takeTasks(NOW, NOW + 100, 1);
    assert.deepEqual({ ...first, dueAt: 0 }, task("a", 0));
    assert.deepEqual([await take(NOW, 9), await take(NOW, 9)], [["b"], []]);
    const finished = await database.transaction(async (tx) => [await tx.finishTask("a"), await tx.finishTask("a")]);
    assert.deepEqual(finished, [true, false]);
    assert.deepEqual(await take(NOW + 100, 9), ["c", "b"]);
  },

  async "a task goes to one of many takers"(database): Promise<void> {
    await database.transaction(async (tx) => {
      for (let index = 0; index < 20; index++) await tx.putTask(task(`t${index}`, NOW));
    });
    const taken = (await Promise.all(times(8, () => database.takeTasks(NOW, NOW + 100, 5)))).flat();
    taken.push(...(await database.takeTasks(NOW, NOW + 100, 20)));
    assert.deepEqual([taken.length, new Set(taken.map(({ id }) => id)).size], [20, 20]);
  },
};
