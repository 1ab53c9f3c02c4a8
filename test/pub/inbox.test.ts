import { Create, Person } from "fedloom";
import { describe, expect, test } from "vitest";
import { createWorld, expectRefusal, PUBLIC } from "./world.js";

describe("objects", () => {
  test("Create stores the object and lists the activity", async () => {
    const { server, alice, carol, items } = await createWorld();
    const create = await carol.send(alice, carol.create({ to: [alice.id], mood: "calm" }));
    expect(await server.get(create.object.id)).toMatchObject({ content: "Hi", mood: "calm" });
    expect(await items(alice, "inbox")).toEqual([create.id]);
  });

  test("an object that is named by its id is fetched", async () => {
    const { server, alice, carol, documents } = await createWorld();
    const note = carol.note();
    documents.set(note.id, note);
    await carol.send(alice, "Create", note.id);
    expect(await server.get(note.id)).toMatchObject({ content: "Hi" });
    await expectRefusal(carol.post(alice, carol.activity("Create", carol.newId())), 400, "unknown-object");
    const down = carol.newId();
    documents.set(down, () => new Response(null, { status: 502 }));
    await expectRefusal(carol.post(alice, carol.activity("Create", down)), 503, "object-unreachable");
  });

  test("Update replaces the whole object, unless it is older", async () => {
    const { server, alice, carol } = await createWorld();
    const { object } = await carol.send(alice, carol.create({ summary: "Old" }));
    await carol.send(alice, "Update", carol.note({ id: object.id, content: "Third", updated: "2030-01-02T00:00:00Z" }));
    await carol.send(
      alice,
      "Update",
      carol.note({ id: object.id, content: "Second", updated: "2030-01-01T00:00:00Z" }),
    );
    const stored = await server.get(object.id);
    expect([stored.content, stored.summary]).toEqual(["Third", undefined]);
  });

  test("Delete leaves a Tombstone, and no copy in the inbox", async () => {
    const { server, alice, carol } = await createWorld();
    const { object } = await carol.send(alice, carol.create({ content: "Regretted" }));
    await carol.send(alice, "Delete", { id: object.id, type: "Tombstone" });
    await carol.send(alice, "Update", object);
    expect(await server.get(object.id)).toMatchObject({ type: "Tombstone", formerType: ["Note"] });
    expect(JSON.stringify((await alice.get(`${alice.inbox}?page=first`)).json)).not.toContain("Regretted");
  });

  test("a Delete that overtakes its Create holds", async () => {
    const { server, alice, carol, items } = await createWorld();
    const parent = await alice.note();
    server.inbox.on(Create, () => expect.unreachable("An overtaken Create is no news."));
    const create = carol.create({ inReplyTo: parent.id });
    await carol.send(alice, "Delete", create.object.id);
    await carol.send(alice, create);
    expect((await server.get(create.object.id)).type).toBe("Tombstone");
    expect(await items(parent.id, "replies")).toEqual([]);
  });

  test("a reply joins each local parent, and outlives it", async () => {
    const { server, alice, bob, carol, idsAt } = await createWorld();
    const [first, second] = [await alice.note(), await bob.note()];
    const { object } = await carol.send(alice, carol.create({ inReplyTo: [first.id, second.id, carol.newId()] }));
    expect([await idsAt(first.replies), await idsAt(second.replies)]).toEqual([[object.id], [object.id]]);
    await alice.publish({ type: "Delete", object: first.id });
    expect((await server.get(object.id)).content).toBe("Hi");
    await carol.send(bob, "Delete", object.id);
    expect(await idsAt(second.replies)).toEqual([]);
  });

  test("a deleted actor takes its follows, likes and replies along", async () => {
    const { server, alice, carol, shared, follow } = await createWorld();
    const note = await alice.note();
    await follow(alice, carol);
    await carol.send(alice, "Follow", alice.id);
    await carol.send(alice, "Like", note.id);
    await carol.send(alice, carol.create({ inReplyTo: note.id }));
    const counts = () =>
      Promise.all(
        [
          [alice, "followers"],
          [alice, "following"],
          [note.id, "likes"],
          [note.id, "replies"],
        ].map((each) => server.count(...each)),
      );
    expect(await counts()).toEqual([1, 1, 1, 1]);
    await carol.send(shared, "Delete", carol.id, { to: PUBLIC });
    expect(await counts()).toEqual([0, 0, 0, 0]);
  });

  test("an actor's Update moves its deliveries to the new inbox", async () => {
    const { alice, carol, delivered, documents } = await createWorld();
    await carol.send(alice, "Follow", alice.id);
    await delivered();
    const moved = { ...carol.document, inbox: `${carol.id}/new-inbox` };
    documents.set(carol.id, moved);
    await carol.send(alice, "Update", moved);
    await alice.note({ cc: alice.followers });
    expect((await delivered()).map(({ inbox }) => inbox)).toEqual([moved.inbox]);
  });

  test("unknown types and transient activities are acknowledged and kept", async () => {
    const { server, alice, carol } = await createWorld();
    const ponder = await carol.send(alice, "Ponder", carol.note({ type: "Review" }));
    expect(await server.get(ponder.id)).toMatchObject({ type: "Ponder", object: [{ type: "Review", content: "Hi" }] });
    const transient = { ...carol.create(), id: undefined };
    await carol.send(alice, transient);
    await carol.send(alice, transient);
    const twin = carol.create();
    await carol.send(alice, { ...twin, id: twin.object.id });
    expect((await server.get(twin.object.id)).type).toBe("Note");
    expect(await server.count(alice, "inbox")).toBe(3);
  });
});

