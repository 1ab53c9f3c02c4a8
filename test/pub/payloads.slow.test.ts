import { readFileSync } from "node:fs";
import fc from "fast-check";
import { idOf, parse } from "fedloom";
import { expect, test } from "vitest";
import { corpusFiles, hasCorpus } from "../support/corpus.js";
import { AS, createWorld, PUBLIC } from "./world.js";

test.skipIf(!hasCorpus)("what real servers send is acknowledged", async () => {
  const { server, alice } = await createWorld({ authenticate: ({ request }) => request.headers.get("x-actor") });
  const refused = {};
  let acknowledged = 0;
  for (const file of corpusFiles("payloads").filter((name) => name.endsWith(".json"))) {
    const body = readFileSync(file);
    const actor = await Promise.resolve(body)
      .then((bytes) => idOf(parse(bytes).actor))
      .catch(() => undefined);
    if (actor === undefined) continue;
    const headers = { "content-type": "application/activity+json", "x-actor": actor };
    const response = await server.fetch(new Request(alice.inbox, { method: "POST", headers, body }));
    if (response.status === 202) acknowledged++;
    else refused[file.split("/payloads/")[1]] = (await response.json()).code;
  }
  expect(acknowledged).toBeGreaterThan(100);
  expect(Object.fromEntries(Object.entries(refused).filter(([, code]) => code !== "not-an-activity"))).toEqual({
    // A moderator changes what belongs to another server. The other two were edited by hand.
    "lemmy/lemmy/activities/community/update_community.json": "not-owner",
    "lemmy/lemmy/activities/deletion/remove_note.json": "not-owner",
    "pleroma/misskey-like.json": "foreign-id",
    "pleroma/relay/accept-follow.json": "invalid-id",
  });
});

test("no mixture of types, ids and odd values makes the server fail", async () => {
  const { alice, bob, carol, server, remote, shared } = await createWorld({ rateLimit: false });
  server.inbox.otherwise(() => {});
  const [note, shelf] = [await alice.note(), await alice.note({ type: "Collection" })];
  const follow = await alice.publish({ type: "Follow", object: carol.id });
  const odd = [
    null,
    "",
    7,
    true,
    [],
    {},
    [[]],
    "\u0000",
    "\ud800",
    "a b",
    "x:y",
    `${carol.id}/${"é".repeat(3000)}`,
    { "@value": 1 },
  ];
  const iris = [PUBLIC, alice.id, alice.followers, bob.id, carol.id, remote("dave").id, note.id, shelf.id, follow.id];
  const iri = fc.constantFrom(...iris, ...Array.from({ length: 12 }, carol.newId));
  const activities = [
    "Create",
    "Update",
    "Delete",
    "Follow",
    "Accept",
    "Reject",
    "Add",
    "Remove",
    "Like",
    "Announce",
    "Block",
    "Undo",
  ];
  const type = fc.constantFrom(...activities, "Note", "Collection", "Person", "Tombstone", "Link", "Odd", [
    "Like",
    "Undo",
  ]);
  const { node } = fc.letrec((tie) => {
    const item = fc.oneof({ maxDepth: 2 }, { weight: 4, arbitrary: iri }, fc.constantFrom(...odd), {
      weight: 3,
      arbitrary: tie("node"),
    });
    const members = ["target", "to", "bcc", "inReplyTo", "attributedTo", "items", "inbox", "href", "proof", "updated"];
    const rare = fc.dictionary(
      fc.constantFrom(...members, "actor", "id", "type"),
      fc.oneof(item, fc.array(item, { maxLength: 2 })),
      { maxKeys: 3 },
    );
    return {
      node: fc.tuple(fc.record({ type, id: iri, object: item }), rare).map(([usual, more]) => ({ ...usual, ...more })),
    };
  });
  let applied = 0;
  const property = fc.asyncProperty(node, async (json) => {
    const incoming = { "@context": AS, actor: carol.id, ...json, id: carol.newId() };
    for (const response of [
      await carol.post(shared, incoming),
      await alice.post(json.object === alice.id ? {} : json),
    ]) {
      expect(response.status, await response.text()).toBeLessThan(500);
      if (response.ok) applied++;
    }
  });
  await fc.assert(property, { seed: 6, numRuns: 1500, endOnFailure: true });
  expect(applied).toBeGreaterThan(500);
  for (const url of [alice.inbox, alice.outbox])
    expect((await alice.get(`${url}?page=first`)).status).toBeLessThan(500);
  await server.drain();
});
