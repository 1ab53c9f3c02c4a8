import { Link, Person } from "fedloom";
import { Client, createTransport } from "fedloom/client";
import { createActor } from "fedloom/pub";
import { describe, expect, test } from "vitest";
import { createWorld, HOME, otherRsa, PUBLIC, served } from "./world.js";

test("a request may name its key by the actor's id, but must still be made with that key", async () => {
  const { alice, carol, items } = await createWorld();
  const follow = carol.activity("Follow", alice.id);
  expect((await carol.post(alice, follow, { keyId: carol.id, key: otherRsa.privateKey })).status).toBe(401);
  expect((await carol.post(alice, follow, { keyId: carol.id })).status).toBe(202);
  expect(await items(alice, "followers")).toEqual([carol.id]);
});

test.each([
  ["names it, at the shared inbox", ({ alice, shared }) => [shared, { to: alice.id }]],
  ["comes to its inbox unaddressed", ({ alice }) => [alice, {}]],
  ["is for the followers, of whom it is one", ({ carol, shared }) => [shared, { to: carol.followers }]],
])("a private object is fetched with an account's key when its Create %s", async (_, route) => {
  const world = await createWorld();
  const { server, alice, carol, documents, follow } = world;
  await follow(alice, carol);
  const note = carol.note({ to: alice.id });
  documents.set(note.id, ({ headers }) => served(note, headers.get("signature").includes(`"${alice.id}#`) ? 200 : 403));
  const [inbox, addressing] = route(world);
  await carol.send(inbox, "Create", note.id, addressing);
  expect(await server.get(note.id)).toMatchObject({ content: "Hi" });
});

test("a public object is fetched by the instance actor, which tells its server nothing of who reads", async () => {
  const { alice, carol, documents, transport } = await createWorld();
  const note = carol.note();
  documents.set(note.id, note);
  await carol.send(alice, "Create", note.id, { to: PUBLIC, cc: alice.id });
  expect(transport.requests.find(({ url }) => url === note.id).headers.signature).toContain(`${HOME}/actor#`);
});

describe("a follower's inbox that changes without an Update", () => {
  const moved = "https://carol.example/boxes/carol";

  test.each([
    ["once the old one fails", 404, 0],
    ["once the old one is gone, which ends no follow", 410, 0],
    ["after some days, if the old one still answers", 202, 4 * 86_400_000],
  ])("gets the posts %s", async (_, status, wait) => {
    const { alice, carol, documents, clock, delivered, items } = await createWorld();
    await carol.send(alice, "Follow", alice.id);
    await delivered();
    documents.set(carol.inbox, () => new Response(null, { status }));
    carol.document.inbox = moved;
    clock.advance(wait);
    for (const _ of [1, 2]) await alice.note({ to: alice.followers });
    expect((await delivered()).map(({ inbox }) => inbox)).toEqual([moved, moved]);
    expect(await items(alice, "followers")).toEqual([carol.id]);
  });

  test("gets no private post of another account by having named the same shared inbox", async () => {
    const { alice, bob, remote, documents, delivered } = await createWorld();
    const endpoints = { sharedInbox: "https://town.example/inbox" };
    const [ann, ben, eve] = ["ann", "ben", "eve"].map((name) => remote(name, { host: "town.example", endpoints }));
    for (const [follower, { id }] of [
      [ann, alice],
      [ben, alice],
      [eve, bob],
    ])
      await follower.send(`${id}/inbox`, "Follow", id);
    await delivered();
    for (const { document } of [ann, ben, eve]) delete document.endpoints;
    documents.set(endpoints.sharedInbox, () => new Response(null, { status: 404 }));
    await alice.note({ to: alice.followers });
    expect((await delivered()).map(({ inbox }) => inbox).sort()).toEqual([ann.inbox, ben.inbox]);
  });
});

/** A client whose every request reaches the server, as through a redirect from any other host. */
const clientOf = (server) => new Client({ transport: createTransport({ fetch: server.fetch }) });

