import { Announce, Block, Delete, Dislike, Flag, Follow, Like, Move, Note, parse, Undo, Update } from "fedloom";
import { ProofVerifier, verifyLinkedData } from "fedloom/signatures";
import { describe, expect, test } from "vitest";
import { compact, statementsOf } from "../support/oracle.js";
import { AS, createWorld, ed25519, keysOf, PUBLIC, rsa } from "./world.js";

const sent = (deliveries) => deliveries.map(({ inbox, json }) => `${json.type} ${inbox}`).sort();
const inTown = { host: "town.example", endpoints: { sharedInbox: "https://town.example/inbox" } };

describe("edits and deletions", () => {
  async function withReactions(options = {}) {
    const world = await createWorld(options);
    const { alice, remote, delivered } = world;
    const { id } = await alice.note({ cc: alice.followers });
    const [booster, liker, replier, fickle, blocked] = ["booster", "liker", "replier", "fickle", "blocked"].map(
      (name) => remote(name),
    );
    await booster.send(alice, "Announce", id);
    for (const actor of [liker, blocked]) await actor.send(alice, "Like", id);
    await replier.send(alice, replier.create({ inReplyTo: id, to: [alice.id] }));
    await fickle.send(alice, "Undo", await fickle.send(alice, "Like", id));
    await alice.publish({ type: "Block", object: blocked.id });
    await delivered();
    return { ...world, id, holders: [booster, liker, replier] };
  }

  test("go to those who boosted, liked or replied, without naming them or counting against the limit", async () => {
    const { server, alice, id, holders, delivered } = await withReactions({ limits: { recipients: 2 } });
    await alice.publish({ type: "Update", object: { id, content: "Edited" } });
    await server.send(alice, Delete.create({ object: id }));
    const deliveries = await delivered();
    expect(sent(deliveries)).toEqual(
      ["Delete", "Update"].flatMap((type) => holders.map(({ inbox }) => `${type} ${inbox}`)),
    );
    expect(deliveries.map(({ body }) => body).join()).not.toMatch(/booster|liker|replier/);
  });

  test("do not go to them once they may no longer read the post", async () => {
    const { server, alice, id, holders, delivered } = await withReactions();
    await alice.publish({ type: "Update", object: { id, content: "Secret", to: alice.followers } });
    expect((await holders[0].get(id)).status).toBe(404);
    await server.send(alice, Delete.create({ object: id }));
    expect(await delivered()).toEqual([]);
  });
});

test("an unaddressed Move of an account reaches its followers, both ways, and that of anything else does not", async () => {
  const { server, alice, bob, carol, remote, follow, shared, items, delivered } = await createWorld();
  for (const account of [alice, bob]) await follow(account, carol);
  const target = "https://new.example/me";
  const ofFile = await carol.send(shared, "Move", carol.newId(), { target });
  const ofAccount = await carol.send(shared, "Move", carol.id, { target });
  for (const account of [alice, bob]) {
    expect(await items(account, "inbox")).toContain(ofAccount.id);
    expect(await items(account, "inbox")).not.toContain(ofFile.id);
  }
  const dave = remote("dave");
  await dave.send(alice, "Follow", alice.id);
  await delivered();
  for (const object of [alice.id, `${alice.id}/file`]) await server.send(alice, Move.create({ object, target }));
  expect(sent(await delivered())).toEqual([`Move ${dave.inbox}`]);
});

test("an activity that is meant for somebody and reaches nobody is logged as a warning", async () => {
  const log = [];
  const { server, alice, carol } = await createWorld({ delivery: { log: (entry) => log.push(entry) } });
  const { id: own } = await alice.note({ to: [] });
  const missing = carol.newId();
  for (const value of [
    ...[
      Like.create({ object: missing }),
      Flag.create({ object: carol.id }),
      Announce.create({ object: missing, to: PUBLIC }),
    ],
    ...[Like.create({ object: own }), Block.create({ object: carol.id }), Follow.create({ object: carol.id })],
    Announce.create({ object: missing, to: alice.followers }),
  ]) {
    await server.send(alice, value);
  }
  expect(log.filter(({ level }) => level === "warn")).toMatchObject(
    ["Like", "Flag", "Announce"].map((type) => ({ event: "activity-reaches-nobody", type, actor: alice.id })),
  );
});

