import { Accept, Create, Delete, Follow, Like, Note, PUBLIC_COLLECTION, Tombstone } from "@fedify/vocab";
import { openSqlite } from "fedloom/sqlite";
import { expect, onTestFinished, test } from "vitest";
import { federate } from "../../examples/journal/federation.js";
import { Journal } from "../../examples/journal/journal.js";
import { createSite } from "../../examples/journal/site.js";
import { startFedifyPeer } from "../support/fedify-peer.js";
import { listen } from "../support/listen.js";

test("an application with tables of its own is followed, liked and answered from Fedify", async () => {
  const journal = new Journal(":memory:");
  journal.addWriter({ name: "Ada", displayName: "Ada's journal" });
  const old = journal.write("Ada", "Written <before> the fediverse");
  const origin = await listen((request, response) => site(request, response));
  const database = await openSqlite(":memory:");
  const federation = await federate(journal, { origin, database, allowPrivateNetwork: true });
  const site = createSite(journal, federation);
  federation.server.start();
  onTestFinished(async () => {
    await federation.server.stop();
    await database.close();
    journal.close();
  });
  const peer = await startFedifyPeer();
  const from = { actor: peer.actorId };
  const pageOf = async ({ id }) =>
    (await fetch(`${origin}/entries/${id}`, { headers: { accept: "text/html" } })).text();

  const ada = await peer.lookup(`@ada@${new URL(origin).host}`);
  expect([ada.name, ada.id.href]).toEqual(["Ada's journal", `${origin}/users/Ada`]);
  await peer.send(ada, new Follow({ id: peer.newId(), ...from, object: ada.id }));
  await peer.waitFor(Accept);

  const note = await peer.lookup(`${origin}/entries/${old.id}`);
  expect(note.content).toBe("<p>Written &lt;before&gt; the fediverse</p>");
  await peer.send(ada, new Like({ id: peer.newId(), ...from, object: note.id }));
  const to = { tos: [PUBLIC_COLLECTION, ada.id] };
  const reply = new Note({
    id: peer.newId(),
    attribution: peer.actorId,
    replyTarget: note.id,
    content: "<p>Hi</p>",
    ...to,
  });
  await peer.send(ada, new Create({ id: peer.newId(), ...from, object: reply, ...to }));
  expect(await pageOf(old)).toBe(`${old.text}\nLikes: 1\n${peer.actorId}: Hi`);
  await peer.send(ada, new Delete({ id: peer.newId(), ...from, object: new Tombstone({ id: reply.id }), ...to }));
  expect(await pageOf(old)).toBe(`${old.text}\nLikes: 1`);

  const fresh = journal.write("Ada", "And a new one");
  await federation.announce(fresh);
  const [create] = await peer.waitFor(Create);
  expect((await create.getObject(peer.context)).content).toBe("<p>And a new one</p>");
  const listed = [];
  for await (const item of peer.context.traverseCollection(await ada.getOutbox(peer.context))) {
    listed.push(item.objectId.href);
  }
  expect(listed).toEqual([fresh, old].map(({ id }) => `${origin}/entries/${id}`));

  await federation.retract(old);
  journal.erase(old.id);
  expect((await peer.waitFor(Delete))[0].objectId).toEqual(note.id);
});
