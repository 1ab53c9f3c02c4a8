import { copyFileSync, readFileSync } from "node:fs";
import { DatabaseSync } from "@photostructure/sqlite";
import { Create } from "fedloom";
import { createActor } from "fedloom/pub";
import { signRequest } from "fedloom/signatures";
import { FakeClock, RecordingTransport } from "fedloom/testing";
import { describe, expect, test } from "vitest";
import { keys } from "../delivery/support.js";
import { openStore, queryPostgres, storeKinds, temporaryLocation } from "../support/stores.js";

// The first release wrote both fixtures, and they are never written again. Their private keys were replaced by words.
// Carol and Dave follow Alice, who has a public, a followers-only and a direct post. The account Quinn, the remote actor
// Gus and a note that Carol liked are deleted, and their texts, which begin with LEFT, are still stored. In the queue are
// a postponed post and its edit, a leased post, a look-up of Erin, and a callback that has failed.
const fixture = (extension) => new URL(`../fixtures/storage/schema-1-busy.${extension}`, import.meta.url);
const TABLES = "actors actor_addresses documents collections entries marks tasks inboxes messages deliveries hosts";
const ALICE = "https://home.example/users/alice";
const HEADERS = { accept: "application/activity+json", "content-type": "application/activity+json" };

/** Gives the location of a copy of the fixture, and a function that reads its rows without migrating it. */
async function restore(kind) {
  const location = temporaryLocation(kind);
  if (kind === "SQLite") {
    copyFileSync(fixture("db"), location);
    const rowsOf = (table) => {
      const connection = new DatabaseSync(location);
      const rows = connection.prepare(`SELECT * FROM fedloom_${table} ORDER BY 1, 2`).all();
      connection.close();
      return rows;
    };
    return { location, rowsOf };
  }
  const schema = new URL(location).searchParams.get("schema");
  await queryPostgres(readFileSync(fixture("sql"), "utf8").replaceAll(/\breleased\b/g, schema));
  const rowsOf = async (table) => (await queryPostgres(`SELECT * FROM ${schema}.fedloom_${table} ORDER BY 1, 2`)).rows;
  return { location, rowsOf };
}

describe.each(storeKinds)("a busy %s database of the first release", (kind) => {
  test("keeps every row, shows each reader its own, and finishes its queued work", async () => {
    const { location, rowsOf } = await restore(kind);
    const everyRow = () => Promise.all(TABLES.split(" ").map(rowsOf));
    const before = await everyRow();
    const database = await openStore(location);
    for (const [index, rows] of (await everyRow()).entries()) {
      expect(rows).toEqual(expect.arrayContaining(before[index].map((row) => expect.objectContaining({ ...row }))));
    }

    await database.transaction(async (tx) => {
      for (const id of [ALICE, "https://home.example/actor"]) {
        const record = await tx.findActor(id);
        await tx.putActor({ ...record, keys: record.keys.map((key) => ({ ...key, privateKey: keys.privateKey })) });
      }
    });
    const [clock, transport] = [new FakeClock("2026-03-01T10:00:00Z"), new RecordingTransport()];
    const [arrived, gone, called] = [{ carol: [], dave: [], erin: [] }, new Set(), []];
    for (const [name, contents] of Object.entries(arrived)) {
      const id = `https://${name}.example/${name}`;
      const publicKey = { id: `${id}#key`, owner: id, publicKeyPem: keys.publicKey };
      const context = ["https://www.w3.org/ns/activitystreams", "https://w3id.org/security/v1"];
      transport.serve(id, async (request) => {
        if (request.method === "POST") contents.push((await request.json()).object.content);
        const actor = { "@context": context, id, type: "Person", inbox: `${id}/inbox`, publicKey };
        return Response.json(actor, { status: gone.has(name) ? 410 : 200, headers: HEADERS });
      });
    }
    const actor = await createActor({ origin: "https://home.example", database, clock, transport });
    actor.inbox.on(Create, (create) => called.push(create.object[0].content));
    const ask = async (name, url, init) => {
      const request = new Request(url, { headers: HEADERS, ...init });
      const signing = { key: keys.privateKey, keyId: `https://${name}.example/${name}#key`, created: clock.now() };
      return (await actor.fetch(name ? await signRequest(request, signing) : request)).text();
    };

    const textsOf = async (name) => (await ask(name, `${ALICE}/outbox?page=first`)).match(/For \w+/g);
    expect([await textsOf(), await textsOf("carol")]).toEqual([["For everybody"], ["For followers", "For everybody"]]);
    const answers = [
      await ask(undefined, `${ALICE}/inbox?page=first`),
      await ask(undefined, "https://home.example/users/quinn/objects/post"),
    ];
    expect(answers.join().match(/LEFT|Dave answers/g)).toEqual(["Dave answers"]);

    await actor.drain();
    expect(called).toEqual(["Its callback is due"]);
    expect(arrived.erin).toEqual(["to be looked up"]);
    for (const contents of [arrived.carol, arrived.dave]) {
      expect(contents.filter((content) => content !== "leased")).toEqual(["postponed", "postponed, edited"]);
      expect(contents).toHaveLength(3);
    }

    await actor.accounts.remove("quinn");
    await actor.drain();
    expect((await database.findActor("acct:quinn@home.example")).keys).toEqual([]);
    expect(JSON.stringify(await rowsOf("documents"))).not.toContain("LEFT by an account");
  });

  test("takes the Delete of a follower whose key it never stored, once the origin says that it is gone", async () => {
    const database = await openStore((await restore(kind)).location);
    const transport = new RecordingTransport();
    const actor = await createActor({ origin: "https://home.example", database, transport });
    await database.transaction(async (tx) => {
      const record = await tx.findActor("https://home.example/actor");
      await tx.putActor({ ...record, keys: record.keys.map((key) => ({ ...key, privateKey: keys.privateKey })) });
    });
    transport.serve("https://dave.example", () => new Response(null, { status: 410 }));
    // Anybody can name a key that is gone, so Carol must stay.
    for (const id of ["https://carol.example/carol", "https://dave.example/dave"]) {
      const body = JSON.stringify({ id: `${id}#delete`, type: "Delete", actor: id, object: id, summary: "FORGED" });
      const request = new Request(`${ALICE}/inbox`, { method: "POST", headers: HEADERS, body });
      await actor.fetch(await signRequest(request, { key: keys.privateKey, keyId: "https://dave.example/dave#key" }));
    }
    expect([await actor.count(ALICE, "followers"), await actor.count(`${ALICE}/objects/open`, "replies")]).toEqual([
      1, 0,
    ]);
    expect(JSON.stringify(await actor.get("https://dave.example/dave#delete"))).not.toContain("FORGED");
  });
});
