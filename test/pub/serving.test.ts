import { readFileSync } from "node:fs";
import Ajv from "ajv";
import { Note, Person, validate } from "fedloom";
import { Client } from "fedloom/client";
import { describe, expect, test } from "vitest";
import manifest from "../../package.json" with { type: "json" };
import { corpusPath, hasCorpus } from "../support/corpus.js";
import { AS, createWorld, expectRefusal, HOME, PUBLIC, rsa, TYPE } from "./world.js";

describe("objects", () => {
  test("an actor has its collections, one SPKI publicKey, and its other key in assertionMethod", async () => {
    const { alice, get, shared } = await createWorld();
    const { json } = await get(alice.id);
    expect(json).toMatchObject({
      type: "Person",
      preferredUsername: "alice",
      endpoints: { sharedInbox: shared },
      publicKey: { owner: alice.id, publicKeyPem: rsa.publicKey },
      assertionMethod: [{ type: "Multikey", controller: alice.id }],
    });
    expect([json["@context"]].flat()).toContain(AS);
    expect(validate(json)).toEqual([]);
    for (const name of ["inbox", "outbox", "followers", "following", "liked"]) {
      expect((await get(json[name])).json).toMatchObject({ id: json[name], type: "OrderedCollection", totalItems: 0 });
    }
  });

  test("both media types are served, by the client's order of preference", async () => {
    const { server, alice } = await createWorld();
    const ask = async (accept) =>
      (await server.handle(new Request(alice.id, { headers: { accept } })))?.headers.get("content-type");
    const ldJson = `application/ld+json; profile="${AS}"`;
    expect(await ask(ldJson)).toBe(ldJson);
    expect(await ask("text/html;q=0.1, Application/Activity+JSON")).toBe(TYPE);
    expect(await ask(`text/html, ${TYPE};q=0.5`)).toBeUndefined();
    expect(await ask("*/*")).toBeUndefined();
    expect((await server.fetch(new Request(alice.id))).status).toBe(200);
    await expectRefusal(
      server.fetch(new Request(alice.id, { headers: { accept: "text/html" } })),
      406,
      "not-acceptable",
    );
    expect(await (await server.fetch(new Request(alice.id, { method: "HEAD" }))).text()).toBe("");
  });

  test("a private object looks missing to all but its audience, and stays out of shared caches", async () => {
    const { alice, bob, carol, remote, get } = await createWorld();
    const dave = remote("dave");
    const create = await alice.publish({ type: "Note", to: carol.id });
    const missing = await get(`${create.id}-none`);
    for (const url of [create.id, create.object.id, create.object.replies, `${create.object.likes}?page=first`]) {
      for (const reader of [get, bob.get, dave.get, () => get(url, { authorization: "Bearer wrong" })]) {
        const { status, json, headers } = await reader(url);
        expect([status, json, [...headers]]).toEqual([404, missing.json, [...missing.headers]]);
      }
      for (const reader of [alice, carol]) {
        const { status, headers } = await reader.get(url);
        expect([status, headers.get("cache-control")]).toEqual([200, "private, no-store"]);
      }
    }
    const { headers } = await get((await alice.note()).id);
    expect([headers.get("cache-control"), headers.get("vary")]).toEqual([
      "public, max-age=60",
      expect.stringContaining("Accept"),
    ]);
    await alice.publish({ type: "Delete", object: create.object.id });
    expect([(await get(create.object.id)).status, (await carol.get(create.object.id)).status]).toEqual([404, 410]);
  });

  test("with signed fetch, only discovery, keys and the instance actor are open", async () => {
    const { alice, carol, remote, get } = await createWorld({
      signedFetch: true,
      isBlocked: (id) => id.includes("mallory"),
    });
    const note = await alice.note();
    const dave = remote("dave");
    await alice.publish({ type: "Block", object: dave.id });
    for (const url of [alice.id, note.id, alice.outbox]) {
      const answers = await Promise.all([get(url), carol.get(url), alice.get(url), remote("mallory").get(url)]);
      expect(answers.map(({ status }) => status)).toEqual([url === alice.id ? 200 : 401, 200, 200, 403]);
    }
    expect((await dave.get(note.id)).status).toBe(404);
    expect((await get(`${HOME}/actor`)).json).toMatchObject({
      type: "Application",
      publicKey: { owner: `${HOME}/actor` },
    });
    expect((await get(`${HOME}/.well-known/webfinger?resource=${alice.id}`)).status).toBe(200);
  });

  test("text stays text", async () => {
    const { server, alice, carol, get } = await createWorld();
    const content = `'); DROP TABLE fedloom_documents; --\u0000 "\\ <script>`;
    await expectRefusal(alice.post({ type: "Note", content: "\ud800" }), 400, "invalid-document");
    expect((await get((await alice.note({ content })).id)).json.content).toBe(content);
    const { object } = await carol.send(alice, carol.create({ content, id: `${carol.id}/';--` }));
    expect((await server.get(object.id)).content).toBe(content);
    await expectRefusal(carol.post(alice, { ...carol.create(), id: `${carol.id}/a\r\nb\u0000` }), 400, "invalid-id");
    for (const name of ["a/b", "a@b", "<a>", "..", ""]) {
      await expect(server.accounts.add({ name })).rejects.toMatchObject({ code: "invalid-name" });
    }
  });
});

