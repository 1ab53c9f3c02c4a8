import { Create } from "fedloom";
import { describe, expect, test } from "vitest";
import { createWorld, expectRefusal, PUBLIC } from "./world.js";

describe("a group announces another's activity", () => {
  const start = async (options) => {
    const world = await createWorld(options);
    const group = world.remote("club", { type: "Group" });
    await world.follow(world.alice, group);
    const seen = [];
    world.server.inbox.on(Create, (create) => seen.push(create.object[0].content));
    const announce = (object) => group.send(world.shared, "Announce", object, { to: [PUBLIC] });
    return { ...world, group, seen, announce, create: world.carol.create({ type: "Page" }) };
  };

  test("it is unwrapped on its proof", async () => {
    const { server, alice, carol, announce, create, seen, items } = await start();
    await announce(await carol.prove(create));
    expect(seen).toEqual(["Hi"]);
    expect((await server.get(create.object.id)).type).toBe("Page");
    expect(await items(alice, "inbox")).toContain(create.id);
  });

  test.each(["embedded", "by id"])("it is refetched when %s, and the origin's copy is what counts", async (way) => {
    const { documents, announce, create, seen } = await start();
    documents.set(create.id, create);
    await announce(way === "by id" ? create.id : { ...create, object: { ...create.object, content: "Forged" } });
    expect(seen).toEqual(["Hi"]);
  });

  test("it stays a reference if nothing vouches for it", async () => {
    const { server, carol, announce, create, seen } = await start();
    const { id } = await announce({ ...(await carol.prove(create)), object: { ...create.object, content: "Forged" } });
    expect(seen).toEqual([]);
    expect(await server.get(create.object.id)).toBeUndefined();
    expect((await server.get(id)).object).toEqual([create.id]);
  });

  test.each([
    ["comes back", 60_000, ["Hi"]],
    ["stays down for a day", 24 * 3_600_000, []],
  ])("it is asked for again for some hours, if its origin %s", async (_, downMs, expected) => {
    const { server, clock, documents, announce, create, seen } = await start();
    const wait = async (ms) => {
      for (let step = 0; step < 40; step++) {
        clock.advance(ms / 40);
        await server.drain();
      }
    };
    documents.set(create.id, () => new Response(null, { status: 502 }));
    await announce(create);
    await wait(2 * downMs);
    documents.set(create.id, create);
    await wait(4 * 3_600_000);
    expect(seen).toEqual(expected);
  });

  test("an actor that nobody follows cannot make the server ask again", async () => {
    const { database, clock, alice, remote, documents, create } = await start();
    documents.set(create.id, () => new Response(null, { status: 502 }));
    await remote("stranger", { type: "Group" }).send(alice, "Announce", create);
    expect(await database.takeTasks(clock.now() + 3_600_000, 0, 1)).toEqual([]);
  });

  test("a moderator's Delete holds only through the group that a remote post was made in", async () => {
    const { server, alice, carol, group, remote, announce, shared } = await start();
    const moderator = remote("moderator");
    const { object: inside } = await carol.send(shared, carol.create({ audience: group.id }));
    const { object: outside } = await carol.send(shared, carol.create({ cc: [group.id] }));
    const posts = [inside, outside, await alice.note({ audience: group.id })];
    const removal = ({ id }) => moderator.prove(moderator.activity("Delete", id, { audience: group.id }));
    const types = () => Promise.all(posts.map(async ({ id }) => (await server.get(id)).type));

    await expectRefusal(moderator.post(shared, await removal(inside)), 403, "not-owner");
    await expectRefusal(group.post(shared, await removal(inside)), 403, "not-owner");
    await remote("rival", { type: "Group" }).send(alice, "Announce", await removal(inside));
    expect(await types()).toEqual(["Note", "Note", "Note"]);
    for (const post of posts) await announce(await removal(post));
    expect(await types()).toEqual(["Tombstone", "Note", "Note"]);
  });

  test("a block holds against what is announced", async () => {
    const { server, alice, carol, documents, announce, create, seen } = await start();
    await alice.publish({ type: "Block", object: carol.id });
    const before = await server.count(alice, "inbox");
    documents.set(create.object.id, create.object);
    await announce(await carol.prove(create));
    await announce(create.object.id);
    expect([seen, await server.count(alice, "inbox")]).toEqual([[], before]);
  });

  test("so does the server's block check", async () => {
    const { server, carol, announce, create, seen } = await start({ isBlocked: (id) => id.includes("carol") });
    const { id } = await announce(await carol.prove(create));
    expect([seen, await server.get(id)]).toEqual([[], undefined]);
    await expectRefusal(carol.post(`${server.origin}/inbox`, create), 403, "blocked");
  });
});

