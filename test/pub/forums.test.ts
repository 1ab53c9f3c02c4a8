import { Create } from "fedloom";
import { describe, expect, test } from "vitest";
import { createWorld, PUBLIC } from "./world.js";

/** A forum whose group alice follows. Ned and the moderator are on its server, and carol is on her own. */
async function startForum() {
  const log = [];
  const world = await createWorld({ delivery: { log: (entry) => log.push(entry) } });
  const { server, remote, shared } = world;
  const host = "forum.example";
  const group = remote("bikes", { host, type: "Group" });
  await world.follow(world.alice, group);
  const announce = ({ "@context": _, ...inner }) => group.send(shared, "Announce", inner, { to: [PUBLIC] });
  async function post(author, json) {
    const create = author.create({ audience: group.id, ...json });
    world.documents.set(create.object.id, create.object);
    await announce(create);
    return create.object;
  }
  return {
    ...{ ...world, group, announce, post, ned: remote("ned", { host }), moderator: remote("mod", { host }) },
    textOf: async ({ id }) => (await server.get(id))?.content,
    drops: () => log.filter(({ event, level }) => event === "activity-dropped" && level === "info"),
  };
}

describe("an announced activity whose id leads nowhere", () => {
  test("is believed if its actor is on the group's own server", async () => {
    const { server, alice, ned, remote, documents, announce, textOf, items, shared } = await startForum();
    const create = ned.create();
    await announce(create);
    expect([await textOf(create.object), await items(alice, "inbox")]).toEqual([
      "Hi",
      expect.arrayContaining([create.id]),
    ]);
    for (const content of ["One", "Two"]) {
      await announce(ned.activity("Update", { ...create.object, content }, { id: `${create.object.id}#update` }));
    }
    expect(await textOf(create.object)).toBe("Two");

    documents.set(create.object.id, create.object);
    await remote("eve", { host: "forum.example" }).send(shared, "Announce", ned.activity("Delete", create.object.id));
    expect(await textOf(create.object)).toBe("Two");
    await announce(ned.activity("Delete", create.object.id));
    expect((await server.get(create.object.id)).type).toBe("Tombstone");
  });

  test.each(["#create-1", "-elsewhere"])(
    "is otherwise taken from its object's origin, with the id %s",
    async (suffix) => {
      const { server, carol, documents, announce, textOf } = await startForum();
      const seen = [];
      server.inbox.on(Create, ({ id, object }) => seen.push([id.endsWith(suffix), object[0].content]));
      const note = carol.note();
      const claim = (type, n = "") =>
        carol.activity(type, { ...note, content: "Forged" }, { id: note.id + suffix + n });
      documents.set(note.id, note);
      await announce(claim("Create"));
      await announce(claim("Create"));
      expect(seen).toEqual([[suffix.startsWith("#"), "Hi"]]);

      documents.set(note.id, { ...note, content: "Edited" });
      await announce(claim("Update", 2));
      await announce(claim("Delete", 3));
      expect(await textOf(note)).toBe("Edited");
      documents.set(note.id, () => new Response(null, { status: 410 }));
      await announce(claim("Delete", 4));
      expect((await server.get(note.id)).type).toBe("Tombstone");
    },
  );

  test("is asked for again if that origin is down", async () => {
    const { server, clock, carol, documents, announce, textOf } = await startForum();
    const note = carol.note();
    documents.set(note.id, () => new Response(null, { status: 503 }));
    await announce(carol.activity("Create", note, { id: `${note.id}#create` }));
    documents.set(note.id, note);
    clock.advance(60_000);
    await server.drain();
    expect(await textOf(note)).toBe("Hi");
  });
});

describe("a moderator", () => {
  test("edits the group and its posts, which stay their authors'", async () => {
    const { server, database, group, ned, carol, moderator, documents, post, announce, textOf } = await startForum();
    const [near, far] = [await post(ned), await post(carol)];
    documents.set(far.id, { ...far, content: "As its origin has it" });
    for (const note of [near, far]) await announce(moderator.activity("Update", { ...note, content: "Tidied" }));
    expect([await textOf(near), await textOf(far)]).toEqual(["Tidied", "As its origin has it"]);
    expect((await database.getDocuments([near.id]))[0].owner).toBe(ned.id);
    await announce(moderator.activity("Update", { ...group.document, name: "Bicycles" }));
    expect((await server.get(group.id)).name).toBe("Bicycles");
  });

  test("has no say over a local post, a post from elsewhere, or who wrote one", async () => {
    const { alice, group, ned, moderator, shared, post, announce, textOf, drops } = await startForum();
    const local = await alice.note({ audience: group.id });
    const { object: outside } = await ned.send(shared, ned.create());
    const inside = await post(ned);
    for (const note of [local, outside, { ...inside, attributedTo: moderator.id }]) {
      await announce(moderator.activity("Update", { ...note, content: "Tidied" }));
    }
    expect(await Promise.all([local, outside, inside].map(textOf))).toEqual(["Hello", "Hi", "Hi"]);
    expect(drops().map(({ reason }) => reason)).toEqual(["refused", "refused", "refused"]);
  });

  test.each(["on the group's server", "elsewhere"])(
    "%s removes a post, which only the group restores",
    async (where) => {
      const { carol, moderator: near, remote, shared, post, announce, textOf } = await startForum();
      const moderator = where === "elsewhere" ? remote("far") : near;
      const note = await post(carol);
      const removal = moderator.activity("Delete", note.id);
      await announce(removal);
      await carol.send(shared, "Update", note);
      await carol.send(shared, "Undo", carol.activity("Delete", note.id));
      expect(await textOf(note)).toBeUndefined();
      // Lemmy gives the copy in an Undo a new id.
      await announce(moderator.activity("Undo", { ...removal, id: moderator.newId() }));
      expect(await textOf(note)).toBe("Hi");
    },
  );
});

test("an author's Undo of a Delete brings the post back, once its origin serves it", async () => {
  const { server, clock, carol, documents, shared, post, textOf } = await startForum();
  const note = await post(carol);
  documents.delete(note.id);
  const deletion = await carol.send(shared, "Delete", note.id);
  await carol.send(shared, "Undo", deletion.id);
  expect(await textOf(note)).toBeUndefined();
  documents.set(note.id, note);
  clock.advance(60_000);
  await server.drain();
  expect(await textOf(note)).toBe("Hi");
});

test("what is acknowledged and then dropped is logged with its reason", async () => {
  const { alice, bob, carol, ned, remote, announce, drops } = await startForum();
  const [open, closed] = [await alice.note(), await alice.note({ to: bob.id })];
  const like = carol.activity("Like", open.id);
  await announce(like);
  await announce(ned.activity("Delete", open.id));
  await carol.send(alice, "Like", closed.id);
  const late = carol.create();
  await carol.send(alice, "Delete", late.object.id);
  await carol.send(alice, late);
  const pest = remote("pest");
  await alice.publish({ type: "Block", object: pest.id });
  await pest.send(alice, "Follow", alice.id);
  expect(drops().map(({ type, reason }) => `${type} ${reason}`)).toEqual([
    "Like unverified",
    "Delete refused",
    "Like no-effect",
    "Create overtaken",
    "Follow blocked",
  ]);
  expect(drops()[0]).toMatchObject({ activity: like.id, actor: carol.id, message: expect.stringContaining("origin") });
});
