import { Note } from "fedloom";
import { createActor } from "fedloom/pub";
import { describe, expect, test, vi } from "vitest";
import { SqlDatabase } from "../../runtime/storage/database.js";
import { openDriver } from "../../runtime/storage/open.js";
import { createWorld, expectRefusal, HOME, otherRsa, PUBLIC, served, TYPE } from "../pub/world.js";
import { firstReleaseView } from "../support/first-release-view.js";
import { temporaryLocation } from "../support/stores.js";
import { growEachDimension } from "./growth.js";

const failing = (status) => () => served({}, status);

describe("a key that cannot be fetched for the moment", () => {
  test("gets 503 with Retry-After, and the same request is taken once its server is back", async () => {
    const { alice, carol, documents, clock } = await createWorld();
    const follow = carol.activity("Follow", alice.id);
    for (const status of [503, 500, 429]) {
      documents.set(carol.id, failing(status));
      const response = await carol.post(alice, follow);
      expect(Number(response.headers.get("retry-after"))).toBeGreaterThan(0);
      await expectRefusal(response, 503, "key-unreachable");
      clock.advance(60_000);
    }
    documents.set(carol.id, failing(404));
    await expectRefusal(carol.post(alice, follow), 401, "unknown-key");
    clock.advance(60_000);
    documents.set(carol.id, carol.document);
    await carol.send(alice, follow);
  });

  test("gets 503 each time when it may have replaced the one in hand, or is that of a proof", async () => {
    const { server, alice, carol, remote, documents } = await createWorld();
    await carol.send(alice, carol.create());
    documents.set(carol.id, failing(502));
    for (const _ of [1, 2]) {
      await expectRefusal(carol.post(alice, carol.create(), { key: otherRsa.privateKey }), 503, "key-unreachable");
    }
    const dave = remote("dave");
    documents.set(dave.id, failing(502));
    const body = JSON.stringify(await dave.prove(dave.create()));
    const unsigned = new Request(alice.inbox, { method: "POST", headers: { "content-type": TYPE }, body });
    await expectRefusal(server.fetch(unsigned), 503, "key-unreachable");
  });
});

test("a restarted server uses the keys that it stored, until they are old or fail", async () => {
  const { database, transport, clock, alice, carol, documents } = await createWorld();
  await carol.send(alice, carol.create());
  const fetchesOf = async (signing) => {
    const [before, restarted] = [
      transport.requests.length,
      await createActor({ origin: HOME, database, transport, clock }),
    ];
    expect((await restarted.fetch(await carol.request(alice, carol.create(), signing))).status).toBe(202);
    return transport.requests.length - before;
  };
  expect(await fetchesOf()).toBe(0);
  clock.advance(3_600_000);
  expect(await fetchesOf()).toBe(1);
  documents.set(carol.id, { ...carol.document, publicKey: { ...carol.publicKey, publicKeyPem: otherRsa.publicKey } });
  expect([await fetchesOf({ key: otherRsa.privateKey }), await fetchesOf({ key: otherRsa.privateKey })]).toEqual([
    1, 0,
  ]);
});

test("a token in a query string reaches no log", async () => {
  const log = [];
  const write = (entry) => log.push(entry);
  const { server, alice, remote, delivered } = await createWorld({ onRefusal: write, delivery: { log: write } });
  const init = { method: "POST", headers: { "content-type": TYPE }, body: '{"type":"Note"}' };
  for (const query of ["access_token=", "page=first&Token=", "", "resource=https://a.example/?t%3D"]) {
    await server.fetch(new Request(`${alice.outbox}?${query}${alice.token}`, init));
  }
  await alice.note({ to: remote("dave", { inbox: "https://dave.example/inbox?token=SECRET" }).id });
  await delivered();
  expect(log.map(({ url, target }) => url ?? target)).toEqual(
    expect.arrayContaining([`${alice.outbox}?page=first&[hidden]`, "https://dave.example/inbox?[hidden]"]),
  );
  expect(JSON.stringify(log)).not.toMatch(new RegExp(`${alice.token}|SECRET`));
});

test("long bodies that never end fill only their share of memory, and give it back", async () => {
  const limits = { bodyBytes: 200_000, bodyBytesInFlight: 800_000 };
  const { server, alice, carol } = await createWorld({ limits });
  const controllers = [];
  const pull = vi.fn();
  const upload = () => {
    const start = (controller) => controllers.push(controller) && controller.enqueue(new Uint8Array(150_000));
    const body = new ReadableStream({ start, pull }, { highWaterMark: 0 });
    return server.fetch(
      new Request(alice.inbox, { method: "POST", headers: { "content-type": TYPE }, body, duplex: "half" }),
    );
  };
  const held = [upload(), upload()];
  await vi.waitFor(() => expect(pull).toHaveBeenCalledTimes(2));
  await expectRefusal(upload(), 503, "server-busy");
  await carol.send(alice, carol.create());
  for (const controller of controllers.slice(0, 2)) controller.close();
  await Promise.all(held);
  await carol.send(alice, carol.create({ content: "x".repeat(150_000) }));
});

