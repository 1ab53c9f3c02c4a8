import { Accept, Activity, Create, Delete, Follow, Like, Note, registry, Service, Update } from "fedloom";
import { defineType } from "fedloom/codegen/v1";
import { createActor, createCustomActor, Refusal } from "fedloom/pub";
import { describe, expect, test } from "vitest";
import { temporaryFolder } from "../support/cli.js";
import { AS, createWorld, expectRefusal, HOME, keysOf, PUBLIC, TYPE } from "./world.js";

const postTo = (url, json, headers) =>
  new Request(url, { method: "POST", headers: { "content-type": TYPE, ...headers }, body: JSON.stringify(json) });

describe("callbacks", () => {
  test("the most specific one runs, after the side effect, with the application's context", async () => {
    const { server, alice, carol } = await createWorld({ data: "usual" });
    const note = await alice.note();
    const calls = [];
    server.inbox
      .on(Activity, ({ type }, { data }) => calls.push([type, data]))
      .on(Like, async () => calls.push(await server.count(note.id, "likes")))
      .otherwise(({ type }) => calls.push(`unknown ${type}`));
    server.outbox.on(Accept, (_, { accounts }) => calls.push(accounts[0].id));
    await carol.send(alice, "Like", note.id);
    await carol.send(alice, "Ponder", note.id);
    await server.handle(await carol.request(alice, carol.activity("Follow", alice.id)), "special");
    expect(calls).toEqual([1, "unknown Ponder", alice.id, ["Follow", "special"]]);
  });

  test("one may replace the side effect", async () => {
    const { server, alice, carol, items, delivered } = await createWorld();
    const note = await alice.note();
    server.inbox.replace(Like, () => {});
    server.inbox.replace(Follow, (follow, { send }) =>
      send(alice, Accept.create({ object: follow, summary: "Welcome" })),
    );
    server.outbox.replace(Delete, () => {});
    const like = await carol.send(alice, "Like", note.id);
    expect([await items(note.id, "likes"), await items(alice, "inbox")]).toEqual([[], [like.id]]);
    await carol.send(alice, "Follow", alice.id);
    expect(await delivered()).toMatchObject([{ json: { summary: "Welcome" } }]);
    expect(await items(alice, "followers")).toEqual([carol.id]);
    await alice.publish({ type: "Delete", object: note.id });
    expect((await server.get(note.id)).type).toBe("Note");
  });

  test("one that throws is retried, by a later process too, and its reply is sent once", async () => {
    const first = await createWorld();
    const { database, transport, clock, alice, carol, errors, delivered } = first;
    const callback = async ({ object: [note] }, { reply, accounts, failures }) => {
      await reply(accounts[0], note, { content: `Attempt ${failures + 1}` });
      if (failures < 2) throw new Error("Not now");
    };
    first.server.inbox.on(Create, callback);
    const { object } = await carol.send(alice, carol.create({ to: [alice.id] }));
    expect(await delivered()).toEqual([]);
    expect((await first.server.get(object.id)).content).toBe("Hi");

    const second = await createActor({
      origin: HOME,
      database,
      transport,
      clock,
      onError: (error) => errors.push(error),
    });
    second.inbox.on(Create, callback);
    for (let round = 0; round < 4; round++) {
      clock.advance(60_000);
      await second.drain();
    }
    const reply = {
      content: "Attempt 3",
      inReplyTo: object.id,
      to: [carol.id],
      tag: [{ type: "Mention", href: carol.id }],
    };
    const deliveries = await delivered();
    expect(deliveries).toMatchObject([{ json: { object: reply } }]);
    expect(deliveries[0].body).not.toContain(PUBLIC);
    expect(errors.splice(0).map(({ code }) => code)).toEqual(["callback-failed", "callback-failed"]);
  });

  test("a reply to a public note is public, and needs no callback", async () => {
    const { server, alice, carol, delivered } = await createWorld();
    const { object } = await carol.send(alice, carol.create());
    await server.reply(alice, await server.get(object.id), { content: "Later" });
    expect(await delivered()).toMatchObject([{ json: { to: [carol.id], cc: [PUBLIC, alice.followers] } }]);
  });

  test("two accounts that answer each other do not hold a request for ever", async () => {
    const { server, alice, bob } = await createWorld();
    let turns = 0;
    server.inbox.on(Create, ({ object }, { reply, accounts }) => ++turns < 10 && reply(accounts[0], object[0], {}));
    await alice.note({ to: bob.id });
    expect(turns).toBeLessThan(10);
    await server.drain();
    expect(turns).toBe(10);
  });

  test("an extension's type reaches its callback", async () => {
    const Water = defineType({ iri: "https://garden.example/ns#Water", name: "Water", parents: () => [Activity] });
    const { server, alice, bob, carol } = await createWorld({ registry: registry.with(Water) });
    const actors = [];
    server.inbox.on(Water, ({ actor }) => actors.push(...actor));
    await carol.send(alice, "g:Water", undefined, { "@context": [AS, { g: "https://garden.example/ns#" }] });
    await server.send(bob, Water.create({ to: alice.id }));
    expect(actors).toEqual([carol.id, bob.id]);
  });
});