describe("inbox forwarding", () => {
  const start = async (options) => {
    const world = await createWorld(options);
    const { alice, carol, remote, delivered } = world;
    const dave = remote("dave");
    for (const follower of [dave, carol]) await follower.send(alice, "Follow", alice.id);
    const note = await alice.note();
    await delivered();
    return {
      ...world,
      dave,
      note,
      reply: (json) => carol.create({ inReplyTo: note.id, cc: [alice.followers], ...json }),
    };
  };

  test("a reply goes to the followers byte for byte, once, and to nobody else", async () => {
    const { alice, carol, dave, remote, reply, delivered, shared } = await start();
    const body = JSON.stringify(reply({ to: [PUBLIC, remote("erin").id] }), null, 3);
    for (const inbox of [alice, shared]) expect((await carol.post(inbox, body)).status).toBe(202);
    expect(await delivered()).toMatchObject([{ inbox: dave.inbox, body }]);
  });

  test("nothing is forwarded unless it names the collection and concerns its owner", async () => {
    const { alice, bob, carol, reply, delivered } = await start();
    await carol.send(alice, reply({ cc: [] }));
    await carol.send(alice, reply({ inReplyTo: undefined }));
    await carol.send(alice, reply({ inReplyTo: (await bob.note()).id }));
    await carol.send(alice, reply({ inReplyTo: (await alice.note({ to: bob.id })).id }));
    expect(await delivered()).toEqual([]);
  });

  test.each([
    [3, 1],
    [2, 0],
  ])("a thread is followed to depth %i", async (forwardingDepth, count) => {
    const { alice, carol, note, documents, reply, delivered } = await start({ limits: { forwardingDepth } });
    const between = carol.note({ inReplyTo: note.id });
    documents.set(between.id, between);
    await carol.send(alice, reply({ inReplyTo: between.id }));
    expect(await delivered()).toHaveLength(count);
  });

  test("the filter has the last word", async () => {
    const offered = [];
    const { alice, carol, reply, delivered } = await start({ filterForwarding: (urls) => offered.push(...urls) && [] });
    await carol.send(alice, reply());
    expect([offered, await delivered()]).toEqual([[alice.followers], []]);
  });

  test("blind recipients are not forwarded", async () => {
    const { alice, carol, reply, delivered } = await start();
    await carol.send(alice, reply({ bcc: ["https://carol.example/hidden"] }));
    const [{ body }] = await delivered();
    expect(body).not.toContain("hidden");
  });

  test("local followers get it too", async () => {
    const { alice, bob, carol, reply, items } = await start();
    await bob.publish({ type: "Follow", object: alice.id });
    const { id } = await carol.send(alice, reply());
    expect(await items(bob, "inbox")).toContain(id);
  });

  test("a local reply is forwarded too", async () => {
    const { alice, bob, note, delivered } = await start();
    await bob.note({ inReplyTo: note.id, cc: alice.followers });
    expect((await delivered()).map(({ json }) => json.actor)).toEqual([bob.id, bob.id]);
  });

  test("a block holds on the personal inbox, the shared inbox and forwarding, until it is undone", async () => {
    const { server, alice, bob, carol, dave, note, reply, delivered, shared, items } = await start();
    const like = await carol.send(alice, "Like", note.id);
    const block = await alice.publish({ type: "Block", object: carol.id });
    const before = await items(alice, "inbox");
    await carol.send(alice, reply());
    await carol.send(alice, "Follow", alice.id);
    await carol.send(shared, "Announce", note.id, { to: [bob.id] });
    const both = await carol.send(shared, reply({ to: [alice.id, bob.id] }));
    await dave.send(alice, await carol.prove(reply()));
    await carol.send(alice, "Undo", like.id);
    expect(await items(alice, "inbox")).toEqual(before);
    expect(await items(bob, "inbox")).toContain(both.id);
    expect(await items(alice, "followers")).toEqual([dave.id]);
    for (const name of ["replies", "shares", "likes"]) expect(await server.count(note.id, name)).toBe(0);

    await alice.publish({ type: "Undo", object: block.id });
    expect((await delivered()).map(({ json }) => json.type)).toEqual(["Reject"]);
    await carol.send(alice, reply());
    expect(await server.count(note.id, "replies")).toBe(1);
  });
});