test("a body's keys, nodes, types and contexts are bounded in total, and so are a fetched key's", async () => {
  const { alice, carol, remote } = await createWorld({ limits: { bodyKeys: 200, bodyNodes: 50, bodyContexts: 10 } });
  const many = (count, make) => Array.from({ length: count }, (_, index) => make(index));
  const keys = (count) => Object.fromEntries(many(count, (index) => [`k${index}`, 1]));
  for (const members of [
    { tag: many(10, () => keys(30)) },
    { tag: many(60, () => ({})) },
    { type: ["Note", ...many(60, (index) => `T${index}`)] },
    { tag: many(12, (index) => ({ "@context": { [`a${index}`]: "x:y" } })) },
  ]) {
    await expectRefusal(carol.post(alice, carol.create(members)), 400, "too-large");
  }
  const dave = remote("dave", keys(500));
  await expectRefusal(dave.post(alice, dave.create()), 401, "unknown-key");
});

test("a request that grows in any dimension gets a coded answer", () =>
  growEachDimension(2, { bodyBytes: 20_000, factors: { min: 30, max: 60 } }));

test("a page ends early at its bytes, embeds what fits, and leads on to every item", async () => {
  const { alice, carol, get, idsAt } = await createWorld({ limits: { pageBytes: 50_000 } });
  const long = () => carol.note({ content: "x".repeat(20_000) });
  const sent = [];
  for (const object of [long(), long(), long(), [long(), long(), long(), long()], long()]) {
    sent.unshift((await carol.send(alice, "Create", object, { to: PUBLIC })).id);
  }
  const lengths = [];
  const measured = async (url) => {
    const answer = await get(url);
    lengths.push(JSON.stringify(answer.json).length);
    return answer;
  };
  expect(await idsAt(alice.inbox, measured)).toEqual(sent);
  expect(lengths.map((length) => Math.floor(length / 20_000))).toEqual([0, 1, 2, 2, 1]);
  const { json: oldest } = await get(`${alice.inbox}?after=0`);
  expect([oldest.orderedItems.map(({ id }) => id), (await get(oldest.prev)).json.orderedItems.at(-1).id]).toEqual([
    sent.slice(-2),
    sent[2],
  ]);
});

test("a reader's page is full, and reads no more, however many hidden items lie before it", async () => {
  const { server, database, alice, carol } = await createWorld({ limits: { pageSize: 3 } });
  await carol.send(alice, "Follow", alice.id);
  const visible = [];
  for (const to of [PUBLIC, carol.id, alice.followers])
    visible.unshift((await server.send(alice, Note.create({ to }))).id);
  const access = { owner: alice.id, local: true, public: false, audience: ["https://other.example/"], deleted: false };
  await database.transaction(async (tx) => {
    for (let index = 0; index < 1500; index++) {
      await tx.insertDocument({ id: `${alice.id}/${index}`, ...access, body: "{}" });
      await tx.addEntry(`outbox ${alice.id}`, { item: `${alice.id}/${index}`, public: false });
    }
  });
  const reads = [vi.spyOn(database, "getHeaders"), vi.spyOn(database, "getDocuments")];
  const { json } = await carol.get(`${alice.outbox}?page=first`);
  expect(json.orderedItems.map(({ id }) => id)).toEqual(visible);
  expect(reads.flatMap((spy) => spy.mock.calls).flat(2).length).toBeLessThan(30);
});

describe("the health check", () => {
  test("fails while writes fail, though reads work", async () => {
    const driver = await openDriver(temporaryLocation());
    const { get } = await createWorld({ database: new SqlDatabase(driver) });
    for (const [broken, mended] of [
      ["max_page_count = 1", "max_page_count = 100000"],
      ["query_only = on", "query_only = off"],
    ]) {
      await driver.all(`PRAGMA ${broken}`);
      expect(await get(`${HOME}/health`)).toMatchObject({ status: 503, json: { ok: false } });
      await driver.all(`PRAGMA ${mended}`);
      expect(await get(`${HOME}/health`)).toMatchObject({ status: 200, json: { ok: true } });
    }
    await driver.close();
  });

  test.each([
    ["our store", (database) => database],
    ["a store of the first release", firstReleaseView],
  ])("shows and logs a queue that is due and does not move, on %s", async (_, view) => {
    const log = [];
    const database = new SqlDatabase(await openDriver(":memory:"));
    const delivery = { log: ({ event }) => event.startsWith("queue-") && log.push(event) };
    const { server, alice, carol, clock, delivered } = await createWorld({ database: view(database), delivery });
    await alice.note({ to: [PUBLIC, carol.id] });
    expect(await server.health()).toEqual({ ok: true });
    clock.advance(61_000);
    expect(await server.health()).toEqual({ ok: true, queue: "stalled" });
    await delivered();
    clock.advance(61_000);
    expect([await server.health(), log]).toEqual([{ ok: true }, ["queue-stalled", "queue-moving"]]);
  });
});
