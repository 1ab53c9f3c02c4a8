import { readdirSync } from "node:fs";
import {
  Accept,
  Activity,
  Create,
  Invite,
  idOf,
  Like,
  Listen,
  Note,
  Offer,
  Person,
  Read,
  Update,
  valid,
} from "fedloom";
import { createActor, defineEffect, Refusal } from "fedloom/pub";
import { describe, expect, test } from "vitest";
import { Estimate } from "../../examples/forge/generated/index.js";
import { temporaryFolder } from "../support/cli.js";
import { asReleasedStore } from "../support/released-store.js";
import { openStore } from "../support/stores.js";
import { AS, createWorld, expectRefusal, HOME, PUBLIC } from "./world.js";

const BOOK = "https://books.example/1";

const shelving = defineEffect(Read, {
  needs: ["object"],
  apply: (read, { author, add }) => add(author, "shelf", idOf(read.object)),
  undo: (read, { author, remove }) => remove(author, "shelf", idOf(read.object)),
});

/** Adds a step to the number in a note's `content`. */
const countOn =
  (step) =>
  (activity, { edit }) =>
    edit(idOf(activity.object), (note) => ({ ...note, content: String(Number(note.content) + step) }));
const counting = defineEffect(Listen, { apply: countOn(1), undo: countOn(-1) });

describe("an effect runs once for each activity", () => {
  test("by inbox or outbox, however many inboxes and deliveries there are", async () => {
    const { server, alice, bob, carol, shared } = await createWorld({ effects: [counting] });
    const { id } = await alice.note({ content: "0" });
    const listen = carol.activity("Listen", id, { to: [alice.id, bob.id] });
    await Promise.all([alice, bob, shared, alice].map((inbox) => carol.send(inbox, listen)));
    await bob.publish({ type: "Listen", object: id, to: alice.id });
    const sent = await server.send(bob, Listen.create({ object: id }));
    await server.send(bob, sent);
    expect((await server.get(id)).content).toBe("3");
  });

  test("and its reverse once, for the stored activity's own actor", async () => {
    const { server, alice, carol, remote } = await createWorld({ effects: [counting] });
    const [{ id }, other] = [await alice.note({ content: "0" }), await alice.note({ content: "0" })];
    const listen = await carol.send(alice, "Listen", id);
    const neighbour = remote("eve", { host: "carol.example" });
    await expectRefusal(neighbour.post(alice, neighbour.activity("Undo", listen.id)), 403, "not-owner");
    await carol.send(alice, "Undo", carol.activity("Listen", id));
    expect((await server.get(id)).content).toBe("1");
    await carol.send(alice, "Undo", { ...listen, object: other.id });
    await carol.send(alice, "Undo", listen.id);
    await carol.send(alice, listen);
    expect([(await server.get(id)).content, (await server.get(other.id)).content]).toEqual(["0", "0"]);
  });

  test("but not if its Undo came first, or a callback replaces it", async () => {
    const { server, alice, carol } = await createWorld({ effects: [shelving] });
    const read = carol.activity("Read", BOOK);
    await carol.send(alice, "Undo", read);
    await carol.send(alice, read);
    server.inbox.replace(Read, () => {});
    await carol.send(alice, "Read", BOOK);
    expect(await server.count(carol.id, "shelf")).toBe(0);
  });
});

