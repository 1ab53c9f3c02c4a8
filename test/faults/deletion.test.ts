import { Announce, Note } from "fedloom";
import { createActor } from "fedloom/pub";
import { describe, expect, test } from "vitest";
import { SqlDatabase } from "../../runtime/storage/database.js";
import { openDriver } from "../../runtime/storage/open.js";
import { times } from "../../runtime/testing/contract/support.js";
import { createWorld, expectRefusal, HOME, otherRsa, PUBLIC, served } from "../pub/world.js";
import { firstReleaseView } from "../support/first-release-view.js";
import { openStore } from "../support/stores.js";
import { play } from "./model.js";

const textAt = async (reader, url) => JSON.stringify((await reader.get(url)).json);
const pageOf = (reader, box) => textAt(reader, `${box}?page=first`);
const farewellOf = (actor) => actor.activity("Delete", actor.id, { id: `${actor.id}#delete`, to: PUBLIC });

/** A world, and a function that gives all that its database holds of documents and keys. */
async function createOpenWorld(view = (database) => database, options = {}) {
  const driver = await openDriver(":memory:");
  const world = await createWorld({ database: view(new SqlDatabase(driver)), ...options });
  const stored = async () => JSON.stringify(await driver.all("SELECT body FROM fedloom_documents"));
  return { ...world, stored };
}

test("no reader sees a forbidden or a deleted text in a random history over three servers", () =>
  play(1, { length: 40, checkEvery: 40, openDatabase: () => openStore() }));

