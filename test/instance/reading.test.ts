import { Announce, Article, Block, Delete, Follow, Like, Note, Person, Undo, Update } from "fedloom";
import { createInstance } from "fedloom/instance";
import { createActor } from "fedloom/pub";
import { context, name } from "fedloom/vocab/activitystreams";
import { describe, expect, onTestFinished, test } from "vitest";
import { openStore, storeKinds, temporaryLocation } from "../support/stores.js";
import { createWorld, HOME, idsIn, PUBLIC, textsIn } from "./world.js";

/** All the items of a list, read two at a time. */
async function allPages(read, key = "items") {
  const items = [];
  let after: string;
  do {
    const page = await read({ limit: 2, after });
    items.push(...page[key]);
    after = page.next;
  } while (after);
  return textsIn(items);
}

describe("timeline", () => {
  test("has an account's own posts and those that came to it, newest first, and no other activity", async () => {
    const { instance, alice, bob, carol, follow, shared } = await createWorld();
    await follow(alice, carol);
    await instance.send(alice, Follow.create({ object: bob.id }));
    const own = await instance.post(alice, { text: "own" });
    await carol.send(shared, carol.create({ content: "public" }));
    await carol.send(shared, "Like", own.id);
    await carol.send(shared, carol.create({ content: "followers", to: [carol.followers] }));
    await instance.post(bob, { text: "local", visibility: "followers" });
    await carol.send(shared, carol.create({ content: "for bob", to: [bob.id] }));
    expect(await allPages((page) => instance.timeline(alice, page))).toEqual(["local", "followers", "public", "own"]);
    expect(await allPages((page) => instance.timeline("bob", page))).toEqual(["for bob", "local"]);
    expect((await instance.timeline(alice, { limit: 4 })).next).toBeUndefined();
  });

  test("shows a post as edited and sanitised, and hides what is deleted or blocked", async () => {
    const { instance, alice, remote } = await createWorld();
    const actors = ["ed", "del", "blocked", "banned", "gone"].map((each) => remote(each));
    const notes = [];
    for (const actor of actors) notes.push((await actor.send(alice, actor.create())).object);
    const [ed, del, blocked, banned, gone] = actors;
    await ed.send(alice, "Update", { ...notes[0], content: '<p onclick="x()">new<script>x()</script></p>' });
    await del.send(alice, "Delete", notes[1].id);
    await instance.send(alice, Block.create({ object: blocked.id }));
    await instance.domainBlocks.add(banned.id);
    await gone.send(alice, "Delete", gone.id);
    expect((await instance.timeline(alice)).items).toMatchObject([{ content: "<p>new</p>" }]);
    expect(idsIn(await instance.find(Note))).toEqual([notes[2].id, notes[0].id]);
  });

  test("fetches a boosted post once, names its booster, and drops it with the boost", async () => {
    const { instance, alice, bob, carol, remote, follow, documents, shared, transport } = await createWorld();
    await follow(alice, carol);
    await instance.send(bob, Follow.create({ object: alice.id }));
    const note = remote("dan").note();
    documents.set(note.id, note);
    const boost = await carol.send(shared, "Announce", note.id, { to: PUBLIC });
    await carol.send(shared, "Announce", "https://unreachable.example/1", { to: PUBLIC });
    expect(await instance.timeline(alice)).toMatchObject({
      items: [{ id: note.id }],
      boostedBy: new Map([[note.id, carol.id]]),
    });
    expect(transport.requests.filter(({ url }) => url === note.id)).toHaveLength(1);
    await carol.send(shared, "Undo", boost.id);
    expect(idsIn(await instance.timeline(alice))).toEqual([]);

    const own = await instance.send(alice, Announce.create({ object: note.id, to: PUBLIC, cc: alice.followers }));
    for (const account of [alice, bob]) expect(idsIn(await instance.timeline(account))).toEqual([note.id]);
    await instance.send(alice, Undo.create({ object: own.id }));
    for (const account of [alice, bob]) expect(idsIn(await instance.timeline(account))).toEqual([]);
  });

  test("ends a page early after a mebibyte of HTML", async () => {
    const { instance, alice } = await createWorld();
    for (const letter of "abc")
      await instance.send(alice, Note.create({ content: letter.repeat(600_000), to: PUBLIC }));
    const { items, next } = await instance.timeline(alice);
    expect([items.length, (await instance.timeline(alice, { after: next })).items.length]).toEqual([2, 1]);
  });

  test("refuses a cursor that is made up, changed, or from another list", async () => {
    const { instance, alice, bob } = await createWorld();
    for (const text of ["a", "b", "c"]) await instance.post(alice, { text });
    const { next } = await instance.timeline(alice, { limit: 1 });
    for (const after of ["", "2", "1' OR 1=1", `1${next}`, 3, {}]) {
      await expect(instance.timeline(alice, { after })).rejects.toMatchObject({ code: "invalid-cursor" });
    }
    await expect(instance.timeline(bob, { after: next })).rejects.toMatchObject({ code: "invalid-cursor" });
    await expect(instance.find(Note, { after: next })).rejects.toMatchObject({ code: "invalid-cursor" });
    await expect(instance.timeline(alice, { limit: 0 })).rejects.toMatchObject({ code: "invalid-option" });
  });
});