test.each([
  ["refuses", new Refusal(422, "sold-out", "No more."), 422, "sold-out"],
  ["throws", new Error("A slip."), 500, "internal-error"],
])("an effect that %s midway leaves nothing behind, and may be tried again", async (_, error, status, code) => {
  let isFailing = true;
  const effect = defineEffect(Listen, {
    async apply(listen, context) {
      await context.add(context.author, "heard", idOf(listen.object));
      await countOn(1)(listen, context);
      await context.send("alice", Accept.create({ object: listen }));
      if (isFailing) throw error;
    },
  });
  const { server, alice, bob, carol, errors, delivered } = await createWorld({ effects: [effect] });
  const { id } = await alice.note({ content: "0" });
  const listen = carol.activity("Listen", id);
  const state = async () => [
    (await server.get(id)).content,
    await server.count(carol.id, "heard"),
    await server.count(alice, "outbox"),
    await server.count(alice, "inbox"),
    (await delivered()).length,
  ];
  await expectRefusal(carol.post(alice, listen), status, code);
  await expect(server.send(bob, Listen.create({ object: id, to: [alice.id, carol.id] }))).rejects.toBe(error);
  expect([await state(), await server.get(listen.id), errors.splice(0).length]).toEqual([
    ["0", 0, 1, 0, 0],
    undefined,
    Number(status === 500),
  ]);
  isFailing = false;
  await carol.send(alice, listen);
  expect(await state()).toEqual(["1", 1, 3, 1, 1]);
});

test("the most specific type wins, over a built-in effect too, and those that run alongside follow", async () => {
  const ran = [];
  const noting = (type, name, more) => defineEffect(type, { apply: () => ran.push(name), ...more });
  const effects = [
    ...[noting(Activity, "beside all", { alongside: true }), noting(Invite, "invite"), noting(Offer, "offer")],
    ...[noting(Activity, "any"), noting(Like, "first like"), noting(Like, "like")],
  ];
  const { server, alice, carol } = await createWorld({ effects });
  const { id } = await alice.note();
  const winners = [];
  for (const type of ["Invite", "Offer", "Arrive", "Like", "Announce", ["Like", "Offer"]]) {
    ran.length = 0;
    await carol.send(alice, carol.activity(type, id));
    expect(ran.pop()).toBe("beside all");
    winners.push(ran.join());
  }
  expect(winners).toEqual(["invite", "offer", "any", "like", "", "offer,like"]);
  expect([await server.count(id, "likes"), await server.count(id, "shares")]).toEqual([0, 1]);
});

test("an effect on a valid type takes only valid values, and leaves the rest to the plain type's", async () => {
  const ran = [];
  const effects = [valid(Estimate), Estimate].map((type, index) =>
    defineEffect(type, { apply: () => ran.push(index) }),
  );
  const { alice, carol } = await createWorld({ effects });
  const context = [AS, { plan: "https://forge.example/planning#" }];
  for (const hours of [2, "many"])
    await carol.send(alice, "plan:Estimate", BOOK, { "@context": context, "plan:hours": hours });
  expect(ran).toEqual([0, 1]);
});

test("a value with several types meets the checks and limits of each", async () => {
  const { server, alice, carol } = await createWorld({ effects: [shelving] });
  const many = Array.from({ length: 40 }, carol.newId);
  await carol.send(alice, "Flag", many);
  for (const second of ["Like", "Read", "Arrive"]) {
    await expectRefusal(carol.post(alice, carol.activity(["Flag", second], many)), 400, "too-many-objects");
  }
  await expectRefusal(carol.post(alice, carol.activity(["Flag", "Read"])), 400, "missing-object");
  await expectRefusal(carol.post(alice, carol.activity(["Like", "Add"], BOOK)), 400, "missing-target");
  await alice.publish({ type: "Block", object: carol.id });
  const note = carol.note();
  await carol.send(alice, carol.activity(["Undo", "Create"], note));
  expect(await server.get(note.id)).toBeUndefined();
});

test("an extension's type needs no registry of its own, and remote data replaces no local object", async () => {
  const seen = [];
  const effect = defineEffect(Estimate, { apply: (estimate) => seen.push(estimate.hours, estimate.object) });
  const { server, alice, carol } = await createWorld({ effects: [effect] });
  const note = await alice.note();
  const context = [AS, { plan: "https://forge.example/planning#" }];
  await carol.send(alice, "plan:Estimate", { ...note, content: "Forged" }, { "@context": context, "plan:hours": 2 });
  expect([seen, (await server.get(note.id)).content]).toEqual([[2, [note.id]], "Hello"]);
});

