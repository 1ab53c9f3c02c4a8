import { once } from "node:events";
import { request as httpRequest } from "node:http";
import { createListener } from "fedloom/node";
import { createActor } from "fedloom/pub";
import { StorageError } from "fedloom/sqlite";
import { describe, expect, test } from "vitest";
import { listen } from "../support/listen.js";
import { openStore, storeKinds, temporaryLocation } from "../support/stores.js";
import { AS, createWorld, expectRefusal, HOME, TYPE } from "./world.js";

describe.each(storeKinds)("at once, at two servers on one %s database", (kind) => {
  async function start() {
    const location = temporaryLocation(kind);
    const world = await createWorld({ database: await openStore(location) });
    const { transport, clock } = world;
    const twin = await createActor({ origin: HOME, database: await openStore(location), transport, clock });
    const servers = [world.server, twin];
    let turn = 0;
    const send = async (sender, activity) => {
      const request = await sender.request(world.alice, activity);
      expect((await servers[turn++ % 2].fetch(request)).status).toBe(202);
      return activity;
    };
    return { ...world, servers, send };
  }

  test("the same activity 50 times has its effect once", async () => {
    const { server, servers, send, alice, carol, delivered } = await start();
    let calls = 0;
    for (const { inbox } of servers) inbox.otherwise(() => calls++);
    const note = await alice.note();
    for (const activity of [carol.activity("Like", note.id), carol.activity("Follow", alice.id)]) {
      await Promise.all(Array.from({ length: 50 }, () => send(carol, activity)));
    }
    expect([await server.count(note.id, "likes"), await server.count(alice, "inbox"), calls]).toEqual([1, 2, 2]);
    expect(await delivered()).toMatchObject([{ json: { type: "Accept" } }]);
  });

  test("200 different likes count 200", async () => {
    const { send, alice, remote, get, idsAt } = await start();
    const note = await alice.note();
    const fans = Array.from({ length: 200 }, (_, index) => remote(`fan${index}`, { host: `host${index % 5}.example` }));
    const likes = await Promise.all(fans.map((fan) => send(fan, fan.activity("Like", note.id))));
    expect((await get(note.likes)).json.totalItems).toBe(200);
    expect((await idsAt(note.likes)).sort()).toEqual(likes.map(({ id }) => id).sort());
  });

  test("an activity and its Undo leave nothing, whichever comes first", async () => {
    const { server, send, alice, remote } = await start();
    const note = await alice.note();
    const races = Array.from({ length: 10 }, (_, index) => remote(`fan${index}`)).flatMap((fan) => {
      const activities = [fan.activity("Like", note.id), fan.activity("Follow", alice.id)];
      return activities.flatMap((each) => [send(fan, each), send(fan, fan.activity("Undo", each.id))]);
    });
    await Promise.all(races);
    expect([await server.count(note.id, "likes"), await server.count(alice, "followers")]).toEqual([0, 0]);
  });
});

describe("the rate limit", () => {
  test("an origin that sends too fast gets 429 until it slows down; forgeries do not count against it", async () => {
    const { alice, carol, remote, clock } = await createWorld({ rateLimit: { perSecond: 0.5, burst: 2 } });
    const dave = remote("dave");
    await expectRefusal(dave.post(alice, carol.create(), { keyId: `${carol.id}#none` }), 401, "unknown-key");
    for (const sender of [carol, carol, dave]) await sender.send(alice, sender.create());
    const response = await carol.post(alice, carol.create());
    expect([response.status, response.headers.get("retry-after")]).toEqual([429, "2"]);
    clock.advance(2000);
    await carol.send(alice, carol.create());
  });
});

