import { AsyncLocalStorage } from "node:async_hooks";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { withExpected } from "../../runtime/pub/store/expected.js";
import { SqlDatabase } from "../../runtime/storage/database.js";
import { openDriver } from "../../runtime/storage/open.js";
import { openStore, storeKinds, temporaryLocation } from "../support/stores.js";

const documentOf = (id: string, more = {}) => ({
  ...{ id, owner: "ada", local: false, public: true, audience: [], deleted: false, body: "{}" },
  ...more,
});
const expecting = (...newIds: string[]) => withExpected(["ada"], { newIds, onlyAdds: true });
const itemsIn = async (database, name: string) =>
  (await database.getEntries(name, { limit: 200 })).map(({ item }) => item).reverse();

/** What an incoming activity does: it stores itself, and enters an inbox. */
function arrive(database, id: string, afterwards = async (_tx) => {}) {
  return database.transaction(async (tx) => {
    const isNew = await tx.insertDocument(documentOf(id));
    await tx.addEntry("inbox", { item: id, public: true });
    await afterwards(tx);
    return isNew;
  }, expecting(id));
}

describe.each(storeKinds)("grouped commits on %s", (kind) => {
  it("commit concurrent activities together, and resolve each only once another connection sees it", async () => {
    const location = temporaryLocation(kind);
    const [driver, other] = [await openDriver(location), await openStore(location)];
    const transaction = driver.transaction.bind(driver);
    let commits = 0;
    driver.transaction = (work, locks) => transaction(work, locks).finally(() => commits++);
    const database = new SqlDatabase(driver);
    const ids = Array.from({ length: 20 }, (_, index) => `a${index}`);
    const seen = ids.map((id) => arrive(database, id).then(() => other.getDocuments([id])));
    expect((await Promise.all(seen)).flat().map(({ id }) => id)).toEqual(ids);
    expect(commits).toBeLessThan(ids.length / 2);
    expect(await itemsIn(other, "inbox")).toEqual(ids);
    await database.close();
  });

  it("fail no member for another that throws, or whose statement fails", async () => {
    const database = await openStore(temporaryLocation(kind));
    const refuse = () => Promise.reject(new Error("Refused."));
    const outcomes = await Promise.allSettled([
      arrive(database, "a"),
      arrive(database, "held", refuse),
      arrive(database, "written", (tx) => tx.mark("mark", 1).then(refuse)),
      arrive(database, "b"),
      arrive(database, "broken", (tx) => tx.putDocument(documentOf("x", { owner: null }))),
      arrive(database, "c"),
    ]);
    expect(outcomes.map(({ status }) => status === "fulfilled")).toEqual([true, false, false, true, false, true]);
    expect((await itemsIn(database, "inbox")).sort()).toEqual(["a", "b", "c"]);
    expect(await database.countEntries("inbox")).toEqual({ all: 3, public: 3 });
    expect(await database.transaction((tx) => tx.mark("mark", 1))).toBe(true);
  });

  it("tell one of two processes alone that an id is new", async () => {
    const location = temporaryLocation(kind);
    const processes = [await openStore(location), await openStore(location)];
    const ids = Array.from({ length: 30 }, (_, index) => `a${index}`);
    const insert = (database, id: string, lock: number) =>
      database.transaction(
        (tx) => tx.insertDocument(documentOf(id)),
        withExpected([`${lock}`], { newIds: [id], onlyAdds: true }),
      );
    const answers = await Promise.all(ids.map((id) => Promise.all(processes.map((each, at) => insert(each, id, at)))));
    expect(answers.map((pair) => pair.filter(Boolean).length)).toEqual(ids.map(() => 1));
  });

  it("run each member in its caller's context, and refuse its transaction afterwards", async () => {
    const database = await openStore(temporaryLocation(kind));
    const storage = new AsyncLocalStorage();
    const run = (id: string) =>
      database.transaction(async (tx) => ({ tx, context: storage.getStore() }), expecting(id));
    const [first, second] = await Promise.all(["a", "b"].map((id) => storage.run(id, () => run(id))));
    expect([first.context, second.context]).toEqual(["a", "b"]);
    await expect(first.tx.insertDocument(documentOf("a"))).rejects.toMatchObject({ code: "transaction-ended" });
  });

  it("finish a task soon, and before closing", async () => {
    const location = temporaryLocation(kind);
    const [database, other] = [await openStore(location), await openStore(location)];
    await arrive(database, "a", async (tx) => {
      for (const id of ["one", "two", "three"]) await tx.putTask({ id, payload: "{}", failures: 0, dueAt: 0 });
    });
    await database.finishTaskSoon("one");
    database.finishTaskSoon("two");
    await database.close();
    expect((await other.takeTasks(1, 2, 10)).map(({ id }) => id)).toEqual(["three"]);
  });

  it("give the answers, and leave the state, that the same transactions do one by one", async () => {
    const [grouped, alone] = [await openStore(temporaryLocation(kind)), await openStore(temporaryLocation(kind))];
    const step = fc.record({ does: fc.nat(7), id: fc.nat(3), list: fc.nat(1), isPublic: fc.boolean() });
    const member = fc.record({
      steps: fc.array(step, { maxLength: 6 }),
      newIds: fc.subarray([0, 1, 2, 3]),
      fails: fc.nat(4),
    });
    let round = 0;
    const idOf = (number: number) => `id ${round} ${number}`;
    const listOf = (number: number) => `list ${round} ${number}`;
    function perform(tx, { does, id: number, list, isPublic }, body: string) {
      const [id, name] = [idOf(number), listOf(list)];
      const document = documentOf(id, { public: isPublic, audience: ["bo"], body });
      return [
        () => tx.insertDocument(document),
        () => tx.putDocument(document),
        () => tx.addEntry(name, { item: id, public: isPublic }),
        () => tx.addEntry(name, { item: id, public: false, activity: idOf(0) }),
        () => tx.removeEntry(name, id),
        async () => (await tx.getDocuments([id])).map((each) => each.body),
        async () => (await tx.getEntry(name, id))?.public,
        () => tx.countEntries(name),
      ][does]();
    }
    const workOf =
      ({ steps, fails }, index: number) =>
      async (tx) => {
        const answers = [];
        for (const each of steps) answers.push(await perform(tx, each, `${index}`));
        return fails === 0 ? Promise.reject(answers) : answers;
      };
    const stateOf = (database) =>
      Promise.all([
        ...[0, 1, 2, 3].map((number) => database.getDocuments([idOf(number)])),
        ...[0, 1]
          .map(listOf)
          .flatMap((name) => [
            itemsIn(database, name),
            database.countEntries(name),
            database.getEntriesFor(name, "bo", { limit: 9 }).then((entries) => entries.map(({ item }) => item)),
          ]),
      ]);
    await fc.assert(
      fc.asyncProperty(fc.array(member, { maxLength: 5 }), async (members) => {
        round++;
        const together = members.map((each, at) =>
          grouped.transaction(workOf(each, at), expecting(...each.newIds.map(idOf))),
        );
        const answers = await Promise.allSettled(together);
        for (const [at, each] of members.entries()) {
          expect([answers[at]]).toEqual(await Promise.allSettled([alone.transaction(workOf(each, at))]));
        }
        expect(await stateOf(grouped)).toEqual(await stateOf(alone));
      }),
      { seed: 18, numRuns: kind === "SQLite" ? 150 : 25 },
    );
  });
});
