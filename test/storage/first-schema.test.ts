import { copyFileSync } from "node:fs";
import { createActor } from "fedloom/pub";
import { FakeClock, RecordingTransport } from "fedloom/testing";
import { describe, expect, test } from "vitest";
import { copyDatabase } from "../../runtime/storage/copy.js";
import { openDriver } from "../../runtime/storage/open.js";
import { keys } from "../delivery/support.js";
import { openStore, storeKinds, temporaryLocation } from "../support/stores.js";

// The first release wrote this file, and it is never written again. Alice has two followers and a post with one like.
// Its Create is postponed for Bob and has failed for Eve, and its Update is not fanned out yet. The private keys were
// replaced by words.
function copyOfFixture() {
  const file = temporaryLocation();
  copyFileSync(new URL("../fixtures/storage/schema-1.db", import.meta.url), file);
  return file;
}

describe.each(storeKinds)("a database of the first schema, on %s", (kind) => {
  test("serves what it holds, and finishes its deliveries in order", async () => {
    const fixture = copyOfFixture();
    const location = kind === "SQLite" ? fixture : temporaryLocation(kind);
    if (location !== fixture) await copyDatabase(fixture, location);
    const database = await openStore(location);
    const [clock, transport] = [new FakeClock("2026-03-01T10:00:00Z"), new RecordingTransport()];
    const actor = await createActor({ origin: "https://home.example", database, clock, transport });

    const alice = await database.findActor("acct:alice@home.example");
    const post = `${alice.id}/objects/first`;
    expect(alice.keys.map(({ privateKey }) => privateKey)).toContain("stands for the rsa key");
    const response = await actor.fetch(new Request(post, { headers: { accept: "application/activity+json" } }));
    expect(await response.json()).toMatchObject({ type: "Note", content: "The first post, edited 🌱" });
    expect([await actor.count(alice.id, "followers"), await actor.count(post, "likes")]).toEqual([2, 1]);

    const [rsa] = alice.keys.filter(({ type }) => type === "rsa");
    await actor.accounts.ensure({ name: "alice", keys: [{ ...rsa, privateKey: keys.privateKey }] });
    const arrived = { "https://remote.example": [], "https://closed.example": [] };
    for (const [origin, types] of Object.entries(arrived)) {
      transport.serve(origin, async (request) => {
        types.push((await request.json()).type);
        return new Response(null, { status: 202 });
      });
    }
    await database.deliveries.retry(clock.now());
    await actor.drain();
    expect(Object.values(arrived)).toEqual([
      ["Create", "Update"],
      ["Create", "Update"],
    ]);
  });
});

test("migrating the first schema gives the schema of a new database", async () => {
  const schemaOf = async (location) => {
    const driver = await openDriver(location);
    const rows = await driver.all("SELECT name, sql FROM sqlite_master ORDER BY name").finally(() => driver.close());
    return rows.map(({ name, sql }) => `${name} ${sql?.replace(/\s+/g, " ")}`);
  };
  expect(await schemaOf(copyOfFixture())).toEqual(await schemaOf(":memory:"));
});
