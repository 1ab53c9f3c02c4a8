import { expect, test, vi } from "vitest";
import { SqliteConnection } from "../../runtime/storage/drivers/sqlite-connection.js";
import { addAll, deliverAll, documentAt, NOW, outgoing, SENDER, send } from "../../runtime/testing/contract/support.js";
import { openStore } from "../support/stores.js";

test("no statement of a request or of a worker's round reads a whole table in SQLite", async () => {
  const database = await openStore();
  const spies = [vi.spyOn(SqliteConnection.prototype, "all"), vi.spyOn(SqliteConnection.prototype, "run")];
  await addAll(database, "followers", ["https://a.example/bob"]);
  await database.getEntries("followers", { limit: 5, publicOnly: true });
  await Promise.all([database.getDocuments(["d"]), database.findActor("a"), database.takeTasks(NOW, NOW, 1)]);
  await database.transaction(async (tx) => {
    await tx.insertDocument(documentAt("d"));
    await tx.addEntry("inbox", { item: "d", public: false });
    await tx.putDocument(documentAt("d"));
    await tx.getEntriesFor("inbox", SENDER, { limit: 5 });
    await tx.getCollectionsWith("d", 5);
    await tx.getIdsOwnedBy(SENDER, 5);
    await tx.removeEntry("inbox", "d");
  });
  await send(database, outgoing("m", { collections: ["followers"], inboxes: ["https://b.example/inbox"] }));
  await deliverAll(database);
  const [connection] = spies[0].mock.contexts;
  const calls = spies.flatMap((spy) => [...spy.mock.calls]);
  vi.restoreAllMocks();

  const steps = calls.flatMap(([statement, parameters]) =>
    connection.all(`EXPLAIN QUERY PLAN ${statement}`, parameters),
  );
  const details = steps.map(({ detail }) => detail);
  const isBounded = /VIRTUAL TABLE|fedloom_messages_remaining|^SCAN (piece|first|next|names|listed|CONSTANT ROW)$/;
  expect(details.filter((detail) => detail.startsWith("SCAN") && !isBounded.test(detail))).toEqual([]);
  expect(details).toContainEqual(expect.stringContaining("fedloom_entries_public"));
});