describe("prepare", () => {
  const fetching = defineEffect(Read, {
    prepare: (read, { client }) => client.fetchObject(idOf(read.object)),
    apply: (_, { author, prepared, add }) => add(author, "titles", prepared.name),
  });

  test("fetches before the transaction, and what cannot be fetched is refused", async () => {
    const { alice, carol, documents, items } = await createWorld({ effects: [fetching] });
    const [book, missing, down] = [carol.newId(), carol.newId(), carol.newId()];
    documents.set(book, { id: book, type: "Document", name: "A title" });
    documents.set(down, () => new Response(null, { status: 502 }));
    await carol.send(alice, "Read", book);
    await expectRefusal(carol.post(alice, carol.activity("Read", missing)), 400, "unknown-object");
    await expectRefusal(carol.post(alice, carol.activity("Read")), 400, "unknown-object");
    await expectRefusal(alice.post({ type: "Read", object: down }), 503, "object-unreachable");
    expect(await items(carol.id, "titles")).toEqual(["A title"]);
  });

  test("of an activity that another effect sends runs after that one's commit", async () => {
    const passingOn = defineEffect(Offer, { apply: ({ object }, { send }) => send("bob", Read.create({ object })) });
    const { database, alice, bob, carol, documents, items } = await createWorld({ effects: [fetching, passingOn] });
    const book = carol.newId();
    documents.set(book, async () => {
      // This would wait for ever inside a transaction.
      await database.transaction(async () => {});
      return Response.json(
        { id: book, type: "Document", name: "Later" },
        { headers: { "content-type": "application/activity+json" } },
      );
    });
    await carol.send(alice, "Offer", book);
    expect(await items(bob, "titles")).toEqual(["Later"]);
  });
});

describe("edit and send", () => {
  test("an edit tells the object's audience, even where a callback replaces Update", async () => {
    const { server, alice, carol, remote, delivered } = await createWorld({ effects: [counting] });
    const hidden = remote("hidden");
    const { id } = await alice.note({ content: "0", to: carol.id, bcc: hidden.id });
    await delivered();
    server.outbox.replace(Update, () => {});
    await carol.send(alice, "Listen", id);
    const told = (await delivered()).map(({ inbox, json }) => [inbox, json.type, json.actor, json.object.content]);
    expect(told.sort()).toEqual([carol, hidden].map(({ inbox }) => [inbox, "Update", alice.id, "1"]));
    expect((await hidden.get(id)).json).toMatchObject({ content: "1", updated: expect.any(String) });
  });

  test("only a living local object can be edited", async () => {
    const { alice, carol } = await createWorld({ effects: [counting] });
    const { object: foreign } = await carol.send(alice, carol.create());
    const deleted = await alice.note();
    await alice.publish({ type: "Delete", object: deleted.id });
    const listen = (id) => carol.post(alice, carol.activity("Listen", id));
    await expectRefusal(listen(foreign.id), 403, "not-owner");
    await expectRefusal(listen(deleted.id), 410, "object-deleted");
    await expectRefusal(listen(`${HOME}/nothing`), 404, "unknown-object");
  });

  test("changes that are not awaited still commit or fail with the rest, and one for any account is made once", async () => {
    const { server, alice, bob } = await createWorld();
    const { id } = await alice.note({ content: "0" });
    await server.transact((context) => {
      countOn(1)({ object: id }, context);
      context.send(bob, Note.create({ content: "Done" }));
      for (const item of ["a", "b", "a"]) context.add(bob, "letters", item);
    });
    const failing = ({ add, edit }) => void [add(bob, "letters", "c"), edit(`${HOME}/nothing`, (value) => value)];
    await expect(server.transact(failing)).rejects.toMatchObject({ code: "unknown-object" });
    expect([
      (await server.get(id)).content,
      await server.count(bob, "outbox"),
      await server.count(bob, "letters"),
    ]).toEqual(["1", 1, 2]);
  });

  test("edits of one object that are started together all count", async () => {
    const { server, alice } = await createWorld();
    const { id } = await alice.note({ content: "0" });
    await server.transact((context) => Promise.all([1, 2, 3].map((step) => countOn(step)({ object: id }, context))));
    expect((await server.get(id)).content).toBe("6");
  });

  test("effects that cause each other without end are stopped", async () => {
    const echo = defineEffect(Create, { alongside: true, apply: (_, { send }) => send("bob", Note.create()) });
    const { server, alice, bob } = await createWorld({ effects: [echo] });
    await expect(server.send(alice, Note.create())).rejects.toMatchObject({ code: "effect-loop" });
    expect(await server.count(bob, "outbox")).toBe(0);
  });
});

