import { existsSync } from "node:fs";
import { Note, PUBLIC } from "fedloom";
import { createActor } from "fedloom/pub";
import { describe, expect, test } from "vitest";
import { copyDatabase, TABLES } from "../../runtime/storage/copy.js";
import { openDriver } from "../../runtime/storage/open.js";
import { addAll, claim, FAILED, outgoing, send, settle, times } from "../../runtime/testing/contract/support.js";
import { keys, startPeer } from "../delivery/support.js";
import { runCli } from "../support/cli.js";
import { openStore, storeKinds, temporaryLocation } from "../support/stores.js";

const origin = "https://home.example";

async function dump(location) {
  const driver = await openDriver(location);
  const tables = {};
  for (const [table, key] of Object.entries(TABLES)) {
    const rows = await driver.all(`SELECT * FROM fedloom_${table} ORDER BY ${key}`);
    tables[table] = rows.map((row) => ({
      ...row,
      body: typeof row.body === "object" ? Buffer.from(row.body).toString("hex") : row.body,
    }));
  }
  await driver.close();
  return tables;
}

describe.each(storeKinds)("db copy to %s", (kind) => {
  test("moves every row, and the server goes on where it stopped", async () => {
    const [from, to] = [temporaryLocation(), temporaryLocation(kind)];
    const peer = await startPeer();
    const database = await openStore(from);
    const old = await createActor({ origin, database });
    const alice = await old.accounts.add({
      name: "alice",
      keys: [{ id: `${origin}/users/alice#key`, type: "rsa", privateKey: keys.privateKey }],
    });
    await addAll(database, "long", times(1500, String));
    await database.transaction(async (tx) => {
      await tx.saveAddress({ actor: peer.origin, inbox: peer.inbox });
      await tx.mark("m", Date.now() + 1e6);
      await tx.putTask({ id: "t", payload: "{}", failures: 0, dueAt: Date.now() + 1e6 });
    });
    await old.send(alice, Note.create({ content: "fanned out 😀", to: [PUBLIC, peer.origin] }));
    await database.deliveries.fanOut(Date.now());
    await old.send(alice, Note.create({ content: "enqueued", to: peer.origin }));

    const copied = await copyDatabase(from, to);
    expect(Object.values(copied)).not.toContain(0);
    expect(await dump(to)).toEqual(await dump(from));
    const moved = await createActor({ origin, database: await openStore(to), allowPrivateNetwork: true });
    await moved.send(alice, Note.create({ content: "new", to: peer.origin }));
    await moved.drain();
    await moved.stop();
    expect(
      peer
        .bodies()
        .map((body) => JSON.parse(body).object.content)
        .sort(),
    ).toEqual(["enqueued", "fanned out 😀", "new"]);

    const before = await dump(to);
    await expect(copyDatabase(from, to)).rejects.toMatchObject({ code: "database-not-empty" });
    await expect(copyDatabase(to, to)).rejects.toMatchObject({ code: "database-not-empty" });
    const back = temporaryLocation();
    await copyDatabase(to, back);
    expect(await dump(back)).toEqual(before);
  });
});

test("db copy knows every table", async () => {
  const driver = await openDriver(":memory:");
  const tables = await driver.all(
    "SELECT substr(name, 9) AS name FROM sqlite_master WHERE type = 'table' AND name LIKE 'fedloom%'",
  );
  expect(tables.map(({ name }) => name).sort()).toEqual([...Object.keys(TABLES), "identity"].sort());
});

test("db copy from a mistyped path creates neither database", async () => {
  const [from, to] = [temporaryLocation(), temporaryLocation()];
  expect(await runCli(["db", "copy", from, to])).toEqual({
    status: 1,
    stdout: "",
    stderr: `error: There is no database at ${from}. [database-missing]\n`,
  });
  expect([existsSync(from), existsSync(to)]).toEqual([false, false]);
});

test("queue shows the backlog by host, lists it, and retries it", async () => {
  const db = temporaryLocation();
  const database = await openStore(db);
  await send(
    database,
    outgoing("https://home.example/1", { inboxes: ["https://a.example/inbox", "https://b.example/inbox"] }),
  );
  await settle(database, await claim(database), FAILED);

  const retried = await runCli(["queue", "retry", "--db", db, "--host", "A.example", "--json"]);
  expect(JSON.parse(retried.stdout)).toEqual({ retried: 1, failed: 0 });
  expect((await runCli(["queue", "--db", db])).stdout).toBe(
    "HOST       PENDING  FAILED\na.example  1        0\nb.example  0        1\n\n1 pending, 1 failed, 0 recently delivered\n",
  );
  const listed = await runCli(["queue", "list"], { env: { FEDLOOM_DB: db } });
  expect(listed.stdout).toMatch(/^failed +1 +\S+Z +https:\/\/b.example\/inbox +https:\/\/home.example\/1 +HTTP 403$/m);
});