test("with signed fetch, an unsigned request gets an actor's keys and nothing personal", async () => {
  const { server, account, get, carol } = await createWorld({ signedFetch: true });
  const { id } = await account(
    "dora",
    Person.create({ name: "Dora Marsh", summary: "Weaver", url: "https://dora.example/" }),
  );
  const { json, headers } = await get(id);
  expect(JSON.stringify(json)).not.toMatch(/Marsh|Weaver|dora\.example|followers/);
  expect(headers.get("cache-control")).toBe("private, no-store");
  for (const key of ["main-key", "ed25519-key"])
    expect((await clientOf(server).findKey(`${id}#${key}`)).owner.id).toBe(id);
  expect((await carol.get(id)).json.summary).toBe("Weaver");
  expect((await get(id, { signature: 'keyId="https://carol.example/carol#key",signature="AAAA"' })).status).toBe(401);
});

describe("handles on another domain", () => {
  test("are confirmed from both sides, and name the account everywhere", async () => {
    const { server, alice, get } = await createWorld({ handleHost: "Example.com" });
    const client = clientOf(server);
    expect(alice.handle).toBe("alice@example.com");
    for (const handle of ["@Alice@example.com", "@alice@home.example"]) {
      expect(await client.handleOf(await client.lookup(handle))).toBe("alice@example.com");
      expect((await server.accounts.get(handle)).id).toBe(alice.id);
    }
    expect((await get(`${HOME}/.well-known/webfinger?resource=acct:alice@other.example`)).status).toBe(404);
    expect(await client.handleOf(await client.lookup(`${HOME}/actor`))).toBe("home.example@home.example");
  });

  test("can be given to accounts that exist, and must be a host", async () => {
    const { database, alice } = await createWorld();
    const later = await createActor({ origin: HOME, database, handleHost: "example.com" });
    expect(await later.accounts.get("alice@example.com")).toMatchObject({ id: alice.id, handle: "alice@example.com" });
    for (const handleHost of ["", "https://example.com", "a b"]) {
      await expect(createActor({ origin: HOME, database, handleHost })).rejects.toMatchObject({
        code: "invalid-option",
      });
    }
  });
});

test("an account has a display name, its own or else its user name", async () => {
  const { account, alice, get } = await createWorld();
  const dora = await account("dora", Person.create({ nameMap: { de: "Dorothea" } }));
  expect([(await get(alice.id)).json.name, (await get(dora.id)).json.name]).toEqual(["alice", "Dorothea"]);
});

test("a browser is sent to the page of what is public, if that is another web address", async () => {
  const { server, account, alice, carol } = await createWorld();
  const page = "https://www.example/page";
  const browse = (url, route = server.fetch) => route(new Request(url, { headers: { accept: "text/html,*/*;q=0.8" } }));
  const links = [
    Link.create({ href: `${page}.mp4`, mediaType: "video/mp4" }),
    Link.create({ href: page, mediaType: "text/html" }),
  ];
  for (const { id } of [await account("dora", Person.create({ url: links })), await alice.note({ url: page })]) {
    const { status, headers } = await browse(id);
    expect([status, headers.get("location"), headers.get("vary")]).toEqual([302, page, "Accept"]);
    expect(await browse(id, server.handle)).toBeUndefined();
  }
  const withoutPages = [
    alice,
    await account("emil", Person.create({ url: `${HOME}/users/emil#top` })),
    await alice.note({ url: page, to: carol.id }),
    await alice.note({ url: "javascript:alert(1)" }),
  ];
  for (const { id } of withoutPages) expect((await browse(id)).status).toBe(406);
});

test("a page without items has no `orderedItems`", async () => {
  const { alice, get } = await createWorld();
  for (const url of [alice.outbox, alice.followers]) {
    const { json } = await get((await get(url)).json.first);
    expect([json.type, "orderedItems" in json]).toEqual(["OrderedCollectionPage", false]);
  }
});