describe("bad input", () => {
  test("it gets a 4xx that names the cause, is logged, and changes nothing", async () => {
    const refusals = [];
    const { server, alice, carol } = await createWorld({ onRefusal: ({ code }) => refusals.push(code) });
    server.inbox.otherwise(() => expect.unreachable());
    const many = (length) => Array.from({ length }, carol.newId);
    const deep = `{"type":"Like","x":${"[".repeat(100_000)}${"]".repeat(100_000)}}`;
    const cases = [
      ["invalid-json", ""],
      ["invalid-json", '{"type":'],
      ["invalid-encoding", Uint8Array.of(0x7b, 0xc3, 0x28)],
      ["not-an-object", "[]"],
      ["too-deep", deep],
      ["not-an-activity", carol.note()],
      ["not-an-activity", {}],
      ["missing-actor", { ...carol.create(), actor: undefined }],
      ["invalid-property", { ...carol.create(), actor: 7 }],
      ["invalid-id", { ...carol.create(), id: `${carol.id}/${"a".repeat(2000)}` }],
      ["too-many-objects", carol.activity("Like", many(33))],
      ["too-many-objects", carol.create({ inReplyTo: many(33) })],
      ["too-many-recipients", carol.create({ to: many(1001) })],
    ];
    for (const [code, body] of cases) await expectRefusal(carol.post(alice, body), 400, code);
    await expectRefusal(
      carol.post(alice, carol.create(), { headers: { "content-type": "text/plain" } }),
      415,
      "unsupported-media-type",
    );
    await expectRefusal(carol.post(alice.inbox.replace("alice", "nobody"), carol.create()), 404, "not-found");
    await expectRefusal(alice.post({ content: "Hi" }), 400, "missing-type");
    await expectRefusal(alice.post({ type: "Note", to: 7 }), 400, "invalid-property");
    expect(refusals.slice(0, cases.length)).toEqual(cases.map(([code]) => code));
    expect([await server.count(alice, "inbox"), await server.count(alice, "outbox")]).toEqual([0, 0]);
  });

  test("one activity causes a bounded number of fetches, and __proto__ is only a key", async () => {
    const { server, alice, carol, transport } = await createWorld();
    const inner = Array.from({ length: 30 }, () => ({
      ...carol.activity("Like", alice.id),
      actor: `${carol.id}-twin`,
    }));
    await carol.send(alice, "Announce", inner);
    expect(transport.requests).toHaveLength(1 + 8);
    const create = carol.create({ mark: "HERE" });
    await carol.post(alice, JSON.stringify(create).replace('"mark":"HERE"', '"__proto__":{"polluted":true}'));
    const stored = await server.get(create.object.id);
    expect([Object.hasOwn(stored, "__proto__"), stored.polluted, {}.polluted]).toEqual([true, undefined, undefined]);
  });

  test("by default a key on a private address is not fetched", async () => {
    let requests = 0;
    const peer = await listen((_, response) => response.end(String(++requests)));
    const { alice, carol } = await createWorld({ transport: undefined });
    for (const origin of [peer, peer.replace("http", "https")]) {
      const activity = carol.activity("Like", alice.id, { actor: `${origin}/actor`, id: `${origin}/1` });
      const { detail } = await (await carol.post(alice, activity, { keyId: `${origin}/actor#key` })).json();
      expect(detail).toMatch(origin === peer ? /insecure-url|private-address/ : /private-address/);
    }
    expect(requests).toBe(0);
  });

  test.each([TYPE, `Application/LD+JSON ; profile="${AS}"; charset=UTF-8`, "application/json;charset=utf-8"])(
    "%s may be posted",
    async (type) => {
      const { alice, carol } = await createWorld();
      expect((await carol.post(alice, carol.create(), { headers: { "content-type": type } })).status).toBe(202);
    },
  );

  test("a body past the limit gets 413, and is not read on", async () => {
    const { server, alice } = await createWorld();
    let pulled = 0;
    const endless = (headers) => {
      const body = new ReadableStream(
        { pull: (controller) => controller.enqueue(new Uint8Array(65_536).fill(++pulled)) },
        { highWaterMark: 0 },
      );
      return server.fetch(
        new Request(alice.inbox, {
          method: "POST",
          headers: { "content-type": TYPE, ...headers },
          body,
          duplex: "half",
        }),
      );
    };
    await expectRefusal(endless({ "content-length": "2000000" }), 413, "body-too-large");
    expect(pulled).toBe(0);
    await expectRefusal(endless(), 413, "body-too-large");
    expect(pulled).toBe(17);

    const headers = { "content-type": TYPE, "content-length": 2 ** 30 };
    const unfinished = httpRequest(`${await listen(createListener(server))}/inbox`, { method: "POST", headers });
    unfinished.on("error", () => {}).write("{");
    expect((await once(unfinished, "response"))[0].statusCode).toBe(413);
    unfinished.destroy();
  });
});

test("a store that fails halfway leaves nothing, and the sender's retry applies it all", async () => {
  const { server, database, alice, carol, errors, delivered } = await createWorld();
  const { transaction } = database;
  database.transaction = (work, locks) => {
    database.transaction = transaction;
    return database.transaction(async (tx) => {
      await work(tx);
      throw new StorageError("database-full", "The disk is full.");
    }, locks);
  };
  const follow = carol.activity("Follow", alice.id);
  await expectRefusal(carol.post(alice, follow), 503, "database-full");
  expect([await server.count(alice, "followers"), await delivered(), errors.splice(0).length]).toEqual([0, [], 1]);
  await carol.send(alice, follow);
  expect([await server.count(alice, "followers"), (await delivered()).length]).toEqual([1, 1]);
});