describe("thread", () => {
  test("joins local and remote posts in reading order, whatever order they came in, and is paged", async () => {
    const { instance, alice, bob, carol } = await createWorld();
    const root = carol.note({ content: "root" });
    const early = carol.note({ content: "early", inReplyTo: root.id });
    for (const note of [early, root]) await carol.send(alice, "Create", note);
    const local = await instance.post(alice, { html: "local", replyTo: root.id });
    const { object: deep } = await carol.send(alice, carol.create({ content: "deep", inReplyTo: local.id }));
    await instance.post(bob, { html: "secret", replyTo: deep.id, visibility: "direct" });
    await instance.post(bob, { html: "under early", replyTo: early.id });
    await instance.post(bob, { html: "last", replyTo: local });

    const all = ["early", "under early", "local", "deep", "secret", "last"];
    const below = (reader) => allPages((page) => instance.thread(root.id, { ...page, reader }), "descendants");
    expect([await below(bob), await below(carol.id)]).toEqual([all, all]);
    for (const reader of [undefined, alice]) expect(await below(reader)).toEqual(all.toSpliced(4, 1));
    expect(textsIn((await instance.thread(deep.id)).ancestors)).toEqual(["root", "local"]);
  });

  test("stays whole around a deleted post, is empty around a private one, and ends a circle", async () => {
    const { instance, alice, bob, carol } = await createWorld();
    const root = await instance.post(alice, { text: "root" });
    const middle = await instance.post(alice, { text: "middle", replyTo: root });
    const leaf = await instance.post(alice, { text: "leaf", replyTo: middle });
    await instance.send(alice, Delete.create({ object: middle.id }));
    expect(textsIn((await instance.thread(root)).descendants)).toEqual(["leaf"]);
    expect(textsIn((await instance.thread(leaf)).ancestors)).toEqual(["root"]);

    const hidden = await instance.post(alice, { text: "hidden", replyTo: root, visibility: "followers" });
    for (const id of [hidden.id, "https://nowhere.example/1"]) {
      expect(await instance.thread(id, { reader: bob })).toEqual({ ancestors: [], descendants: [] });
    }
    await expect(instance.post(bob, { text: "a", replyTo: hidden })).rejects.toMatchObject({ code: "unknown-object" });

    const [one, two] = [carol.newId(), carol.newId()];
    for (const [id, inReplyTo] of [
      [one, two],
      [two, one],
    ])
      await carol.send(alice, carol.create({ id, inReplyTo }));
    expect(await instance.thread(one)).toMatchObject({ ancestors: [{ id: two }], descendants: [] });
  });

  test("fetches missing posts only when asked, within its budget, and believes only their own servers", async () => {
    const { instance, alice, carol, remote, documents, transport } = await createWorld();
    const dan = remote("dan");
    const top = dan.note({ content: "top" });
    const middle = carol.note({ content: "middle", inReplyTo: top.id });
    const known = carol.note({ content: "known", inReplyTo: middle.id, replies: `${carol.id}/replies` });
    const reply = dan.note({ content: "reply", inReplyTo: known.id });
    const forged = carol.note({ attributedTo: dan.id, inReplyTo: known.id });
    const items = [{ ...reply, content: "altered" }, forged, carol.note({ inReplyTo: known.id, to: [dan.id] })];
    for (const each of [top, middle, reply, { id: known.replies, type: "Collection", items }])
      documents.set(each.id, each);
    await carol.send(alice, "Create", known);

    async function read(fetches) {
      const before = transport.requests.length;
      const { ancestors, descendants } = await instance.thread(known.id, { fetches });
      return [textsIn(ancestors), textsIn(descendants), transport.requests.length - before];
    }
    expect(await read(undefined)).toEqual([[], [], 0]);
    expect(await read(1)).toEqual([["middle"], [], 1]);
    expect(await read(10)).toEqual([["top", "middle"], ["reply"], 3]);
    expect(await read(0)).toEqual([["top", "middle"], ["reply"], 0]);
  });
});

