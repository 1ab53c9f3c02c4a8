import { ProofVerifier, verifyMessage } from "fedloom/signatures";
import { describe, expect, test } from "vitest";
import { AS, createWorld, ed25519, expectRefusal, HOME, PUBLIC, rsa, served, TYPE } from "./world.js";

const inboxesOf = (deliveries) => deliveries.map(({ inbox }) => inbox).sort();

describe("posting", () => {
  test("a bare object is wrapped in a Create, with new ids and its addressing", async () => {
    const { alice, bob, carol, get, idsAt } = await createWorld();
    const response = await alice.post({
      id: `${HOME}/mine`,
      type: "Note",
      content: "Hi",
      to: PUBLIC,
      cc: bob.id,
      audience: carol.id,
    });
    expect(response.status).toBe(201);
    const { json: create } = await get(response.headers.get("location"));
    const addressing = { to: [PUBLIC], cc: [bob.id] };
    expect(create).toMatchObject({
      type: "Create",
      actor: alice.id,
      ...addressing,
      object: { attributedTo: alice.id },
    });
    expect([create.audience].flat()).toEqual([carol.id]);
    expect(create.object.id).toContain(`${alice.id}/`);
    expect((await get(create.object.id)).json).toMatchObject({ content: "Hi", published: create.published });
    expect(await idsAt(alice.outbox)).toEqual([create.id]);
  });

  test("a Create gets a new id, and shares its addressing with its object both ways", async () => {
    const { alice, bob, carol } = await createWorld();
    const create = await alice.publish({
      id: `${HOME}/mine`,
      type: "Create",
      to: bob.id,
      object: { type: "Note", cc: carol.id },
    });
    const addressing = { to: [bob.id], cc: [carol.id] };
    expect(create).toMatchObject({ ...addressing, object: addressing });
    expect(create.id).not.toBe(`${HOME}/mine`);
  });

  test("only the owner's token opens an outbox, and only its hash is kept", async () => {
    const { server, database, alice, bob, carol } = await createWorld();
    const init = { method: "POST", headers: { "content-type": TYPE }, body: '{"type":"Note"}' };
    await expectRefusal(server.fetch(new Request(alice.outbox, init)), 401, "missing-token");
    await expectRefusal(carol.post(alice.outbox, { type: "Note" }), 401, "missing-token");
    await expectRefusal(bob.post({ type: "Note" }, alice.outbox), 403, "wrong-outbox");
    expect(JSON.stringify(await database.findActor(alice.id))).not.toContain(alice.token);
    await server.accounts.renewToken(alice);
    await expectRefusal(alice.post({ type: "Note" }), 401, "invalid-token");
  });

  test("an activity without its object or target is refused", async () => {
    const { server, alice, carol } = await createWorld();
    for (const type of ["Create", "Update", "Delete", "Follow", "Add", "Remove", "Like", "Block", "Undo"]) {
      await expectRefusal(alice.post({ type }), 400, "missing-object");
      await expectRefusal(carol.post(alice, carol.activity(type)), 400, "missing-object");
    }
    for (const type of ["Add", "Remove"]) {
      await expectRefusal(alice.post({ type, object: carol.id }), 400, "missing-target");
      await expectRefusal(carol.post(alice, carol.activity(type, carol.id)), 400, "missing-target");
    }
    expect([await server.count(alice, "outbox"), await server.count(alice, "inbox")]).toEqual([0, 0]);
  });

  test("a context that redefines an Activity Streams term is refused", async () => {
    const { alice } = await createWorld();
    for (const terms of [
      { to: "https://other.example/ns#to" },
      { bcc: null },
      { Note: "as:Person" },
      { as: "https://other.example/#" },
    ]) {
      await expectRefusal(alice.post({ "@context": [AS, terms], type: "Note" }), 400, "redefined-term");
      await expectRefusal(alice.post({ type: "Note", extra: { "@context": terms } }), 400, "redefined-term");
    }
    const restated = { sensitive: "as:sensitive", inReplyTo: { "@id": `${AS}#inReplyTo`, "@type": "@id" } };
    expect((await alice.post({ "@context": [AS, restated], type: "Note" })).status).toBe(201);
  });

  test("a client can neither touch what is another's nor speak in another's name", async () => {
    const { server, alice, bob, carol } = await createWorld();
    const note = await bob.note({ type: "Collection" });
    const like = await bob.publish({ type: "Like", object: note.id });
    const follow = await carol.send(bob, "Follow", bob.id);
    const attempts = [
      ["not-owner", { type: "Update", object: { id: note.id, content: "Mine" } }],
      ["not-owner", { type: "Update", object: { id: bob.id, name: "Mine" } }],
      ["not-owner", { type: "Delete", object: note.id }],
      ["not-owner", { type: "Delete", object: carol.newId() }],
      ["not-owner", { type: "Undo", object: like.id }],
      ["not-owner", { type: "Add", object: alice.id, target: note.id }],
      ["not-owner", { type: "Remove", object: alice.id, target: note.id }],
      ["invalid-target", { type: "Add", object: carol.id, target: alice.followers }],
      ["not-addressee", { type: "Accept", object: follow.id }],
      ["not-addressee", { type: "Reject", object: follow.id }],
      ["wrong-actor", { type: "Like", actor: bob.id, object: note.id }],
      ["wrong-actor", { type: "Note", attributedTo: bob.id }],
      ["wrong-actor", { type: "Create", object: { type: "Delete", actor: bob.id, object: note.id } }],
      ["key-in-object", { type: "Like", object: note.id, owner: bob.id, publicKeyPem: rsa.publicKey }],
      ["key-in-object", { type: "Update", object: { id: alice.id, attachment: { publicKeyPem: rsa.publicKey } } }],
      ["key-in-object", { type: "Person", publicKey: { owner: bob.id, publicKeyPem: rsa.publicKey } }],
    ];
    for (const [code, json] of attempts) await expectRefusal(alice.post(json), 403, code);
    expect(await server.count(alice, "outbox")).toBe(0);
    const announce = await alice.publish({ type: "Announce", object: { ...note, content: "Forged" } });
    expect(announce.object).toBe(note.id);
  });
});