describe.each([
  ["our store", undefined],
  ["a store of the first release", firstReleaseView],
])("on %s", (_, view) => {
  test("a removed account is erased, and loses its keys once all who heard from it have been told", async () => {
    const world = await createOpenWorld(view);
    const { server, database, clock, documents, alice, bob, carol, remote, get, delivered, stored } = world;
    const dave = remote("dave");
    await carol.send(alice, "Follow", alice.id);
    await bob.publish({ type: "Follow", object: alice.id });
    const bobs = await bob.note();
    const post = await alice.note({ content: "SECRET", to: [PUBLIC, bob.id], inReplyTo: bobs.id });
    await alice.note({ content: "SECRET", to: dave.id });
    await alice.publish({ type: "Like", object: bobs.id, summary: "SECRET" });
    await server.send(bob, Announce.create({ object: await server.get(post.id), to: PUBLIC }));
    await delivered();

    documents.set(carol.inbox, () => new Response(null, { status: 503 }));
    await server.accounts.remove("alice");
    expect([(await get(post.id)).status, (await get(alice.id)).status]).toEqual([410, 410]);
    expect((await pageOf(bob, bob.inbox)) + (await pageOf(bob, bob.outbox)) + (await stored())).not.toContain("SECRET");
    const counts = [server.count(bobs.id, "likes"), server.count(bobs.id, "replies"), server.count(bob, "following")];
    expect(await Promise.all(counts)).toEqual([0, 0, 0]);
    expect(await delivered()).toMatchObject([{ inbox: dave.inbox, json: { type: "Delete", actor: alice.id } }]);
    expect((await database.findActor(alice.id)).keys).toHaveLength(2);

    documents.delete(carol.inbox);
    clock.advance(60_000);
    expect(await delivered()).toMatchObject([{ inbox: carol.inbox, json: { type: "Delete" } }]);
    expect([(await database.findActor(alice.id)).keys, await server.count(alice, "followers")]).toEqual([[], 0]);
    expect(await server.accounts.get("alice")).toBeUndefined();
    await expect(server.accounts.add({ name: "alice" })).rejects.toMatchObject({ code: "name-taken" });
    await expect(server.accounts.remove("nobody")).rejects.toMatchObject({ code: "unknown-account" });
    await expectRefusal(carol.post(alice, carol.create()), 410, "object-deleted");
  });

  test.each([410, 404])(
    "a known actor's Delete is applied after a restart, when its key answers %d",
    async (status) => {
      const { server, database, transport, clock, documents, shared, alice, carol, stored } =
        await createOpenWorld(view);
      const post = await alice.note();
      await carol.send(alice, "Follow", alice.id);
      await carol.send(alice, "Like", post.id);
      await carol.send(alice, carol.create({ content: "SECRET", inReplyTo: post.id }));
      const { object } = await carol.send(alice, carol.create({ content: "SECRET", to: alice.id }));
      documents.set(carol.id, () => served({}, status));
      clock.advance(7_200_000);
      const restarted = await createActor({ origin: HOME, database, transport, clock });
      const forged = await carol.request(shared, farewellOf(carol), { key: otherRsa.privateKey });
      expect((await restarted.fetch(forged)).status).toBe(401);
      expect((await restarted.fetch(await carol.request(shared, farewellOf(carol)))).status).toBe(202);
      const counts = [
        server.count(alice, "followers"),
        server.count(post.id, "likes"),
        server.count(post.id, "replies"),
      ];
      expect(await Promise.all(counts)).toEqual([0, 0, 0]);
      expect((await server.get(object.id)).type).toBe("Tombstone");
      expect((await pageOf(alice, alice.inbox)) + (view ? "" : await stored())).not.toContain("SECRET");
    },
  );

  test("no copy in a Like, an Add or an Announce outlives its original or its author", async () => {
    const { shared, alice, carol, remote, stored } = await createOpenWorld(view);
    const [liked, added, boosted] = times(3, () => carol.note({ content: "SECRET" }));
    await carol.send(alice, "Like", liked, { to: PUBLIC });
    await carol.send(alice, "Add", added, { to: PUBLIC, target: `${carol.id}/featured` });
    await alice.publish({ type: "Announce", to: PUBLIC, object: boosted });
    const dave = remote("dave");
    await alice.publish({ type: "Like", to: PUBLIC, object: dave.note({ content: "SECRET" }) });
    const everything = async () =>
      (await pageOf(alice, alice.inbox)) + (await pageOf(alice, alice.outbox)) + (await stored());
    expect((await everything()).match(/SECRET/g)).toHaveLength(8);
    for (const { id } of [liked, added, boosted]) await carol.send(alice, "Delete", id);
    await dave.send(shared, farewellOf(dave));
    expect(await everything()).not.toContain("SECRET");
  });

  test("isBlocked stops what goes out: to followers, to addressees, and what was waiting", async () => {
    const blocked = new Set();
    const world = await createOpenWorld(view, { isBlocked: (actor) => blocked.has(actor) });
    const { alice, carol, remote, documents, clock, delivered } = world;
    const onShared = (name) =>
      remote(name, { host: "shared.example", endpoints: { sharedInbox: "https://shared.example/in" } });
    const [dave, erin, fay, gus] = [onShared("dave"), onShared("erin"), remote("fay"), remote("gus")];
    for (const follower of [carol, dave, erin, fay]) await follower.send(alice, "Follow", alice.id);
    await delivered();
    documents.set(fay.inbox, () => new Response(null, { status: 503 }));
    const inboxesOfPost = async () => {
      await alice.note({ to: [alice.followers, gus.id] });
      return (await delivered()).map(({ inbox }) => inbox);
    };
    for (const { id } of [carol, dave, gus]) blocked.add(id);
    expect(await inboxesOfPost()).toEqual(["https://shared.example/in"]);
    for (const { id } of [erin, fay]) blocked.add(id);
    documents.delete(fay.inbox);
    clock.advance(60_000);
    expect(await inboxesOfPost()).toEqual([]);
  });
});

test("a stranger's Delete of itself costs no fetch, and stores nothing", async () => {
  const { server, transport, shared, carol } = await createWorld();
  await carol.send(shared, farewellOf(carol));
  expect([transport.requests, await server.get(carol.id)]).toEqual([[], undefined]);
});

test("a large actor is hidden at once, erased in batches, and back if its origin serves it again", async () => {
  const { server, database, alice, carol, stored } = await createOpenWorld();
  await carol.send(alice, carol.create());
  const access = { owner: carol.id, local: false, public: true, audience: [], deleted: false };
  const notes = times(1700, () => carol.note({ content: "SECRET" }));
  await database.transaction(async (tx) => {
    for (const note of notes) await tx.putDocument({ id: note.id, ...access, body: JSON.stringify(note) });
  });
  await carol.send(alice, farewellOf(carol));
  const [left] = await database.getIdsOwnedBy(carol.id, 9);
  expect([await stored(), (await server.get(left)).type]).toEqual([expect.stringContaining("SECRET"), "Tombstone"]);
  await server.drain();
  expect(await stored()).not.toContain("SECRET");
  await carol.send(alice, carol.create({ content: "I am back" }));
  expect(await pageOf(alice, alice.inbox)).toContain("I am back");
});

