import { Create, Delete, Hashtag, Like, Note, Person, Update } from "fedloom";
import { createInstance } from "fedloom/instance";
import { createActor, defineEffect } from "fedloom/pub";
import { openSqlite } from "fedloom/sqlite";
import { describe, expect, it, onTestFinished } from "vitest";
import { createWorld, expectRefusal, HOME, keysOf, PUBLIC } from "./world.js";

const ADA = `${HOME}/users/ada`;
const FOLLOWERS = `${ADA}/followers`;
const postAt = (number: number) => `${HOME}/posts/${number}`;

/** A server whose application has the user ada, and her posts, in maps of its own. */
async function createApplication({ outbox, ...options } = {}) {
  const users = new Map([["ada", { name: "Ada" }]]);
  const posts = new Map([[postAt(1), { content: "First", to: PUBLIC, cc: FOLLOWERS }]]);
  const state = { failure: undefined, isInTransaction: false, callsInTransactions: 0, asked: [], attempts: 0 };
  const noteAt = (id: string) => posts.has(id) && Note.create({ id, attributedTo: ADA, ...posts.get(id) });
  const answer = (value) => {
    if (state.isInTransaction) state.callsInTransactions++;
    if (state.failure) throw state.failure;
    return value || undefined;
  };
  const source = {
    account: async (name: string) => answer(users.has(name) && Person.create(users.get(name))),
    object(id: string) {
      state.asked.push(id);
      return answer(noteAt(id));
    },
    outbox: outbox?.({ posts, noteAt }),
  };
  const database = await openSqlite(":memory:");
  onTestFinished(() => database.close());
  const transaction = database.transaction.bind(database);
  database.transaction = (work, locks) =>
    transaction(async (tx) => {
      state.isInTransaction = true;
      state.attempts++;
      return work(tx).finally(() => {
        state.isInTransaction = false;
      });
    }, locks);
  // With keys in place the test need not wait for new ones.
  const addresses = { acct: "acct:ada@home.example" };
  await database.transaction((tx) => tx.putActor({ id: ADA, addresses, keys: keysOf(ADA) }));
  const world = await createWorld({ database, source, ...options });
  onTestFinished(() => expect(state.callsInTransactions).toBe(0));
  const storedBody = async (id: string) => (await database.getDocuments([id]))[0]?.body ?? "";
  const followedBy = async (actor) => {
    await actor.send(`${ADA}/inbox`, "Follow", ADA);
    return world.delivered();
  };
  return { ...world, users, posts, state, noteAt, storedBody, followedBy };
}

const fingerOf = (name: string) => `${HOME}/.well-known/webfinger?resource=acct:${name}@home.example`;

