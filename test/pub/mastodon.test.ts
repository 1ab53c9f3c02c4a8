import { Note, Person, Update } from "fedloom";
import { signLinkedData } from "fedloom/signatures";
import { describe, expect, test } from "vitest";
import { AS, createWorld, HOME, PUBLIC, rsa } from "./world.js";

describe("what Mastodon asks of this server", () => {
  test("each edit has a later `updated`, even one that is spread from the edit before", async () => {
    const { server, clock, alice, carol, delivered } = await createWorld();
    const { id } = await alice.note({ to: carol.id });
    for (const content of ["Second", "Third"]) {
      clock.advance(60_000);
      await server.send(alice, Update.create({ object: Note.create({ ...(await server.get(id)), content }) }));
    }
    const [, second, third] = (await delivered()).map(({ json }) => Date.parse(json.object.updated));
    expect(third - second).toBe(60_000);
  });

  test("WebFinger leads from an actor's `preferredUsername` back to it", async () => {
    const { account, get } = await createWorld();
    const { id } = await account("dora", Person.create({ preferredUsername: "Dora" }));
    for (const actor of [id, `${HOME}/actor`]) {
      const subject = `acct:${(await get(actor)).json.preferredUsername}@home.example`;
      const { json } = await get(`${HOME}/.well-known/webfinger?resource=${subject}`);
      expect(json).toMatchObject({ subject, links: [{ rel: "self", href: actor }] });
    }
    await expect(account("emil", Person.create({ preferredUsername: "milo" }))).rejects.toMatchObject({
      code: "invalid-name",
    });
  });
});

describe("what Mastodon sends", () => {
  test("a featured hashtag, a vote and a quote request are acknowledged", async () => {
    const { alice, carol } = await createWorld();
    const hashtag = { type: "Hashtag", href: `${carol.id}/tagged/%E7%B9%94`, name: "#織" };
    await carol.send(alice, "Add", hashtag, { id: undefined, target: `${carol.id}/featured` });
    const { id } = await alice.note({ type: "Question", oneOf: [{ type: "Note", name: "Wool" }] });
    const vote = { id: `${carol.id}#votes/1`, name: "Wool", content: undefined, inReplyTo: id, to: alice.id };
    await carol.send(alice, carol.create(vote));
    await carol.send(alice, "QuoteRequest", id, { instrument: carol.note() });
  });

  test("a forwarded reply is read from its Linked Data signature, with no fetch of it", async () => {
    const { server, alice, carol, remote, follow, shared, items } = await createWorld();
    await follow(alice, carol);
    const dave = remote("dave");
    const toot = "http://joinmastodon.org/ns#";
    const terms = { sensitive: "as:sensitive", focalPoint: { "@id": `${toot}focalPoint`, "@container": "@list" } };
    const reply = dave.create({
      cc: [carol.followers],
      summary: null,
      sensitive: false,
      contentMap: { "zh-TW": "Hi" },
      attachment: [{ type: "Document", url: dave.newId(), name: null, focalPoint: [0, -0.25], width: 640 }],
      tag: [],
      replies: { id: dave.newId(), type: "Collection", first: { type: "CollectionPage", items: [] } },
    });
    const signing = { key: rsa.privateKey, keyId: dave.keyId };
    await carol.send(shared, await signLinkedData({ ...reply, "@context": [AS, terms] }, signing));
    expect(await items(alice, "inbox")).toContain(reply.id);
    expect(await server.get(reply.object.id)).toMatchObject({
      to: [PUBLIC],
      content: "Hi",
      attachment: [{ focalPoint: [0, -0.25], width: 640 }],
    });
  });
});