describe.each(storeKinds)("find on %s", (kind) => {
  const open = () => openStore(kind === "SQLite" ? ":memory:" : temporaryLocation(kind));
  const [tea, coffee] = ["https://topics.example/tea", "https://topics.example/coffee"];
  async function reopen(database, options) {
    const instance = await createInstance({ origin: HOME, database, ...options });
    onTestFinished(instance.stop);
    return instance;
  }

  test("selects by type and indexed fields, follows edits, and gives each reader their own", async () => {
    const { instance, alice, bob, carol } = await createWorld({ database: await open(), indexes: [context, name] });
    const write = (text, fields, rest) => instance.post(alice, { type: Article, text, fields, ...rest });
    const moved = await write("moved", { context: tea });
    await write("both", { context: [tea, coffee], name: "O'Brien \u0000 ☕" });
    await write("@bob secret", { context: tea }, { visibility: "direct" });
    await instance.post(alice, { text: "note", fields: { context: tea } });
    await carol.send(alice, carol.create({ type: "Article", content: "remote", context: { id: `${carol.id}/c` } }));
    await instance.send(alice, Update.create({ object: { ...moved, context: [coffee] } }));

    const found = (where, reader) => allPages((page) => instance.find(Article, { ...page, where, reader }));
    expect(await found({ context: tea })).toEqual(["both"]);
    expect(await found({ context: new URL(tea) }, bob)).toEqual(["@bob@home.example secret", "both"]);
    expect(await found({ context: coffee })).toEqual(["moved", "both"]);
    expect(await found({ context: coffee, name: "O'Brien \u0000 ☕" })).toEqual(["both"]);
    expect(await found({ context: `${carol.id}/c` })).toEqual(["remote"]);
    expect(await found()).toEqual(["remote", "both", "moved"]);
    await expect(found({ content: "both" })).rejects.toMatchObject({ code: "not-indexed" });
    await expect(found({ context: undefined })).rejects.toMatchObject({ code: "invalid-option" });
    await expect(instance.find(Like)).rejects.toMatchObject({ code: "not-indexed" });
  });

  test("an index that is added, or added again, is filled in order, as is what a plain server stored", async () => {
    const database = await open();
    const { instance: plain, alice, carol, clock } = await createWorld({ database, create: createActor });
    await carol.send(alice, carol.create({ content: "0", context: tea, published: new Date(clock.now() - 1000) }));
    await carol.send(`${HOME}/inbox`, carol.create({ content: "for nobody", published: "2001-01-01T00:00:00Z" }));
    await plain.send(alice, Note.create({ content: "1", context: tea, to: PUBLIC }));
    const write = (instance, text) => instance.post(alice, { text, fields: { context: tea } });
    const found = async (instance) => textsIn((await instance.find(Note, { where: { context: tea } })).items);

    const first = await reopen(database);
    expect(textsIn((await first.timeline(alice)).items)).toEqual(["1", "0"]);
    expect(textsIn((await first.find(Note)).items)).toEqual(["1", "0", "for nobody"]);
    await write(first, "2");
    const progress = [];
    const indexed = await reopen(database, { indexes: [context], onIndexProgress: (step) => progress.push(step) });
    await write(indexed, "3");
    expect(await found(indexed)).toEqual(["3", "2", "1", "0"]);
    expect(progress).toEqual([{ index: "context", done: 4, total: 4 }]);

    await write(await reopen(database), "4");
    await write(indexed, "5");
    expect(await found(indexed)).toEqual(["5", "4", "3", "2", "1", "0"]);
  });
});

test("an account's and a hashtag's lists have public posts, and the hashtag's no unlisted one", async () => {
  const { instance, alice, carol } = await createWorld();
  for (const visibility of ["public", "unlisted", "followers"])
    await instance.post(alice, { text: `${visibility} #Tea`, visibility });
  await carol.send(alice, carol.create({ tag: [{ type: "Hashtag", name: "#TEA" }] }));
  expect(await allPages((page) => instance.postsBy(alice, page))).toEqual(["unlisted #Tea", "public #Tea"]);
  expect(await allPages((page) => instance.postsTagged("tea", page))).toEqual(["Hi", "public #Tea"]);
});

test("an incoming note costs two entries and no read beyond a plain server's", async () => {
  async function callsFor(options) {
    const calls = [];
    const counting = (target) =>
      new Proxy(target, {
        get: (_, key) =>
          typeof target[key] !== "function"
            ? target[key]
            : (first, ...rest) => {
                calls.push(key);
                return target[key](key === "transaction" ? (tx) => first(counting(tx)) : first, ...rest);
              },
      });
    const { alice, carol } = await createWorld({ database: counting(await openStore()), ...options });
    // What is checked once a second is not this note's cost, so the cheapest of a few counts.
    const runs = [];
    for (let run = 0; run < 4; run++) {
      calls.length = 0;
      await carol.send(alice, carol.create({ cc: [alice.id] }));
      runs.push([...calls]);
    }
    return runs.sort((one, other) => one.length - other.length)[0];
  }
  const plain = await callsFor({ create: createActor });
  expect((await callsFor({ indexes: [context] })).sort()).toEqual([...plain, "addEntry", "addEntry"].sort());
});

test("an application's own accounts post, are listed, and rotate their keys", async () => {
  const source = {
    account: (user) => (user === "ada" ? Person.create({ name: "Ada" }) : undefined),
    object: () => undefined,
  };
  const { instance, get } = await createWorld({ source });
  const note = await instance.post("ada", { text: "Hello" });
  expect(idsIn(await instance.timeline("ada"))).toEqual([note.id]);
  const keyOf = async () => (await get(`${HOME}/users/ada`)).json.publicKey.publicKeyPem;
  const before = await keyOf();
  await instance.rotateKeys("ada");
  expect(await keyOf()).not.toBe(before);
});
