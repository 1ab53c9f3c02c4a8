import { Announce } from "fedloom";
import { ProofSigner, signLinkedData } from "fedloom/signatures";
import { describe, expect, test } from "vitest";
import { AS, createWorld, ed25519, expectRefusal, otherRsa, rsa, served, TYPE } from "./world.js";

const unsigned = (to, json) =>
  new Request(to.inbox, { method: "POST", headers: { "content-type": TYPE }, body: JSON.stringify(json) });

describe("an activity is its actor's", () => {
  test("a forgery leaves no trace, not even a duplicate mark", async () => {
    const { server, alice, carol, remote } = await createWorld();
    let calls = 0;
    server.inbox.otherwise(() => calls++);
    const create = carol.create();
    await expectRefusal(server.fetch(unsigned(alice, create)), 401, "missing-signature");
    await expectRefusal(carol.post(alice, create, { key: otherRsa.privateKey }), 401, "bad-signature");
    await expectRefusal(remote("mallory").post(alice, create), 401, "actor-mismatch");
    await expectRefusal(remote("neighbour", { host: "carol.example" }).post(alice, create), 401, "actor-mismatch");
    expect([calls, await server.get(create.id)]).toEqual([0, undefined]);
    await carol.send(alice, create);
    expect(calls).toBe(1);
  });

  test("its id is on the actor's origin", async () => {
    const { alice, carol, remote } = await createWorld();
    await expectRefusal(carol.post(alice, { ...carol.create(), id: remote("dave").newId() }), 403, "foreign-id");
  });

  test("the actor's proof serves, and nobody else's", async () => {
    const { server, alice, carol, remote } = await createWorld();
    const dave = remote("dave");
    await dave.send(alice, await carol.prove(carol.create()));
    expect((await server.fetch(unsigned(alice, await carol.prove(carol.create())))).status).toBe(202);
    await expectRefusal(dave.post(alice, await dave.prove(carol.create())), 401, "actor-mismatch");
    expect(await server.count(alice, "inbox")).toBe(2);
  });

  test("a refetched activity is used as its origin serves it", async () => {
    const { server, alice, carol, remote, documents } = await createWorld();
    const create = carol.create();
    documents.set(create.id, create);
    await remote("dave").send(alice, { ...create, object: { ...create.object, content: "Forged" } });
    expect((await server.get(create.object.id)).content).toBe("Hi");
  });

  test("of several actors, only the signer is passed on", async () => {
    const { server, alice, carol, remote } = await createWorld();
    const { id } = await carol.send(alice, "Arrive", undefined, { actor: [remote("dave").id, carol.id] });
    expect((await server.get(id)).actor).toEqual([carol.id]);
  });

  test("after a Linked Data signature, what it does not cover is dropped", async () => {
    const { server, alice, carol, remote } = await createWorld();
    const create = carol.create();
    const signed = await signLinkedData(create, { key: rsa.privateKey, keyId: carol.keyId });
    const dave = remote("dave");
    await expectRefusal(dave.post(alice, { ...signed, "@included": [carol.note()] }), 400, "unsupported-form");
    await dave.send(alice, { ...signed, object: { ...create.object, "@note": "unsigned" } });
    const stored = await server.get(create.object.id);
    expect(stored.content).toBe("Hi");
    expect(JSON.stringify(stored)).not.toContain("unsigned");
  });

  test.each([{ proofPurpose: "authentication" }, { expires: "2001-01-01T00:00:00Z" }])(
    "a proof with %o is none",
    async (options) => {
      const { alice, carol, remote } = await createWorld();
      const signer = new ProofSigner(ed25519.privateKey);
      const proven = await signer.sign(carol.create(), { verificationMethod: `${carol.id}#proofs`, ...options });
      await expectRefusal(remote("dave").post(alice, proven), 401, "actor-mismatch");
    },
  );
});