describe("follows", () => {
  test("Follow is accepted, and the Accept embeds it", async () => {
    const { alice, carol, delivered, idsAt, shared } = await createWorld();
    const follow = await carol.send(shared, "Follow", alice.id);
    const object = { id: follow.id, type: "Follow", actor: carol.id, object: alice.id };
    expect(await delivered()).toMatchObject([
      { inbox: carol.inbox, json: { type: "Accept", actor: alice.id, object } },
    ]);
    await carol.send(alice, "Follow", alice.id);
    expect(await delivered()).toMatchObject([{ json: { type: "Accept" } }]);
    expect(await idsAt(alice.followers)).toEqual([carol.id]);
  });

  test("a rejected Follow adds no follower", async () => {
    const { alice, carol, delivered, items } = await createWorld({ decideFollow: () => "reject" });
    await carol.send(alice, "Follow", alice.id);
    expect(await delivered()).toMatchObject([{ json: { type: "Reject" } }]);
    expect([await items(alice, "followers"), await items(alice, "followRequests")]).toEqual([[], []]);
  });

  test("a follower counts only once accepted", async () => {
    const { account, carol, delivered, items } = await createWorld();
    const dana = await account("dana", Person.create({ manuallyApprovesFollowers: true }));
    const follow = await carol.send(dana, "Follow", dana.id);
    const note = await dana.note({ to: dana.followers });
    expect(await delivered()).toEqual([]);
    expect((await carol.get(note.id)).status).toBe(404);
    expect(await items(dana, "followRequests")).toEqual([carol.id]);

    await dana.publish({ type: "Accept", object: follow.id });
    expect(await delivered()).toMatchObject([{ json: { type: "Accept", object: { type: "Follow" } } }]);
    expect((await carol.get(note.id)).status).toBe(200);
    await dana.publish({ type: "Reject", object: follow.id });
    expect((await carol.get(note.id)).status).toBe(404);
    await dana.publish({ type: "Accept", object: follow.id });
    expect(await items(dana, "followers")).toEqual([]);
  });

  test("following waits for the Accept, and ends with a Reject", async () => {
    const { alice, carol, items, delivered } = await createWorld();
    const follow = await alice.publish({ type: "Follow", object: carol.id });
    expect(await delivered()).toMatchObject([{ inbox: carol.inbox }]);
    await carol.send(alice, "TentativeAccept", follow.id);
    expect(await items(alice, "following")).toEqual([]);
    await carol.send(alice, "Accept", follow);
    expect(await items(alice, "following")).toEqual([carol.id]);
    await carol.send(alice, "Reject", follow);
    await carol.send(alice, "Accept", follow);
    expect(await items(alice, "following")).toEqual([]);
  });

  test.each(["by id", "embedded with a wrong id", "embedded with no id", "by a wrong id"])(
    "an Accept names its Follow %s",
    async (way) => {
      const { alice, bob, carol, items } = await createWorld();
      const { id } = await alice.publish({ type: "Follow", object: carol.id });
      const ways = (follower) => ({
        "by id": id,
        "embedded with a wrong id": { id: carol.newId(), type: "Follow", actor: follower.id, object: carol.id },
        "embedded with no id": { type: "Follow", actor: follower.id, object: carol.id },
        "by a wrong id": carol.newId(),
      });
      for (const follower of [alice, bob]) await carol.send(follower, "Accept", ways(follower)[way]);
      expect([await items(alice, "following"), await items(bob, "following")]).toEqual([[carol.id], []]);
    },
  );

  test("a remote Block ends the follows both ways", async () => {
    const { alice, carol, items, follow } = await createWorld();
    await follow(alice, carol);
    await carol.send(alice, "Follow", alice.id);
    await carol.send(alice, "Block", alice.id);
    expect([await items(alice, "following"), await items(alice, "followers")]).toEqual([[], []]);
  });
});