describe("side effects", () => {
  test("Update changes the given members, removes those that are null, and delivers the whole", async () => {
    const { alice, bob, carol, remote, get, delivered } = await createWorld();
    const dave = remote("dave");
    const note = await alice.note({
      summary: "Warning",
      name: "Title",
      contentMap: { en: "Hello" },
      mood: "calm",
      cc: carol.id,
      bcc: dave.id,
    });
    await delivered();
    await alice.publish({
      type: "Update",
      object: { id: note.id, content: "Edited", summary: null, mood: null, replies: bob.id },
    });
    const { json } = await get(note.id);
    const { summary, mood, contentMap, ...kept } = note;
    expect({ ...json, "@context": undefined }).toEqual({ ...kept, content: "Edited", updated: expect.any(String) });
    const deliveries = await delivered();
    expect(inboxesOf(deliveries)).toEqual([carol.inbox, dave.inbox]);
    expect(deliveries[0].json.object).toMatchObject({ type: "Note", name: "Title", content: "Edited" });
    await alice.publish({ type: "Update", object: { id: note.id, name: null } });
    expect((await get(note.id)).json.name).toBeUndefined();
  });

  test("an Update that takes the addressing away makes an object private", async () => {
    const { alice, get } = await createWorld();
    const { id } = await alice.note();
    await alice.publish({ type: "Update", object: { id, to: null } });
    expect((await get(id)).status).toBe(404);
  });

  test("partial updates at once all hold", async () => {
    const { alice, get } = await createWorld();
    const { id } = await alice.note();
    const changes = Array.from({ length: 8 }, (_, index) => ({ [`mark${index}`]: index }));
    await Promise.all(changes.map((change) => alice.publish({ type: "Update", object: { id, ...change } })));
    expect((await get(id)).json).toMatchObject(Object.assign({}, ...changes));
  });

  test("an actor's Update keeps its keys and collections, and reaches its followers", async () => {
    const { alice, carol, get, delivered } = await createWorld();
    await carol.send(alice, "Follow", alice.id);
    await delivered();
    const before = (await get(alice.id)).json;
    await alice.publish({
      type: "Update",
      object: { id: alice.id, name: "Alice", inbox: carol.inbox, publicKey: null },
    });
    expect((await get(alice.id)).json).toEqual({ ...before, name: "Alice", updated: expect.any(String) });
    expect(await delivered()).toMatchObject([{ json: { object: { name: "Alice", publicKey: before.publicKey } } }]);
  });

  test("Delete leaves a Tombstone, served as 410, and tells the object's audience", async () => {
    const { alice, carol, get, delivered } = await createWorld();
    const note = await alice.note({ content: "Regretted", cc: carol.id });
    await alice.publish({ type: "Delete", object: note.id });
    expect(await get(note.id)).toMatchObject({
      status: 410,
      json: { id: note.id, type: "Tombstone", deleted: expect.any(String) },
    });
    expect((await delivered()).map(({ json }) => json.type)).toEqual(["Create", "Delete"]);
    expect(JSON.stringify((await alice.get(`${alice.outbox}?page=first`)).json)).not.toContain("Regretted");
    await expectRefusal(
      alice.post({ type: "Update", object: { id: note.id, content: "Back" } }),
      410,
      "object-deleted",
    );
    await expectRefusal(alice.post({ type: "Delete", object: `${note.id}-none` }), 404, "unknown-object");
  });

  test("a deleted account tells its followers, and is gone", async () => {
    const { alice, carol, get, delivered } = await createWorld();
    await carol.send(alice, "Follow", alice.id);
    await delivered();
    expect((await alice.post({ type: "Delete", object: alice.id })).status).toBe(201);
    expect(await delivered()).toMatchObject([{ inbox: carol.inbox, json: { type: "Delete" } }]);
    expect([(await get(alice.id)).status, (await get(alice.outbox)).status]).toEqual([410, 410]);
    await expectRefusal(alice.post({ type: "Note" }), 401, "invalid-token");
  });

  test("Like fills liked and finds the author; its Undo embeds it and follows it", async () => {
    const { alice, carol, documents, idsAt, delivered } = await createWorld();
    const note = carol.note();
    documents.set(note.id, note);
    const like = await alice.publish({ type: "Like", object: note.id });
    expect(await idsAt(`${alice.id}/liked`)).toEqual([note.id]);
    await alice.publish({ type: "Undo", object: like.id });
    expect(await idsAt(`${alice.id}/liked`)).toEqual([]);
    expect(await delivered()).toMatchObject([
      { json: { type: "Like" } },
      { json: { type: "Undo", object: { type: "Like", id: like.id } } },
    ]);
  });

  test("Add and Remove change the actor's own collection", async () => {
    const { alice, carol, idsAt, get } = await createWorld();
    const [first, second] = [carol.newId(), carol.newId()];
    const { id: target } = await alice.note({ type: "OrderedCollection", name: "Shelf", orderedItems: [first] });
    await alice.publish({ type: "Add", object: second, target });
    expect(await idsAt(target)).toEqual([second, first]);
    await alice.publish({ type: "Remove", object: first, target });
    expect((await get(target)).json).toMatchObject({ name: "Shelf", totalItems: 1 });
    await alice.publish({ type: "Add", object: first, target: carol.newId() });
  });

  test("Block is neither delivered nor shown", async () => {
    const { alice, carol, get, delivered, items } = await createWorld();
    const { id } = await alice.publish({ type: "Block", object: carol.id, to: [carol.id, PUBLIC] });
    expect([await delivered(), await items(alice, "blocks")]).toEqual([[], [carol.id]]);
    expect([(await get(id)).status, (await carol.get(id)).status]).toEqual([404, 404]);
  });
});

