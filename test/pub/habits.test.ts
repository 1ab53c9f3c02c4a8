import { Accept } from "fedloom";
import { describe, expect, test } from "vitest";
import { createWorld, expectRefusal, PUBLIC } from "./world.js";

describe("peers that use an id twice, or none", () => {
  test("Mastodon's Accepts of different follows share an id", async () => {
    const { server, alice, bob, carol, items } = await createWorld();
    const told = [];
    server.inbox.on(Accept, (_, { accounts }) => told.push(...accounts.map(({ id }) => id)));
    const answer = async (account) => {
      const { id } = await account.publish({ type: "Follow", object: carol.id });
      const accept = carol.activity("Accept", id, { id: `${carol.id}#accepts/follows/` });
      await Promise.all([carol.send(account, accept), carol.send(account, accept)]);
    };
    await Promise.all([answer(alice), answer(bob)]);
    expect([await items(alice, "following"), await items(bob, "following")]).toEqual([[carol.id], [carol.id]]);
    expect(told.sort()).toEqual([alice.id, bob.id]);
  });

  test("Misskey's second unfollow has the id of its first, and only a repeat is dropped", async () => {
    const { alice, carol, items } = await createWorld();
    const follow = carol.activity("Follow", alice.id);
    const undos = ["2030-01-01T00:00:00Z", "2030-01-02T00:00:00Z"].map((published) =>
      carol.activity("Undo", follow, { id: `${follow.id}/undo`, published }),
    );
    await carol.send(alice, "Follow", alice.id);
    for (const undo of undos) {
      await carol.send(alice, undo);
      expect(await items(alice, "followers")).toEqual([]);
      await carol.send(alice, "Follow", alice.id);
      await carol.send(alice, undo);
      expect(await items(alice, "followers")).toEqual([carol.id]);
    }
  });

  test("Mastodon pins a post again with the same bytes", async () => {
    const { alice, carol, items } = await createWorld();
    const { object: featured } = await carol.send(alice, carol.create({ type: "Collection" }));
    const post = carol.newId();
    for (const type of ["Add", "Remove", "Add"])
      await carol.send(alice, type, post, { id: undefined, target: featured.id });
    expect(await items(featured.id, "items")).toEqual([post]);
  });
});

test("a Reject of something unknown ends a request, and no follow", async () => {
  const { alice, bob, carol, shared, follow, items } = await createWorld();
  await follow(alice, carol);
  await bob.publish({ type: "Follow", object: carol.id });
  await carol.send(shared, "Reject", "https://dave.example/reply", { to: [PUBLIC, bob.id] });
  expect([await items(alice, "following"), await items(carol.id, "followRequests")]).toEqual([[carol.id], []]);
});

describe("an inbox gives nothing away", () => {
  test("a public answer does not show what its actor may not read", async () => {
    const { alice, bob, carol, remote, get } = await createWorld();
    const local = await alice.note({ to: bob.id, content: "Secret" });
    const { object: received } = await carol.send(alice, carol.create({ to: [alice.id], content: "Secret" }));
    const mallory = remote("mallory");
    await mallory.send(alice, "TentativeAccept", local.id, { to: PUBLIC });
    await mallory.send(alice, "Accept", received.id, { to: PUBLIC });
    const { json } = await get(`${alice.inbox}?page=first`);
    expect(json.orderedItems.map(({ object }) => object)).toEqual([received.id, local.id]);
  });

  test("an account that has left a post's audience does not see its edits", async () => {
    const { alice, bob, carol } = await createWorld();
    const { id } = await alice.note({ to: bob.id });
    const shown = async () => (await bob.get(`${bob.inbox}?page=first`)).json.orderedItems.map(({ object }) => object);
    expect(await shown()).toMatchObject([{ id, content: "Hello" }]);
    await alice.publish({ type: "Update", object: { id, to: carol.id, content: "Secret" } });
    expect(await shown()).toEqual([id]);
  });
});

describe("clients", () => {
  test.each(["bob", "@carol@carol.example"])("the addressee %s is refused, and not passed over", async (to) => {
    const { server, alice } = await createWorld();
    await expectRefusal(alice.post({ type: "Note", to }), 400, "invalid-id");
    expect(await server.count(alice, "outbox")).toBe(0);
  });

  test("an empty Accept header is as good as none", async () => {
    const { alice, get } = await createWorld();
    expect((await get(alice.id, { accept: "" })).status).toBe(200);
  });

  test("a page on another origin may post, and read the answer", async () => {
    const { server, alice } = await createWorld();
    const preflight = (url) =>
      new Request(url, { method: "OPTIONS", headers: { "access-control-request-method": "POST" } });
    for (const { status, headers } of [
      await server.fetch(preflight(alice.id)),
      await server.handle(preflight(alice.outbox)),
    ]) {
      expect([status, headers.get("access-control-allow-headers")]).toEqual([204, "Authorization, *"]);
    }
    expect(await server.handle(preflight(`${server.origin}/settings`))).toBeUndefined();
    for (const { headers } of [await alice.post({ type: "Note" }), await alice.post({ type: "Like" })]) {
      expect(headers.get("access-control-allow-origin")).toBe("*");
      expect(headers.get("access-control-expose-headers")).toContain("Location");
    }
  });
});