describe("an account from a source", () => {
  it("is found and served as the application has it now, beside the server's own", async () => {
    const { get, users, server, alice } = await createApplication();
    expect((await get(ADA)).json).toMatchObject({ name: "Ada", inbox: `${ADA}/inbox`, publicKey: { owner: ADA } });
    expect((await get(fingerOf("ADA"))).json.links[0].href).toBe(ADA);
    users.set("ada", { name: "Ada L." });
    expect((await get(ADA)).json.name).toBe("Ada L.");
    expect((await get(alice.id)).status).toBe(200);
    for (const url of [`${HOME}/users/nobody`, `${HOME}/users/Ada`, fingerOf("nobody")]) {
      expect((await get(url)).status).toBe(404);
    }
    await expect(server.accounts.add({ name: "ada" })).rejects.toMatchObject({ code: "name-taken" });
  });

  it("gets its keys on first need, once, among requests to several processes", async () => {
    const { database, server } = await createApplication();
    const source = { account: (name: string) => (name === "Grace" ? Person.create() : undefined) };
    const processes = await Promise.all([1, 2].map(() => createActor({ origin: HOME, database, source })));
    const read = async (process, url) =>
      (await process.fetch(new Request(url, { headers: { accept: "application/activity+json" } }))).json();
    const fingers = await Promise.all(processes.map((process) => read(process, fingerOf("Grace"))));
    expect(fingers.map(({ subject }) => subject)).toEqual(Array(2).fill("acct:Grace@home.example"));
    const profiles = await Promise.all(processes.map((process) => read(process, `${HOME}/users/Grace`)));
    expect(profiles[0].publicKey.publicKeyPem).toContain("PUBLIC KEY");
    expect(profiles[1]).toEqual(profiles[0]);
    const listed = [];
    for await (const { handle } of server.accounts.list()) listed.push(handle);
    expect(listed.filter((handle) => handle.startsWith("grace"))).toHaveLength(1);
    await Promise.all(processes.map((process) => process.stop()));
  });

  it("is served with no question to the source about its keys, or about the instance actor", async () => {
    const { get, state } = await createApplication();
    state.asked = [];
    for (const url of [ADA, `${HOME}/actor`]) expect((await get(url)).status).toBe(200);
    expect(state.asked).toEqual([]);
  });

  it("is followed, and asks first if its profile says so", async () => {
    const { carol, remote, followedBy, users, items } = await createApplication();
    expect((await followedBy(carol)).map(({ json }) => [json.type, json.actor])).toEqual([["Accept", ADA]]);
    users.set("ada", { manuallyApprovesFollowers: true });
    expect(await followedBy(remote("dan"))).toEqual([]);
    expect(await items(ADA, "followers")).toEqual([carol.id]);
  });

  it("is gone with its posts once the application drops it, and can still send its Delete", async () => {
    const { carol, followedBy, users, get, server, delivered } = await createApplication();
    await followedBy(carol);
    users.delete("ada");
    for (const url of [ADA, fingerOf("ada"), postAt(1)]) expect((await get(url)).status).toBe(404);
    expect(await server.accounts.get("ada")).toBeUndefined();
    await server.send("ada", Delete.create({ object: ADA }));
    expect((await delivered()).map(({ json }) => json.type)).toEqual(["Delete"]);
    expect((await get(ADA)).status).toBe(410);
  });
});