describe("delivery", () => {
  test("a request is signed, and its activity carries a proof under a declared context", async () => {
    const { alice, carol, delivered } = await createWorld();
    await alice.note({ to: carol.id });
    const [{ inbox, body, json, headers }] = await delivered();
    const signature = await verifyMessage({ method: "POST", url: inbox, headers, body }, { key: rsa.publicKey });
    expect(signature).toMatchObject({ verified: true, keyId: `${alice.id}#main-key` });
    expect(await new ProofVerifier(ed25519.publicKey).verify(body)).toMatchObject({
      verified: true,
      keyId: `${alice.id}#ed25519-key`,
    });
    expect(json["@context"]).toEqual(expect.arrayContaining([AS, "https://w3id.org/security/data-integrity/v1"]));
    expect(headers.get("content-type")).toBe(`application/ld+json; profile="${AS}"`);
  });

  test("each shared inbox gets one request; Public and the sender get none", async () => {
    const { alice, carol, remote, delivered, items, transport } = await createWorld();
    const sharedInbox = "https://town.example/inbox";
    const neighbours = ["ann", "ben", "cat"].map((name) =>
      remote(name, { host: "town.example", endpoints: { sharedInbox } }),
    );
    for (const follower of [carol, ...neighbours.slice(1)]) await follower.send(alice, "Follow", alice.id);
    await delivered();
    const { id } = await alice.publish({
      type: "Note",
      to: ["Public", alice.id, carol.id],
      cc: [alice.followers, neighbours[0].id, carol.id],
    });
    expect(inboxesOf(await delivered())).toEqual([carol.inbox, sharedInbox]);
    expect(await items(alice, "inbox")).not.toContain(id);
    expect(transport.requests.filter(({ url }) => /w3\.org|home\.example/.test(url))).toEqual([]);
  });

  test("each addressing property is delivered to", async () => {
    const { alice, remote, delivered } = await createWorld();
    const actors = ["audience", "bcc", "bto", "cc", "to"].map((name) => remote(name));
    await alice.note(Object.fromEntries(actors.map(({ preferredUsername, id }) => [preferredUsername, id])));
    expect(inboxesOf(await delivered())).toEqual(inboxesOf(actors));
  });

  test("bto and bcc get the activity, and are named nowhere", async () => {
    const { alice, carol, remote, delivered } = await createWorld();
    const dave = remote("dave", { endpoints: { sharedInbox: "https://dave.example/inbox" } });
    const deep = {
      attachment: { type: "Image", bcc: dave.id },
      extra: [{ inner: { bto: dave.id, "as:bcc": dave.id, blind: dave.id } }],
    };
    const context = [AS, { blind: "as:bcc" }];
    const create = await alice.publish({
      "@context": context,
      type: "Create",
      bto: carol.id,
      object: { type: "Note", bcc: dave.id, ...deep },
    });
    const deliveries = await delivered();
    expect(inboxesOf(deliveries)).toEqual([carol.inbox, dave.inbox]);
    const reads = await Promise.all([
      dave.get(create.object.id),
      carol.get(create.id),
      alice.get(`${alice.outbox}?page=first`),
    ]);
    expect(reads.map(({ status }) => status)).toEqual([200, 200, 200]);
    for (const { json } of [...deliveries, ...reads]) expect(JSON.stringify(json)).not.toMatch(/carol|dave/);
  });

  test.each([
    [1, ["carol"]],
    [2, ["carol", "dave"]],
  ])("a remote collection is opened with the sender's key, to depth %i", async (deliveryDepth, names) => {
    const { alice, carol, remote, documents, delivered } = await createWorld({ limits: { deliveryDepth } });
    const [outer, inner] = [carol.newId(), carol.newId()];
    const collection = { id: outer, type: "Collection", items: [carol.id, inner, outer, carol.newId(), alice.id] };
    documents.set(outer, ({ headers }) => served(collection, headers.get("signature").includes(alice.id) ? 200 : 401));
    documents.set(inner, { id: inner, type: "Collection", items: [remote("dave").id] });
    await alice.note({ to: outer });
    expect(inboxesOf(await delivered())).toEqual(names.map((name) => `https://${name}.example/${name}/inbox`));
  });

  test("an account's own collection is an audience", async () => {
    const { alice, bob, carol, remote, delivered, items } = await createWorld();
    const friends = await alice.note({ type: "Collection", to: [], items: [carol.id, bob.id] });
    const { id } = await alice.publish({ type: "Note", to: friends.id });
    expect([inboxesOf(await delivered()), await items(bob, "inbox")]).toEqual([[carol.inbox], [id]]);
    expect([(await carol.get(id)).status, (await remote("dave").get(id)).status]).toEqual([200, 404]);
  });

  test("accounts follow, post, reply and like among themselves without a request", async () => {
    const { server, alice, bob, items, transport } = await createWorld();
    const follow = await bob.publish({ type: "Follow", object: alice.id });
    expect([await items(alice, "followers"), await items(bob, "following")]).toEqual([[bob.id], [alice.id]]);
    const create = await alice.publish({ type: "Note", to: alice.followers });
    expect((await items(bob, "inbox"))[0]).toBe(create.id);
    const reply = await bob.note({ inReplyTo: create.object.id, to: alice.id });
    const like = await bob.publish({ type: "Like", object: create.object.id });
    expect([await items(create.object.id, "replies"), await items(create.object.id, "likes")]).toEqual([
      [reply.id],
      [like.id],
    ]);
    await bob.publish({ type: "Undo", object: follow.id });
    await server.drain();
    expect([await items(alice, "followers"), transport.requests]).toEqual([[], []]);
  });

  test("a failed delivery is retried after the answer", async () => {
    const { alice, carol, documents, clock, delivered } = await createWorld();
    documents.set(carol.inbox, () => new Response(null, { status: 503 }));
    await alice.note({ to: carol.id });
    expect(await delivered()).toEqual([]);
    documents.delete(carol.inbox);
    clock.advance(120_000);
    expect(await delivered()).toHaveLength(1);
  });

  test("a 410 removes the follower, and the application is told", async () => {
    const gone = [];
    const { alice, carol, documents, delivered, items } = await createWorld({
      onGone: (event) => void gone.push(event),
    });
    await carol.send(alice, "Follow", alice.id);
    documents.set(carol.inbox, () => new Response(null, { status: 410 }));
    await delivered();
    expect([await items(alice, "followers"), gone]).toEqual([
      [],
      [{ account: alice.id, inbox: carol.inbox, actors: [carol.id] }],
    ]);
  });
});