describe.each([
  ["Like", "likes"],
  ["Announce", "shares"],
  ["Follow", "followers"],
])("%s", (type, collection) => {
  const start = async () => {
    const world = await createWorld();
    const subject = type === "Follow" ? world.alice : await world.alice.note();
    const total = async () => (await world.get(subject[collection])).json.totalItems;
    return { ...world, subject, total, activity: world.carol.activity(type, subject.id) };
  };

  test.each(["by id", "embedded", "under another id"])("it counts until an Undo names it %s", async (way) => {
    const { carol, shared, activity, total } = await start();
    await carol.send(shared, activity);
    expect(await total()).toBe(1);
    await carol.send(
      shared,
      "Undo",
      { "by id": activity.id, embedded: activity }[way] ?? { ...activity, id: carol.newId() },
    );
    expect(await total()).toBe(0);
    await carol.send(shared, activity);
    expect(await total()).toBe(0);
  });

  test("an Undo that overtakes it holds", async () => {
    const { carol, alice, activity, total } = await start();
    await carol.send(alice, "Undo", activity);
    await carol.send(alice, activity);
    expect(await total()).toBe(0);
  });
});

test("Add and Remove change a collection of the sender's, and Undo reverses them", async () => {
  const { alice, carol, items } = await createWorld();
  const { object: shelf } = await carol.send(alice, carol.create({ type: "Collection" }));
  const book = carol.newId();
  const add = await carol.send(alice, "Add", book, { target: shelf.id });
  const remove = await carol.send(alice, "Remove", book, { target: shelf.id });
  expect(await items(shelf.id, "items")).toEqual([]);
  await carol.send(alice, "Undo", remove.id);
  expect(await items(shelf.id, "items")).toEqual([book]);
  await carol.send(alice, "Undo", add.id);
  expect(await items(shelf.id, "items")).toEqual([]);
});

describe("the shared inbox", () => {
  test("it reaches those who are named, and the sender's local followers", async () => {
    const { alice, bob, carol, shared, items, follow } = await createWorld();
    await follow(alice, carol);
    const forFollowers = await carol.send(shared, carol.create({ to: [carol.followers] }));
    const direct = await carol.send(shared, carol.create({ to: [bob.id] }));
    const open = await carol.send(shared, carol.create());
    expect((await items(alice, "inbox")).slice(0, 2)).toEqual([open.id, forFollowers.id]);
    expect(await items(bob, "inbox")).toEqual([direct.id]);
  });

  test("an activity enters each inbox once, and has its effect once", async () => {
    const { server, alice, bob, carol, shared, items } = await createWorld();
    const told = [];
    server.inbox.otherwise((_, { accounts }) => told.push(accounts.map(({ id }) => id)));
    const note = await alice.note();
    const like = carol.activity("Like", note.id);
    for (const inbox of [alice, bob, shared, alice, bob]) await carol.send(inbox, like);
    expect([await items(alice, "inbox"), await items(bob, "inbox"), await items(note.id, "likes")]).toEqual(
      Array(3).fill([like.id]),
    );
    expect(told).toEqual([[alice.id], [bob.id]]);
  });
});