describe("shape", () => {
  test("a disabled half answers 405, and a server that does not federate delivers nothing", async () => {
    const federating = await createWorld({ social: false });
    await expectRefusal(federating.alice.post({ type: "Note" }), 405, "method-not-allowed");
    const { server, alice, carol, delivered } = await createWorld({ federating: false });
    await expectRefusal(carol.post(alice, carol.create()), 405, "method-not-allowed");
    await alice.note({ to: carol.id });
    expect(await delivered()).toEqual([]);
    expect((await server.fetch(new Request(alice.outbox, { method: "PUT" }))).headers.get("allow")).toBe(
      "GET, HEAD, POST",
    );
  });

  test("the single handlers answer ActivityPub, and leave the rest to the application", async () => {
    const { server, alice, carol } = await createWorld();
    const { postInbox, postOutbox, getInbox, getOutbox, getObject, handle } = server;
    const asking = (url, accept = TYPE) => new Request(url, { headers: { accept } });
    const answers = await Promise.all([
      postInbox(await carol.request(alice, carol.create())),
      postOutbox(postTo(alice.outbox, { type: "Note" }, { authorization: `Bearer ${alice.token}` })),
      ...[getInbox(asking(alice.inbox)), getOutbox(asking(alice.outbox)), getObject(asking(alice.id))],
    ]);
    expect(answers.map(({ status }) => status)).toEqual([202, 201, 200, 200, 200]);
    const form = postTo(alice.inbox, {}, { "content-type": "application/x-www-form-urlencoded" });
    const own = postTo(`${HOME}/api`, {});
    const passed = [
      postInbox(form),
      getObject(asking(alice.id, "text/html")),
      getInbox(asking(alice.outbox)),
      handle(own),
      handle(asking(own.url)),
    ];
    expect(await Promise.all(passed)).toEqual(Array(5).fill(undefined));
    expect([form.bodyUsed, own.bodyUsed]).toEqual([false, false]);
  });

  test("a custom actor gets parsed requests, and may build on the default delegate", async () => {
    const { server, alice, carol } = await createWorld();
    const postInbox = async (posted) => {
      if (Like.is(posted.value)) throw new Refusal(422, "no-likes", "Likes are not welcome.");
      await server.delegate.postInbox(posted);
    };
    const custom = createCustomActor({ ...server.delegate, postInbox }, { origin: HOME });
    await expectRefusal(custom.fetch(await carol.request(alice, carol.activity("Like", alice.id))), 422, "no-likes");
    expect((await custom.fetch(await carol.request(alice, carol.create()))).status).toBe(202);
  });

  test("paths, ids, authentication, hooks, order and the serialiser are replaceable", async () => {
    let serial = 0;
    const { server, alice, bob, carol, remote, get, delivered } = await createWorld({
      paths: { actor: "/@{name}", sharedInbox: "/in" },
      mintId: ({ type }) => `${HOME}/view?${type}=${++serial}`,
      authenticate: ({ request }, standard) => request.headers.get("x-user") ?? standard(),
      beforeOutbox: (activity) => ({ ...activity, summary: "Stamped" }),
      beforeInbox: (activity) => {
        if (Like.is(activity)) throw new Refusal(403, "no-likes", "Likes are not welcome.");
      },
      orderRecipients: (recipients) => recipients.toReversed(),
      serialize: (value) => ({ ...registry.serialize(value), by: "us" }),
      delivery: { concurrency: 1 },
    });
    expect(alice.inbox).toBe(`${HOME}/@alice/inbox`);
    const dave = remote("dave", { host: "carol.example" });
    const response = await server.fetch(
      postTo(alice.outbox, { type: "Note", to: [bob.id, carol.id, dave.id] }, { "x-user": alice.id }),
    );
    expect(response.headers.get("location")).toBe(`${HOME}/view?Create=1`);
    expect((await get(`${HOME}/view?Note=2`, { "x-user": bob.id })).json).toMatchObject({ type: "Note", by: "us" });
    const json = { summary: "Stamped", by: "us" };
    expect(await delivered()).toMatchObject([
      { inbox: dave.inbox, json },
      { inbox: carol.inbox, json },
    ]);
    await expectRefusal(carol.post(`${HOME}/in`, carol.activity("Like", alice.id)), 403, "no-likes");
  });

  test("bad options are refused by name", async () => {
    const attempt = (options) => createActor({ origin: HOME, database: ":memory:", ...options });
    await expect(attempt({ origin: `${HOME}/path` })).rejects.toMatchObject({ code: "invalid-origin" });
    await expect(attempt({ paths: { actor: "/me" } })).rejects.toThrow("paths.actor must contain {name}");
    await expect(attempt({ limits: { pageSize: 0 } })).rejects.toThrow("limits.pageSize");
  });
});

