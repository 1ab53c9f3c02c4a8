import { detachSignature, verifyJsonLd, verifyObject } from "@fedify/fedify";
import * as theirs from "@fedify/vocab";
import { Accept, Announce, Create, Delete, Follow, idOf, Like, Note, PUBLIC, Tombstone, Undo, Update } from "fedloom";
import { expect, test } from "vitest";
import { startFedifyPeer } from "../support/fedify-peer.js";
import { eventually, startLiveActor } from "../support/live-actor.js";

const everybody = theirs.PUBLIC_COLLECTION;

/** Ada on a fedloom server and a person on a Fedify server, each of whom has found the other by handle. */
async function meet(options = {}, peerOptions = {}) {
  const [server, peer] = await Promise.all([startLiveActor(options), startFedifyPeer(peerOptions)]);
  const ada = await server.accounts.add({ name: "ada" });
  const heard = [];
  server.inbox.otherwise((activity) => heard.push(activity));
  const adaThere = await peer.lookup(`@${ada.handle}`);
  const peerHere = await server.client.lookup(`@${peer.handle}`);
  expect([adaThere.id.href, peerHere.id]).toEqual([ada.id, peer.actorId.href]);

  /** Fedify sends an activity, which must reach a callback here. */
  async function fromPeer(Type, values, delivery = {}) {
    const activity = new Type({ id: peer.newId(), actor: peer.actorId, to: everybody, cc: adaThere.id, ...values });
    await peer.send(adaThere, activity, delivery);
    await eventually(() => expect(heard.map(idOf)).toContain(activity.id.href));
    return activity;
  }

  /** Ada sends an activity, which Fedify must verify and parse. */
  async function fromAda(value) {
    const { id } = await server.send(ada, value);
    const arrived = await eventually(() => {
      const match = peer.received.find((activity) => activity.id.href === id);
      expect(match, JSON.stringify(peer.posts.map(({ json, status }) => [json.type, status]))).toBeDefined();
      return match;
    });
    expect(arrived.actorId.href).toBe(ada.id);
    return arrived;
  }

  const peerNote = (values) =>
    peer.publish(
      new theirs.Note({ id: peer.newId(), attribution: peer.actorId, to: everybody, cc: adaThere.id, ...values }),
    );
  return { server, peer, ada, adaThere, heard, fromPeer, fromAda, peerNote };
}

test.each(["rfc9421", "draft-cavage-http-signatures-12"])(
  "Fedify, signing with %s, follows, posts, replies, likes, boosts, edits, deletes and undoes",
  async (firstKnock) => {
    const { server, peer, ada, adaThere, heard, fromPeer, peerNote } = await meet({}, { firstKnock });

    const follow = await fromPeer(theirs.Follow, { object: adaThere.id });
    const [accept] = await peer.waitFor(theirs.Accept);
    expect(accept.objectId.href).toBe(follow.id.href);
    expect(await server.count(ada, "followers")).toBe(1);

    const post = peerNote({ content: "Grüße 🌱" });
    await fromPeer(theirs.Create, { object: post }, { preferSharedInbox: true });
    expect(Create.is(heard.at(-1)) && Note.is(heard.at(-1).object[0])).toBe(true);
    expect(await server.get(post.id.href)).toMatchObject({ content: "Grüße 🌱", attributedTo: [peer.actorId.href] });

    const own = idOf((await server.send(ada, Note.create({ content: "Ripe?", to: PUBLIC }))).object);
    const counts = () => Promise.all(["replies", "likes", "shares"].map((name) => server.count(own, name)));
    const reply = peerNote({ content: "Yes", replyTarget: new URL(own) });
    await fromPeer(theirs.Create, { object: reply });
    const like = await fromPeer(theirs.Like, { object: new URL(own) });
    const boost = await fromPeer(theirs.Announce, { object: new URL(own) });
    expect(await counts()).toEqual([1, 1, 1]);

    await fromPeer(theirs.Update, { object: reply.clone({ content: "Not yet" }) });
    expect(await server.get(reply.id.href)).toMatchObject({ content: "Not yet" });
    await fromPeer(theirs.Delete, { object: new theirs.Tombstone({ id: reply.id }) });
    expect(Tombstone.is(await server.get(reply.id.href))).toBe(true);

    await fromPeer(theirs.Undo, { object: like });
    await fromPeer(theirs.Undo, { object: boost.id });
    await fromPeer(theirs.Undo, { object: follow });
    expect([...(await counts()), await server.count(ada, "followers")]).toEqual([0, 0, 0, 0]);
    expect(server.refusals).toEqual([]);
  },
);