describe("signatures and keys", () => {
  test("a signature binds the body, the target, the host and the time", async () => {
    const { server, alice, bob, carol, clock } = await createWorld();
    const { headers } = await carol.request(alice, "{}");
    const body = JSON.stringify(carol.create());
    await expectRefusal(server.fetch(new Request(alice.inbox, { method: "POST", headers, body })), 401, "wrong-digest");
    await expectRefusal(server.fetch(new Request(bob.inbox, await carol.request(alice, body))), 401, "bad-signature");
    await expectRefusal(carol.post(alice.inbox.replace("home", "other"), body), 401, "bad-signature");
    await expectRefusal(carol.post(alice, body, { created: clock.now() - 86_400_000 }), 401, "expired-signature");
  });

  test("a proxy may rewrite the scheme and the host", async () => {
    const { server, alice, carol } = await createWorld();
    for (const spec of ["cavage", "rfc9421"]) {
      const request = new Request(
        "http://10.0.0.5:8080/users/alice/inbox",
        await carol.request(alice, carol.create(), { spec }),
      );
      request.headers.set("host", "10.0.0.5:8080");
      expect((await server.fetch(request)).status).toBe(202);
    }
  });

  test.each(['algorithm="hs2019",', ""])("the key decides on the algorithm, given %j", async (algorithm) => {
    const { server, alice, carol } = await createWorld();
    const request = await carol.request(alice, carol.create());
    const signature = request.headers.get("signature");
    expect(signature).toContain('algorithm="rsa-sha256",');
    request.headers.set("signature", signature.replace('algorithm="rsa-sha256",', algorithm));
    expect((await server.fetch(request)).status).toBe(202);
  });

  test("a key at a URL of its own counts if its owner lists it", async () => {
    const { alice, carol, remote, documents } = await createWorld();
    const key = { id: "https://dave.example/keys/1", owner: "https://dave.example/dave", publicKeyPem: rsa.publicKey };
    const dave = remote("dave", { publicKey: key.id });
    const stolen = { ...key, id: "https://dave.example/keys/2", owner: carol.id };
    for (const each of [key, stolen]) documents.set(each.id, { "@context": "https://w3id.org/security/v1", ...each });
    expect((await dave.post(alice, dave.create(), { keyId: key.id })).status).toBe(202);
    await expectRefusal(dave.post(alice, carol.create(), { keyId: stolen.id }), 401, "unknown-key");
  });

  test("a key that is not served as Activity Streams is none", async () => {
    const { alice, carol, documents } = await createWorld();
    documents.set(carol.id, () => Response.json(carol.document));
    await expectRefusal(carol.post(alice, carol.create()), 401, "unknown-key");
  });

  test("a rotated key is fetched again, at a limited rate", async () => {
    const { alice, carol, documents, transport } = await createWorld();
    await carol.send(alice, carol.create());
    documents.set(carol.id, { ...carol.document, publicKey: { ...carol.publicKey, publicKeyPem: otherRsa.publicKey } });
    expect((await carol.post(alice, carol.create(), { key: otherRsa.privateKey })).status).toBe(202);
    for (let count = 0; count < 3; count++)
      await expectRefusal(carol.post(alice, carol.create()), 401, "bad-signature");
    expect(transport.requests).toHaveLength(2);
  });

  test("the Delete of a gone actor is checked with the cached key, or dropped", async () => {
    const { server, alice, carol, remote, documents, clock, items } = await createWorld();
    const dave = remote("dave");
    await carol.send(alice, "Follow", alice.id);
    for (const { id } of [carol, dave]) documents.set(id, () => new Response(null, { status: 410 }));
    clock.advance(2 * 3_600_000);
    await carol.send(alice, "Delete", carol.id);
    expect(await items(alice, "followers")).toEqual([]);
    const dropped = await dave.send(alice, "Delete", dave.id);
    expect(await server.get(dropped.id)).toBeUndefined();
    await expectRefusal(dave.post(alice, dave.create()), 401, "key-gone");
  });

  test("keys are fetched with the instance actor's signature", async () => {
    const { alice, carol, documents, transport } = await createWorld();
    const isSigned = (request) =>
      request.headers.get("signature")?.includes('keyId="https://home.example/actor#main-key"');
    documents.set(carol.id, (request) => served(carol.document, isSigned(request) ? 200 : 401));
    expect((await carol.post(alice, carol.create())).status).toBe(202);
    expect(transport.requests[0].headers.accept).toContain(`application/ld+json; profile="${AS}"`);
  });
});