describe("collections", () => {
  test("pages run newest first, in both directions, and hold still while items are added", async () => {
    const { server, alice, get } = await createWorld({ limits: { pageSize: 2 } });
    const post = (content) => server.send(alice, Note.create({ content, to: PUBLIC }));
    for (const content of "abcde") await post(content);
    const { json: outbox } = await get(alice.outbox);
    expect(outbox.totalItems).toBe(5);
    const walk = async (url, direction) => {
      const { json } = await get(url);
      expect(json).toMatchObject({ id: url, type: "OrderedCollectionPage", partOf: alice.outbox });
      if (direction === "next") await post("x");
      const text = json.orderedItems.map(({ object }) => object.content).join("");
      return [text, ...(json[direction] ? await walk(json[direction], direction) : [])];
    };
    expect(await walk(outbox.last, "prev")).toEqual(["ba", "dc", "e"]);
    expect(await walk(outbox.first, "next")).toEqual(["ed", "cb", "a"]);
    expect(await get(`${alice.outbox}?before=x`)).toMatchObject({ status: 400, json: { code: "invalid-cursor" } });
  });

  test("the outbox, the inbox and replies show each reader what it may read", async () => {
    const { alice, bob, carol, remote, get, idsAt } = await createWorld({ limits: { pageSize: 1 } });
    const dave = remote("dave");
    await carol.send(alice, "Follow", alice.id);
    const [accept] = await idsAt(alice.outbox, alice.get);
    const sent = [];
    for (const to of [PUBLIC, alice.followers, bob.id]) sent.unshift(await alice.publish({ type: "Note", to }));
    const [direct, forFollowers, open] = sent.map(({ id }) => id);
    const readers = [get, dave.get, carol.get, bob.get, alice.get];
    const seen = (url) => Promise.all(readers.map((reader) => idsAt(url, reader)));
    expect(await seen(alice.outbox)).toEqual([
      [open],
      [open],
      [forFollowers, open, accept],
      [direct, open],
      [direct, forFollowers, open, accept],
    ]);
    const totals = await Promise.all(readers.map(async (reader) => (await reader(alice.outbox)).json.totalItems));
    expect(totals).toEqual([1, 1, 3, 2, 4]);

    const parent = sent[2].object;
    const whisper = await dave.send(bob, dave.create({ inReplyTo: parent.id, to: [bob.id] }));
    const { id } = whisper.object;
    expect(await seen(parent.replies)).toEqual([[], [id], [], [id], [id]]);
    expect(await seen(bob.inbox)).toEqual([[], [whisper.id], [], [whisper.id, direct], [direct]]);
  });

  test("the shared inbox cannot be read", async () => {
    const { alice, carol, shared, get } = await createWorld();
    await carol.send(shared, carol.create({ to: [alice.id] }));
    expect((await get(shared)).status).toBe(404);
  });

  test("a boost for followers only is counted and not listed", async () => {
    const { alice, carol, remote, get, idsAt } = await createWorld();
    const note = await alice.note();
    const open = await carol.send(alice, "Announce", note.id, { to: PUBLIC, cc: carol.followers });
    const dave = remote("dave");
    await dave.send(alice, "Announce", note.id, { to: dave.followers, cc: alice.id });
    expect([(await get(note.shares)).json.totalItems, await idsAt(note.shares)]).toEqual([2, [open.id]]);
  });
});

describe("discovery", () => {
  test("WebFinger confirms an account by handle and by URL", async () => {
    const { server, transport, account, get } = await createWorld();
    const dana = await account("Dana", Person.create({ url: `${HOME}/@Dana` }));
    const finger = (query) => get(`${HOME}/.well-known/webfinger?${query}`);
    for (const resource of ["acct:dana@home.example", "acct:DANA@Home.Example", dana.id]) {
      const { json, headers } = await finger(`resource=${encodeURIComponent(resource)}`);
      expect(json).toMatchObject({
        subject: "acct:Dana@home.example",
        links: [{ rel: "self", type: TYPE, href: dana.id }, { type: "text/html" }],
      });
      expect(headers.get("content-type")).toBe("application/jrd+json");
    }
    expect((await finger(`resource=${dana.id}&rel=self`)).json.links).toHaveLength(1);
    const refused = await Promise.all(
      ["", "resource=dana", "resource=acct:dana@other.example", "resource=acct:no@home.example"].map(finger),
    );
    expect(refused.map(({ status }) => status)).toEqual([400, 400, 404, 404]);
    expect((await finger("resource=acct:home.example@home.example")).json.aliases).toEqual([`${HOME}/actor`]);

    transport.serve(HOME, server.fetch);
    const client = new Client({ transport });
    expect(await client.handleOf(await client.lookup("@dana@home.example"))).toBe("Dana@home.example");
  });

  test("host-meta points to WebFinger, and NodeInfo counts the accounts", async () => {
    const { server, get } = await createWorld({ nodeInfo: { openRegistrations: true } });
    const xrd = await (await server.handle(new Request(`${HOME}/.well-known/host-meta`))).text();
    expect(xrd).toContain(`template="${HOME}/.well-known/webfinger?resource={uri}"`);
    const { json } = await get((await get(`${HOME}/.well-known/nodeinfo`)).json.links[0].href);
    expect(json).toMatchObject({
      software: { version: manifest.version },
      usage: { users: { total: 2 } },
      openRegistrations: true,
    });
    expect(await get(`${HOME}/health`)).toMatchObject({ status: 200, json: { ok: true } });
  });

  test.skipIf(!hasCorpus)("NodeInfo fits the published schema", async () => {
    const { get } = await createWorld();
    const { $schema, id, ...schema } = JSON.parse(readFileSync(corpusPath("vectors/nodeinfo/2.1/schema.json"), "utf8"));
    const check = new Ajv({ strict: false }).compile(schema);
    check((await get(`${HOME}/nodeinfo/2.1`)).json);
    expect(check.errors).toBeNull();
  });
});
