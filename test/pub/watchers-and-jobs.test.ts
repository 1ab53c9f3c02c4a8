import { Article, Like, Note } from "fedloom";
import { defineEffect } from "fedloom/pub";
import { expect, test } from "vitest";
import { createWorld, keysOf, PUBLIC } from "./world.js";

test("a watcher hears of each change of an object of its type, whatever causes it", async () => {
  const changes = [];
  const watch = ({ before, after, local }) => changes.push([before?.content, after?.content, local]);
  const { server, alice, carol } = await createWorld({ effects: [defineEffect(Note, { watch })] });
  const { object: note } = await carol.send(alice, carol.create({ content: "a" }));
  await carol.send(alice, "Create", note);
  await carol.send(alice, "Update", { ...note, content: "b" });
  await carol.send(alice, "Delete", note.id);
  await server.send(alice, Article.create({ content: "another type" }));
  const id = await server.transact(({ store }) => store(alice, Note.create({ content: "c", to: PUBLIC })));
  await server.transact(({ edit }) => edit(id, (value) => ({ ...value, content: "d" }), { tell: false }), [alice.id]);
  expect(changes).toEqual([
    [undefined, "a", false],
    ["a", "b", false],
    ["b", undefined, false],
    [undefined, "c", true],
    ["c", "d", true],
  ]);
  expect(await server.count(alice, "outbox")).toBe(1);
});

test("a fetched object is stored only for an owner on its own server", async () => {
  const { server, alice, carol } = await createWorld();
  const store = (owner, id) =>
    server.transact((context) => context.store(owner, Note.create({ id, attributedTo: owner })));
  await expect(store(carol.id, "https://other.example/1")).rejects.toMatchObject({ code: "not-owner" });
  await expect(store(`${alice.id}x`, `${alice.id}/1`)).rejects.toMatchObject({ code: "not-owner" });
  expect(Note.is(await server.get(await store(carol.id, carol.newId())))).toBe(true);
});

test("a job runs once when it is due, is replaced by its key, and can be withdrawn", async () => {
  const jobs = { note: (item, { add }) => add("urn:test", "ran", item) };
  const { server, clock, items } = await createWorld({ effects: [defineEffect(Note, { jobs })] });
  await server.transact(async ({ schedule, unschedule, now }) => {
    await schedule("note", "now");
    await schedule("note", "replaced", { key: "a", at: now + 1000 });
    await schedule("note", "later", { key: "a", at: now + 1000 });
    await schedule("note", "withdrawn", { key: "b" });
    expect([await unschedule("note", "b"), await unschedule("note", "c")]).toEqual([true, false]);
  });
  await expect(server.transact(({ schedule }) => schedule("other", 1))).rejects.toMatchObject({
    code: "invalid-effect",
  });
  await server.drain();
  expect(await items("urn:test", "ran")).toEqual(["now"]);
  clock.advance(1000);
  await server.drain();
  expect(await items("urn:test", "ran")).toEqual(["later", "now"]);
});

test("an effect may have an activity posted to an inbox that is none of its addressees'", async () => {
  const effect = defineEffect(Like, { alongside: true, inboxes: () => ["https://carol.example/copies"] });
  const { server, alice, bob, delivered } = await createWorld({ effects: [effect] });
  await server.send(alice, Like.create({ object: bob.id, to: bob.id }));
  expect(await delivered()).toMatchObject([{ inbox: "https://carol.example/copies", json: { type: "Like" } }]);
});

test("ensuring an account with one new key keeps its key of the other type", async () => {
  const { server, alice, get } = await createWorld();
  await server.accounts.ensure({ name: "alice", keys: [{ ...keysOf(alice.id)[0], id: `${alice.id}#second` }] });
  const { json } = await get(alice.id);
  expect([json.publicKey.id, [json.assertionMethod].flat()[0].id]).toEqual([
    `${alice.id}#second`,
    `${alice.id}#ed25519-key`,
  ]);
});