describe("an object from a source", () => {
  it("is served to its audience alone, as the application addresses it now", async () => {
    const { get, carol, remote, followedBy, posts } = await createApplication();
    await followedBy(carol);
    expect((await get(postAt(1))).json).toMatchObject({ content: "First", likes: `${postAt(1)}/likes` });
    posts.set(postAt(1), { content: "For friends", to: FOLLOWERS, bcc: "https://eve.example/eve" });
    const readers = [{ get }, remote("dan"), carol, remote("eve")];
    const answers = await Promise.all(readers.map((reader) => reader.get(postAt(1))));
    expect(answers.map(({ status }) => status)).toEqual([404, 404, 200, 200]);
    expect(answers[2].json.bcc).toBeUndefined();
  });

  it("is liked, boosted and answered without ever having been sent", async () => {
    const { carol, shared, idsAt, server } = await createApplication();
    const like = await carol.send(shared, "Like", postAt(1));
    await carol.send(shared, "Announce", postAt(1), { to: PUBLIC });
    const reply = await carol.send(`${ADA}/inbox`, carol.create({ inReplyTo: postAt(1), cc: ADA }));
    expect(await idsAt(`${postAt(1)}/likes`)).toEqual([like.id]);
    expect(await idsAt(`${postAt(1)}/replies`)).toEqual([reply.object.id]);
    expect(await server.count(postAt(1), "shares")).toBe(1);
  });

  it("cannot be replaced, by a peer or by another account", async () => {
    const { carol, alice, server, shared, get } = await createApplication();
    await expectRefusal(carol.post(shared, carol.activity("Delete", postAt(1))), 403, "not-owner");
    const claimed = Note.create({ id: postAt(1), content: "Mine" });
    await expect(server.send(alice, claimed)).rejects.toMatchObject({ status: 403 });
    expect((await get(postAt(1))).json.content).toBe("First");
  });

  it("is sent, edited and deleted with no copy of its text in the store", async () => {
    const { carol, followedBy, server, posts, noteAt, delivered, storedBody, get } = await createApplication();
    await followedBy(carol);
    const sent = async () => (await delivered()).map(({ json }) => [json.type, json.object.content]);
    await server.send("ada", noteAt(postAt(1)));
    expect(await sent()).toEqual([["Create", "First"]]);
    posts.get(postAt(1)).content = "Second";
    expect((await get(`${ADA}/outbox?page=first`)).json.orderedItems[0].object.content).toBe("Second");
    await server.send("ada", Update.create({ object: noteAt(postAt(1)) }));
    expect(await sent()).toEqual([["Update", "Second"]]);
    expect((await get(postAt(1))).json.updated).toBeDefined();
    expect(await storedBody(postAt(1))).not.toMatch(/First|Second/);

    posts.delete(postAt(1));
    expect((await get(postAt(1))).status).toBe(410);
    await server.send("ada", Delete.create({ object: postAt(1) }));
    expect(await sent()).toEqual([["Delete", undefined]]);
    posts.set(postAt(1), { content: "Back", to: PUBLIC });
    expect((await get(postAt(1))).status).toBe(410);
  });

  it("stays readable to those whom it was sent to blindly", async () => {
    const { carol, server, posts, noteAt, get } = await createApplication();
    posts.set(postAt(2), { content: "Psst" });
    await server.send("ada", Create.create({ object: noteAt(postAt(2)), bcc: carol.id }));
    expect([(await carol.get(postAt(2))).status, (await get(postAt(2))).status]).toEqual([200, 404]);
  });

  it("keeps an effect's edit until the application changes that field itself", async () => {
    const tally = defineEffect(Like, {
      apply: (like, { edit }) => edit(like.object[0], (note) => ({ ...note, summary: `${note.summary ?? ""}+` })),
    });
    const { carol, remote, shared, get, posts } = await createApplication({ effects: [tally] });
    for (const fan of [carol, remote("dan")]) await fan.send(shared, "Like", postAt(1));
    posts.get(postAt(1)).content = "Second";
    expect((await get(postAt(1))).json).toMatchObject({ content: "Second", summary: "++" });
    posts.get(postAt(1)).summary = "Mine";
    expect((await get(postAt(1))).json.summary).toBe("Mine");
  });
});

describe("a transaction beside a source", () => {
  const many = Array.from({ length: 20 }, (_, index) => postAt(100 + index));

  it("is run again once for many objects that it reads together", async () => {
    const { server, posts, state, get } = await createApplication();
    for (const id of many) posts.set(id, { to: PUBLIC });
    await get(ADA);
    state.attempts = 0;
    expect(await server.transact(({ transaction }) => transaction.getDocuments(many))).toHaveLength(many.length);
    // A slow machine may also have to ask for the account again.
    expect(state.attempts).toBeLessThanOrEqual(3);
  });

  it("erases a removed account's posts without asking for each", async () => {
    const { server, posts, state, noteAt, storedBody, get } = await createApplication();
    await get(ADA);
    for (const id of many.slice(0, 3)) {
      posts.set(id, { to: PUBLIC });
      await server.send("ada", noteAt(id));
      posts.delete(id);
      await server.get(id);
    }
    state.asked = [];
    await server.accounts.remove("ada");
    expect(await storedBody(many[0])).toContain("Tombstone");
    expect(state.asked.filter((id) => many.includes(id))).toEqual([]);
  });

  it("sends new objects, whose ids differ on each of its attempts", async () => {
    const thanks = defineEffect(Like, {
      async apply(_like, { author, send, get }) {
        await send(ADA, Note.create({ content: "Minted", to: author }));
        await send(ADA, Note.create({ id: `${HOME}/notes/${crypto.randomUUID()}`, content: "Made up", to: author }));
        await send(ADA, Note.create({ content: (await get(postAt(2))).content, to: author }));
      },
    });
    const { carol, shared, delivered, posts } = await createApplication({ effects: [thanks] });
    posts.set(postAt(2), { content: "Sourced" });
    await carol.send(shared, "Like", postAt(1));
    expect((await delivered()).map(({ json }) => json.object.content).sort()).toEqual(["Made up", "Minted", "Sourced"]);
  });
});