test("an effect's collection is served where it is named, in pages, to each reader as far as it may see", async () => {
  const { server, alice, carol, remote, account, get, idsAt } = await createWorld({
    effects: [shelving],
    limits: { pageSize: 2 },
  });
  const shelf = `${HOME}/users/dora/shelf`;
  const dora = await account("dora", Person.create({ streams: shelf }));
  const secret = await alice.note({ to: dora.id });
  const books = [1, 2, 3].map((n) => `${BOOK}${n}`);
  for (const object of [...books, secret.id]) await dora.publish({ type: "Read", object, to: PUBLIC });
  await dora.publish({ type: "Read", object: BOOK, to: carol.id });
  await alice.publish({ type: "Read", object: BOOK, to: PUBLIC });

  const open = books.toReversed();
  expect([await idsAt(shelf), await idsAt(shelf, remote("eve").get)]).toEqual([open, open]);
  expect(await idsAt(shelf, carol.get)).toEqual([BOOK, ...open]);
  expect(await idsAt(shelf, dora.get)).toEqual([BOOK, secret.id, ...open]);
  expect([(await get(shelf)).json.totalItems, await server.count("dora", "shelf")]).toEqual([3, 5]);
  expect((await get(`${alice.id}/shelf`)).status).toBe(404);
});

test("an effect cannot reach the server's own collections by name", async () => {
  const { server, alice, carol, get } = await createWorld({
    effects: [defineEffect(Read, { serves: ["blockedBy"], apply() {} })],
  });
  await server.transact(({ add }) => add(carol.id, "blockedBy", alice.id));
  await carol.send(alice, "Follow", alice.id);
  expect(await server.count(alice, "followers")).toBe(1);
  expect((await get(`${alice.id}/blockedBy`)).json.totalItems).toBe(0);
  expect((await get(`${alice.id}/blocks`)).status).toBe(404);
});

test("a store that was written against the first release runs effects, relations and deliveries", async () => {
  const database = asReleasedStore(await openStore());
  const { server, alice, carol, items, delivered } = await createWorld({ database, effects: [counting, shelving] });
  const { id } = await alice.note({ content: "0", to: alice.followers });
  await carol.send(alice, "Follow", alice.id);
  for (const type of ["Like", "Like", "Listen", "Read"]) await carol.send(alice, type, id);
  await server.transact((context) => Promise.all([1, 2].map((step) => countOn(step)({ object: id }, context))));
  await alice.publish({ type: "Block", object: carol.id });
  expect([(await server.get(id)).content, await server.count(id, "likes"), await items(carol.id, "shelf")]).toEqual([
    "4",
    1,
    [id],
  ]);
  expect((await delivered()).map(({ json }) => json.type)).toEqual(["Accept", "Reject"]);
});

test("the database option is read as the command line's is", async () => {
  const folder = temporaryFolder();
  const server = await createActor({ origin: HOME, database: `file:${folder}/x.db?synchronous=full` });
  await server.stop();
  expect(readdirSync(folder)).toContain("x.db");
  await expect(createActor({ origin: HOME, database: "mysql://db.example/x" })).rejects.toMatchObject({
    code: "invalid-database-url",
  });
});

test("a slip in defining effects is named", async () => {
  for (const given of [
    ["Read", { apply() {} }],
    [Read, {}],
    [Read, { apply: true }],
  ]) {
    expect(() => defineEffect(...given)).toThrow(expect.objectContaining({ code: "invalid-effect" }));
  }
  await expect(createActor({ origin: HOME, database: ":memory:", effects: [Read] })).rejects.toMatchObject({
    code: "invalid-option",
  });
});