test("fedloom follows, posts, replies, likes, boosts, edits, deletes and undoes", async () => {
  const { server, peer, ada, adaThere, heard, fromPeer, fromAda, peerNote } = await meet();
  const person = peer.actorId.href;
  const objectOf = (activity) => activity.getObject(peer.context);

  const follow = await fromAda(Follow.create({ object: person }));
  await eventually(() => expect(heard.some(Accept.is)).toBe(true));
  expect(await server.count(ada, "following")).toBe(1);
  await fromPeer(theirs.Follow, { object: adaThere.id });

  const create = await fromAda(Note.create({ content: "Grüße 🌱", to: PUBLIC, cc: ada.followers }));
  const post = await objectOf(create);
  expect([create.constructor, post.constructor]).toEqual([theirs.Create, theirs.Note]);
  expect([post.content, post.attributionId.href, post.toId.href]).toEqual(["Grüße 🌱", ada.id, PUBLIC]);
  const { json: signed } = peer.posts.find(({ json }) => json.type === "Create");
  expect(await verifyJsonLd(signed, peer.context)).toBe(true);
  const proven = await verifyObject(theirs.Create, detachSignature(signed), peer.context);
  expect(proven?.id).toEqual(create.id);

  const parent = peerNote({ content: "Ripe?" }).id;
  const reply = await fromAda(Note.create({ content: "Yes", inReplyTo: parent, to: person }));
  expect((await objectOf(reply)).replyTargetId).toEqual(parent);
  const like = await fromAda(Like.create({ object: parent }));
  const boost = await fromAda(Announce.create({ object: parent, to: PUBLIC, cc: ada.followers }));
  expect([like.constructor, like.objectId, boost.constructor, boost.objectId]).toEqual([
    theirs.Like,
    parent,
    theirs.Announce,
    parent,
  ]);

  const update = await fromAda(Update.create({ object: Note.create({ id: post.id, content: "Edited" }) }));
  expect([update.constructor, (await objectOf(update)).content]).toEqual([theirs.Update, "Edited"]);
  expect((await peer.lookup(post.id)).updated).not.toBeNull();
  const deletion = await fromAda(Delete.create({ object: post.id }));
  expect([deletion.constructor, deletion.objectId]).toEqual([theirs.Delete, post.id]);
  expect(await objectOf(deletion)).toBeInstanceOf(theirs.Tombstone);

  for (const undone of [like, boost, follow]) {
    const undo = await fromAda(Undo.create({ object: undone.id }));
    const inner = await objectOf(undo);
    expect([undo.constructor, inner.constructor, inner.id]).toEqual([theirs.Undo, undone.constructor, undone.id]);
  }
  expect(await server.count(ada, "following")).toBe(0);
  expect(peer.posts.filter(({ status }) => status !== 202)).toEqual([]);
});

test("in signed-fetch mode Fedify finds an actor and walks the pages of its outbox", async () => {
  const { server, peer, ada, adaThere } = await meet({ signedFetch: true, limits: { pageSize: 2 } });
  const sent = [];
  for (const content of ["1", "2", "3", "4", "5"])
    sent.unshift((await server.send(ada, Note.create({ content, to: PUBLIC }))).id);
  expect((await fetch(ada.outbox, { headers: { accept: "application/activity+json" } })).status).toBe(401);

  const loaders = { documentLoader: await peer.context.getDocumentLoader({ identifier: "instance" }) };
  const walked = [];
  for await (const item of peer.context.traverseCollection(await adaThere.getOutbox(loaders), loaders))
    walked.push(item.id.href);
  expect(walked).toEqual(sent);
});