describe("an instance with a source", () => {
  const textsIn = ({ items }) => items.map(({ content }) => content);

  it("opens a poll for a sourced account, and counts its votes", async () => {
    const { server, alice, get } = await createApplication({ create: createInstance });
    // The record that holds ada's keys gets its other addresses when she is first asked for.
    await get(ADA);
    const poll = await server.post("ada", { text: "Which?", poll: { options: ["Tea", "Coffee"] } });
    await server.vote(alice, poll, "Tea");
    expect((await server.read(poll.id)).votersCount).toBe(1);
  });

  it("lists and pins a post as its latest Update has it", async () => {
    const { server, posts, noteAt } = await createApplication({ create: createInstance });
    const edit = (fields) => {
      posts.set(postAt(2), { content: "Second", ...fields });
      return server.send("ada", Update.create({ object: noteAt(postAt(2)) }));
    };
    posts.set(postAt(2), { content: "Second", to: FOLLOWERS });
    await server.send("ada", noteAt(postAt(2)));
    expect(textsIn(await server.postsBy("ada"))).toEqual([]);
    await edit({ to: PUBLIC });
    expect(textsIn(await server.postsBy("ada"))).toEqual(["Second"]);
    await edit({ to: PUBLIC, tag: Hashtag.create({ name: "#tea" }) });
    expect(textsIn(await server.postsTagged("tea"))).toEqual(["Second"]);

    await server.pin("ada", postAt(2));
    await edit({ to: FOLLOWERS });
    expect(await server.count(ADA, "featured")).toBe(0);
  });
});

it("a source's outbox is paged by its cursors, and shows each reader what they may read", async () => {
  const outbox =
    ({ posts, noteAt }) =>
    (_name, { limit, after = "0" }) => {
      const [ids, end] = [[...posts.keys()].reverse(), Number(after) + limit];
      return { items: ids.slice(Number(after), end).map(noteAt), next: end < ids.length ? String(end) : undefined };
    };
  const { posts, idsAt, carol, followedBy, get } = await createApplication({ outbox, limits: { pageSize: 2 } });
  await followedBy(carol);
  for (const number of [2, 3, 4, 5]) posts.set(postAt(number), { to: number === 2 ? PUBLIC : FOLLOWERS });
  const creates = (...numbers: number[]) => numbers.map((number) => `${postAt(number)}#create`);
  expect(await idsAt(`${ADA}/outbox`)).toEqual(creates(2, 1));
  expect(await idsAt(`${ADA}/outbox`, carol.get)).toEqual(creates(5, 4, 3, 2, 1));
  expect((await get(`${ADA}/outbox?page=first`)).json.orderedItems).toMatchObject([{ type: "Create", actor: ADA }]);
});

it("a source that throws gives a 5xx and changes nothing, so that a retry succeeds", async () => {
  const { carol, shared, state, errors, get, server } = await createApplication();
  const like = carol.activity("Like", postAt(1));
  state.failure = new Error("The database is down.");
  expect((await carol.post(shared, like)).status).toBe(500);
  for (const url of [ADA, fingerOf("ada"), postAt(1)]) expect((await get(url)).status).toBe(500);
  expect(errors.splice(0)).toMatchObject(Array(4).fill({ code: "source-failed", cause: state.failure }));
  state.failure = undefined;
  await carol.send(shared, like);
  expect(await server.count(postAt(1), "likes")).toBe(1);
});

it.each([
  ["plain JSON", { type: "Note" }],
  ["an object with no account", Note.create({ to: PUBLIC })],
])("a source that gives %s is told so", async (_what, object) => {
  const source = { account: () => undefined, object: (id) => (id === postAt(1) ? object : undefined) };
  const { server } = await createWorld({ source });
  await expect(server.get(postAt(1))).rejects.toMatchObject({ code: "invalid-source" });
});