describe("a community", () => {
  async function withPost({ isStored = false } = {}) {
    const world = await createWorld();
    const { alice, carol, remote, documents } = world;
    const forum = remote("forum", { type: "Group" });
    const create = carol.create({ audience: [forum.id, PUBLIC, alice.followers] });
    if (isStored) await carol.send(alice, create);
    else documents.set(create.object.id, create.object);
    return { ...world, forum, post: create.object };
  }

  test.each([true, false])("gets a client's public reply, when the parent is stored: %s", async (isStored) => {
    const { alice, carol, forum, post, delivered } = await withPost({ isStored });
    await alice.note({ inReplyTo: post.id, cc: carol.id });
    const deliveries = await delivered();
    expect(sent(deliveries)).toEqual([`Create ${carol.inbox}`, `Create ${forum.inbox}`]);
    expect([deliveries[0].json.audience, deliveries[0].json.object.audience].flat()).toEqual([forum.id, forum.id]);
  });

  test("gets a like, its Undo and a dislike, and the like is still shown to all", async () => {
    const { server, alice, carol, forum, post, delivered, idsAt } = await withPost();
    const like = await server.send(alice, Like.create({ object: post.id }));
    expect([like.to, like.audience]).toEqual([[carol.id], [forum.id]]);
    expect(await idsAt(`${alice.id}/liked`)).toEqual([post.id]);
    await server.send(alice, Undo.create({ object: like.id }));
    await server.send(alice, Dislike.create({ object: post.id, to: carol.id }));
    expect(sent(await delivered())).toEqual(
      ["Dislike", "Like", "Undo"].flatMap((type) => [`${type} ${carol.inbox}`, `${type} ${forum.inbox}`]),
    );
  });

  test("gets a reply to a value that cannot be fetched, but no reply that is private or has its own audience", async () => {
    const { server, alice, carol, forum, delivered } = await withPost();
    const parent = parse(carol.note({ audience: forum.id }));
    await server.reply(alice, parent, { content: "Yes" });
    expect(sent(await delivered())).toEqual([`Create ${carol.inbox}`, `Create ${forum.inbox}`]);
    await server.reply(alice, parent, { content: "Psst", to: carol.id });
    await server.reply(alice, parse(carol.note()), { content: "Elsewhere" });
    const deliveries = await delivered();
    expect(sent(deliveries)).toEqual([`Create ${carol.inbox}`, `Create ${carol.inbox}`]);
    for (const { json } of deliveries) expect(json.object).not.toHaveProperty("audience");
  });
});

test("a boost goes to the followers and to the author, once", async () => {
  const { server, alice, carol, remote, documents, delivered } = await createWorld();
  const [dave, note] = [remote("dave"), carol.note()];
  documents.set(note.id, note);
  await dave.send(alice, "Follow", alice.id);
  await delivered();
  const { cc } = await server.send(alice, Announce.create({ object: note.id, to: PUBLIC, cc: alice.followers }));
  expect(cc).toEqual([alice.followers, carol.id]);
  expect(sent(await delivered())).toEqual([`Announce ${carol.inbox}`, `Announce ${dave.inbox}`]);
});

test("what is for one actor of a server goes to its own inbox, and what is for several to the shared one", async () => {
  const { server, alice, remote, delivered } = await createWorld();
  const [ann, ben] = [remote("ann", inTown), remote("ben", inTown)];
  await ann.send(alice, "Follow", alice.id);
  await server.send(alice, Follow.create({ object: ben.id }));
  await alice.note({ to: ann.id });
  expect(sent(await delivered())).toEqual([`Accept ${ann.inbox}`, `Create ${ann.inbox}`, `Follow ${ben.inbox}`]);
  for (const to of [
    [ann.id, ben.id],
    [alice.followers, ben.id],
  ]) {
    await alice.note({ to });
    expect(sent(await delivered())).toEqual([`Create ${inTown.endpoints.sharedInbox}`]);
  }
});