describe("ownership", () => {
  test("what is embedded from another origin is a reference", async () => {
    const { server, alice, carol, remote } = await createWorld();
    const seen = [];
    server.inbox.on(Announce, ({ object }) => seen.push(...object));
    const foreign = remote("dave").note({ content: "Forged" });
    const misattributed = { ...foreign, id: carol.newId() };
    await carol.send(alice, "Announce", [foreign, misattributed]);
    const { object } = await carol.send(alice, carol.create({ inReplyTo: foreign }));
    expect(seen).toEqual([foreign.id, misattributed.id]);
    expect((await server.get(object.id)).inReplyTo).toEqual([foreign.id]);
    expect(await server.get(foreign.id)).toBeUndefined();
  });

  test("remote data never overwrites a local id", async () => {
    const { server, alice, carol } = await createWorld();
    const note = await alice.note();
    for (const type of ["Create", "Update", "Delete"]) {
      for (const id of [note.id, alice.id, `${note.id}-next`]) {
        await expectRefusal(carol.post(alice, carol.activity(type, carol.note({ id }))), 403, "not-owner");
      }
    }
    expect((await server.get(note.id)).content).toBe("Hello");
  });

  test("only the stored owner may change, answer or undo, even on one origin", async () => {
    const { server, alice, carol, remote, items } = await createWorld();
    const mallory = remote("mallory", { host: "carol.example" });
    const shelf = await alice.note({ type: "Collection" });
    const create = await carol.send(alice, carol.create());
    const { id } = create.object;
    const like = await carol.send(alice, "Like", shelf.id);
    const follow = await alice.publish({ type: "Follow", object: carol.id });
    const attempts = [
      ["not-owner", "Update", mallory.note({ id })],
      ["not-owner", "Update", { ...carol.document, name: "Mallory" }],
      ["not-owner", "Create", mallory.note({ id })],
      ["not-owner", "Create", carol.note()],
      ["not-owner", "Delete", id],
      ["not-owner", "Undo", like.id],
      ["not-owner", "Undo", { ...like, actor: mallory.id }],
      ["not-owner", "Undo", carol.activity("Follow", alice.id)],
      ["not-owner", "Add", id, { target: shelf.id }],
      ["not-owner", "Add", mallory.id, { target: alice.followers }],
      ["not-owner", "Remove", id, { target: shelf.id }],
      ["not-addressee", "Accept", { ...follow, object: mallory.id }],
      ["not-addressee", "Reject", follow.id],
      ["id-taken", "Like", shelf.id, { id: create.id }],
    ];
    for (const [code, ...parts] of attempts)
      await expectRefusal(mallory.post(alice, mallory.activity(...parts)), 403, code);
    expect(await items(alice, "inbox")).toEqual([like.id, create.id]);
    expect(await items(shelf.id, "likes")).toEqual([like.id]);
    expect((await server.get(id)).attributedTo).toEqual([carol.id]);
  });

  test("a refusal of one object undoes the others", async () => {
    const { server, alice, carol, remote } = await createWorld();
    const note = carol.note();
    const misattributed = remote("dave", { host: "carol.example" }).note();
    await expectRefusal(carol.post(alice, carol.activity("Create", [note, misattributed])), 403, "not-owner");
    expect(await server.get(note.id)).toBeUndefined();
  });

  test("a stranger cannot like or answer what it may not read", async () => {
    const { server, alice, bob, carol } = await createWorld();
    const note = await alice.note({ to: bob.id });
    await carol.send(alice, "Like", note.id);
    await carol.send(alice, carol.create({ inReplyTo: note.id }));
    expect([await server.count(note.id, "likes"), await server.count(note.id, "replies")]).toEqual([0, 0]);
  });

  test("an account's own activity, passed back, is acknowledged and changes nothing", async () => {
    const { server, alice, bob, carol, delivered } = await createWorld();
    await alice.note({ to: carol.id });
    const [{ json }] = await delivered();
    await carol.send(bob, json);
    await expectRefusal(carol.post(bob, { ...json, id: `${json.id}-forged` }), 403, "local-actor");
    expect(await server.count(bob, "inbox")).toBe(0);
  });
});