describe("accounts", () => {
  test("an account and its keys outlive the process, and its name is its own", async () => {
    const options = { origin: HOME, database: `${temporaryFolder()}/bot.db` };
    const first = await createActor(options);
    const [bot, twin] = await Promise.all([1, 2].map(() => first.accounts.ensure({ name: "bot" })));
    const { publicKey } = await first.get(bot.id);
    await first.stop();
    expect(await first.health()).toEqual({ ok: false });

    const second = await createActor(options);
    expect([twin, await second.accounts.ensure({ name: "bot", profile: Service.create() })]).toEqual([bot, bot]);
    expect(await second.get(bot.id)).toMatchObject({ type: "Service", publicKey });
    for (const name of ["BOT", "home.example"]) {
      await expect(second.accounts.add({ name, keys: keysOf(bot.id) })).rejects.toMatchObject({ code: "name-taken" });
    }
    for (const name of ["bot", "@bot@home.example", bot.outbox]) expect(await second.accounts.get(name)).toEqual(bot);
    const listed = [];
    for await (const account of second.accounts.list()) listed.push(account);
    expect(listed).toEqual([bot]);
    await second.stop();
  });

  test.each(["/blog-inbox", "/inbox"])("an actor that is served elsewhere has its inbox at %s", async (path) => {
    const { server, account, carol, delivered, items } = await createWorld();
    const blog = await account("blog", Service.create({ id: "https://blog.example/actor", inbox: HOME + path }));
    await carol.send(blog, "Follow", blog.id);
    expect(await delivered()).toMatchObject([{ json: { type: "Accept", id: expect.stringContaining(blog.id) } }]);

    const post = Note.create({ id: "https://blog.example/posts/1", content: "One", to: PUBLIC, cc: blog.followers });
    const create = Create.create({ id: `${post.id}/create`, object: post });
    await server.send(blog, create, { deliver: false });
    const { object: reply } = await carol.send(blog, carol.create({ inReplyTo: post.id }));
    expect([await items(post.id, "replies"), await delivered()]).toEqual([[reply.id], []]);

    for (const value of [
      create,
      create,
      Update.create({ object: { ...post, content: "Two" } }),
      Delete.create({ object: post.id }),
    ]) {
      await server.send(blog.outbox, value);
    }
    const sent = (await delivered()).map(({ json }) => [json.type, json.object.id, json.object.content]);
    expect(sent).toEqual([
      ["Create", post.id, "One"],
      ["Update", post.id, "Two"],
      ["Delete", post.id, undefined],
    ]);
    await expect(server.send(blog, Note.create({ id: `${HOME}/1` }))).rejects.toMatchObject({ code: "foreign-id" });
  });
});