test("a reply is not forwarded to its author's server, nor to the one that passed it on", async () => {
  const { alice, carol, remote, delivered } = await createWorld();
  const [ann, ben, relay] = [remote("ann", inTown), remote("ben", inTown), remote("relay")];
  for (const follower of [ben, carol, relay]) await follower.send(alice, "Follow", alice.id);
  const { id } = await alice.note();
  await delivered();
  await relay.send(alice, await ann.prove(ann.create({ inReplyTo: id, cc: [alice.followers] })));
  expect(sent(await delivered())).toEqual([`Create ${carol.inbox}`]);
});

describe("an RsaSignature2017", () => {
  const toot = "http://joinmastodon.org/ns#";
  const mastodonTerms = { sensitive: "as:sensitive", Hashtag: "as:Hashtag", blurhash: `${toot}blurhash` };
  const asMastodonReads = ({ signature, ...json }) =>
    compact(json, [AS, "https://w3id.org/security/v1", mastodonTerms]);
  const review = {
    "@context": [AS, { Review: "https://books.example/ns#Review", rating: "https://books.example/ns#rating" }],
    ...{ type: "Note", "@type": "Review", rating: 4, sensitive: true, tag: [{ type: "Hashtag", name: "#wool" }] },
  };

  test("is on public posts, edits and deletions beside the proof, and both verify", async () => {
    const { server, alice, carol, delivered } = await createWorld();
    const { id } = await alice.note({ cc: carol.id, bcc: "https://carol.example/secret" });
    await alice.publish({ type: "Update", object: { id, content: "Edited" } });
    await server.send(alice, Delete.create({ object: id }));
    const deliveries = await delivered();
    expect(deliveries).toHaveLength(3);
    for (const { body } of deliveries) {
      expect(await verifyLinkedData(body, { key: rsa.publicKey })).toMatchObject({
        keyId: `${alice.id}#main-key`,
        verified: true,
      });
      expect(await new ProofVerifier(ed25519.publicKey).verify(body)).toMatchObject({ verified: true });
    }
  });

  test("is not on what is private, is no post, would be spoilt by compaction or cannot be canonicalised", async () => {
    const { server, alice, carol, delivered } = await createWorld();
    await carol.send(alice, "Follow", alice.id);
    const open = { to: PUBLIC, cc: alice.followers };
    const { id } = await alice.note({ to: alice.followers });
    await server.send(alice, Like.create({ object: id, ...open }));
    await server.send(alice, Update.create({ object: await server.get(alice.id) }));
    await alice.publish({ ...review, type: "Create", object: { type: "Note" }, ...open });
    await alice.note({ "@context": [AS, "https://unknown.example/context"], unknown: 1, ...open });
    const deliveries = await delivered();
    expect(deliveries.map(({ json }) => ["proof" in json, "signature" in json])).toEqual(Array(6).fill([true, false]));
  });

  test("leaves an extension's terms and its fallback whole when Mastodon compacts the post", async () => {
    const { alice, carol, delivered } = await createWorld();
    await alice.note({ ...review, cc: carol.id });
    const [{ json }] = await delivered();
    const { signature, ...signed } = json;
    const compacted = await asMastodonReads(json);
    expect([signature.type, compacted.type]).toEqual(["RsaSignature2017", "Create"]);
    expect(compacted.object).toMatchObject({
      ...{ content: "Hello", sensitive: true, tag: { type: "Hashtag" }, "https://books.example/ns#rating": 4 },
      type: expect.arrayContaining(["Note", "https://books.example/ns#Review"]),
    });
    expect(await statementsOf(compacted)).toEqual(await statementsOf(signed));
  });

  test("is alone on the posts of an account without an Ed25519 key, whose members then all survive compaction", async () => {
    const { server, carol, delivered } = await createWorld();
    const dora = await server.accounts.add({
      name: "dora",
      keys: keysOf("https://home.example/users/dora").slice(0, 1),
    });
    await server.send(dora, Note.create({ content: "Hello", to: PUBLIC, cc: carol.id }));
    const [{ json }] = await delivered();
    const compacted = await asMastodonReads(json);
    expect([...Object.keys(compacted), "signature"].sort()).toEqual(Object.keys(json).sort());
    expect(Object.keys(compacted.object).sort()).toEqual(Object.keys(json.object).sort());
  });
});