test("a deletion reaches those who followed when the post was made", async () => {
  const { clock, alice, carol, delivered } = await createWorld();
  const follow = await carol.send(alice, "Follow", alice.id);
  const earlier = await alice.note({ to: alice.followers });
  clock.advance(1000);
  await carol.send(alice, "Undo", follow);
  const later = await alice.note({ to: alice.followers });
  await delivered();
  for (const { id } of [earlier, later]) await alice.publish({ type: "Delete", object: id });
  expect(await delivered()).toMatchObject([{ inbox: carol.inbox, json: { object: { id: earlier.id } } }]);
});

describe("no edit crosses", () => {
  const edit = (actor, to, { object }, json = {}) =>
    actor.send(to, "Update", { ...object, content: "EDITED", ...json }, { to: json.to ?? object.to });

  test.each(["the account", "the remote actor"])("a block by %s, in either direction", async (blocker) => {
    const { shared, alice, carol, get, delivered } = await createWorld();
    const creates = [carol.create({ to: alice.id }), carol.create({ to: [PUBLIC, alice.id] })];
    for (const create of creates) await carol.send(alice, create);
    const own = await alice.note({ to: carol.id });
    await (blocker === "the account"
      ? alice.publish({ type: "Block", object: carol.id })
      : carol.send(alice, "Block", alice.id));
    await delivered();
    for (const create of creates) await edit(carol, shared, create);
    await alice.publish({ type: "Update", object: { id: own.id, content: "EDITED" } });
    const seen = [
      await pageOf(alice, alice.inbox),
      await pageOf({ get }, alice.inbox),
      blocker === "the account" ? await pageOf(carol, alice.outbox) : "",
    ];
    expect([...seen, JSON.stringify(await delivered())].join()).not.toContain("EDITED");
  });

  test("a removal from the followers or the addressees, but one reaches those who are left", async () => {
    const { shared, alice, bob, carol, follow } = await createWorld();
    for (const account of [alice, bob]) await follow(account, carol);
    const forFollowers = await carol.send(shared, carol.create({ to: carol.followers }));
    const forBoth = await carol.send(shared, carol.create({ to: [alice.id, bob.id] }));
    await carol.send(alice, "Reject", { type: "Follow", actor: alice.id, object: carol.id });
    expect((await pageOf(alice, alice.inbox)).match(/"Hi"/g)).toHaveLength(2);
    await edit(carol, shared, forFollowers);
    await edit(carol, shared, forBoth, { to: bob.id });
    expect(await pageOf(alice, alice.inbox)).not.toContain("EDITED");
    expect((await pageOf(bob, bob.inbox)).match(/EDITED/g)).toHaveLength(4);
  });
});

describe("retention", () => {
  async function populate(options) {
    const world = await createWorld(options);
    const { server, clock, alice, carol } = world;
    const post = await alice.note();
    const arrive = async (json) => (await carol.send(alice, carol.create(json))).object.id;
    const ids = {
      stale: await arrive(),
      liked: await arrive(),
      answered: await arrive(),
      reply: await arrive({ inReplyTo: post.id }),
      mail: await arrive({ to: alice.id }),
      follow: (await carol.send(alice, "Follow", alice.id)).id,
      like: (await carol.send(alice, "Like", post.id, { to: PUBLIC })).id,
      local: post.id,
    };
    await alice.publish({ type: "Like", object: ids.liked });
    await server.send(alice, Note.create({ inReplyTo: ids.answered }));
    clock.advance(20 * 86_400_000);
    ids.recent = await arrive();
    clock.advance(11 * 86_400_000);
    await server.drain();
    const values = await Promise.all(Object.values(ids).map(server.get));
    return { pruned: Object.keys(ids).filter((_, index) => !values[index]), inbox: await server.count(alice, "inbox") };
  }

  test("prunes old remote content that nothing local refers to, and only if it is asked for", async () => {
    expect(await populate({})).toEqual({ pruned: [], inbox: 8 });
    expect(await populate({ retention: { days: 30 } })).toEqual({ pruned: ["stale"], inbox: 4 });
  });

  test("is refused without a number of days, or with a store that cannot prune", async () => {
    const database = await openStore();
    for (const options of [
      { database, retention: { days: 0 } },
      { database: firstReleaseView(database), retention: { days: 1 } },
    ]) {
      await expect(createActor({ origin: HOME, ...options })).rejects.toMatchObject({ code: "invalid-option" });
    }
  });
});
