import { copyFileSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { DatabaseSync } from "@photostructure/sqlite";
import { Like, Undo } from "fedloom";
import { createActor } from "fedloom/pub";
import { createRemoteActor, FakeClock, RecordingTransport } from "fedloom/testing";
import { expect, test } from "vitest";
import { keys } from "../delivery/support.js";
import { openStore, queryPostgres, storeKinds, temporaryLocation } from "../support/stores.js";

// The first release wrote this file, and counted six likes and two boosts of Alice's first post in it. Carol liked it
// three times, the first time together with the second post, and the account Bob twice. Dave liked it once, and boosted
// it in public and then in private. The private keys were replaced by words.
const fixture = new URL("../fixtures/storage/schema-1-doubled-likes.db", import.meta.url);
const [ALICE, BOB] = ["alice", "bob"].map((name) => `https://home.example/users/${name}`);
const [CAROL, DAVE] = ["carol", "dave"].map((name) => `https://remote.example/users/${name}`);
const [FIRST, SECOND] = ["first", "second"].map((name) => `${ALICE}/objects/${name}`);

/** Puts the fixture's rows into the first release's PostgreSQL tables, in place of those that the other fixture has. */
async function restoreToPostgres(location) {
  const schema = new URL(location).searchParams.get("schema");
  const dump = readFileSync(new URL("schema-1-busy.sql", fixture), "utf8");
  await queryPostgres(dump.replaceAll(/\breleased\b/g, schema));
  const source = new DatabaseSync(fileURLToPath(fixture), { readOnly: true });
  for (const name of ["actors", "actor_addresses", "documents", "collections", "entries", "tasks"]) {
    const [table, rows] = [`${schema}.fedloom_${name}`, source.prepare(`SELECT * FROM fedloom_${name}`).all()];
    const json = `$rows$${JSON.stringify(rows)}$rows$`;
    await queryPostgres(
      `TRUNCATE ${table}; INSERT INTO ${table} SELECT * FROM json_populate_recordset(NULL::${table}, ${json})`,
    );
  }
  source.close();
  await queryPostgres(`SELECT setval(pg_get_serial_sequence('${schema}.fedloom_collections', 'id'), 1000)`);
}

test.each(storeKinds)(
  "the first release's doubled likes in %s count once, until the Undo of the latest",
  async (kind) => {
    const location = temporaryLocation(kind);
    if (kind === "SQLite") copyFileSync(fixture, location);
    else await restoreToPostgres(location);
    const database = await openStore(location);
    const [clock, transport] = [new FakeClock("2026-03-02T09:00:00Z"), new RecordingTransport()];
    const server = await createActor({ origin: "https://home.example", database, clock, transport });
    const listed = async (post, name) => (await server.entries(post, name, { limit: 9 })).map(({ item }) => item);

    expect(await listed(FIRST, "likes")).toEqual([`${BOB}/objects/like-2`, `${CAROL}/like-3`, `${DAVE}/like-1`]);
    expect([await listed(SECOND, "likes"), await listed(FIRST, "shares")]).toEqual([
      [`${CAROL}/like-1`],
      [`${DAVE}/boost-2`],
    ]);
    expect(await database.countEntries(`likes ${FIRST}`)).toEqual({ all: 3, public: 3 });
    expect(await database.countEntries(`shares ${FIRST}`)).toEqual({ all: 1, public: 0 });
    expect((await server.get(`${CAROL}/like-2`)).type).toBe("Like");

    const instance = await database.findActor("https://home.example/actor");
    const key = { id: `${instance.id}#main-key`, type: "rsa", privateKey: keys.privateKey };
    await database.transaction((tx) => tx.putActor({ ...instance, keys: [key] }));
    const carol = await createRemoteActor({ transport, clock, handle: "carol@remote.example" });
    const latest = Like.create({ id: `${CAROL}/like-3`, object: FIRST });
    const counts = [];
    for (const activity of [
      latest,
      Undo.create({ object: `${CAROL}/like-2` }),
      Undo.create({ object: latest.id }),
      latest,
    ]) {
      clock.advance(1000);
      await carol.send(server, `${ALICE}/inbox`, activity);
      counts.push(await server.count(FIRST, "likes"));
    }
    expect(counts).toEqual([3, 3, 2, 3]);
  },
);
