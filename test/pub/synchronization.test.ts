import { createHash } from "node:crypto";
import { verifyMessage } from "fedloom/signatures";
import { describe, expect, test } from "vitest";
import { digestOfIds } from "../../runtime/pub/store/partial-followers.js";
import { createWorld, PUBLIC, rsa } from "./world.js";

const HEADER = "collection-synchronization";

function digestOf(actors) {
  const hashes = actors.map(({ id }) => BigInt(`0x${createHash("sha256").update(id).digest("hex")}`));
  return hashes
    .reduce((all, each) => all ^ each, 0n)
    .toString(16)
    .padStart(64, "0");
}

test("the digest is that of the proposal's example", async () => {
  const ids = [1, 2].map((n) => `https://testing.example.org/users/${n}`);
  expect(await digestOfIds(ids)).toBe("c33f48cd341ef046a206b8a72ec97af65079f9a3a9b90eef79c5920dce45c61f");
});

test("a followers-only post tells each server, under its signature, who follows there", async () => {
  const { clock, alice, carol, remote, get, delivered } = await createWorld();
  const endpoints = { sharedInbox: "https://town.example/inbox" };
  const [dave, erin, fay] = ["dave", "erin", "fay"].map((name) => remote(name, { host: "town.example", endpoints }));
  for (const follower of [carol, dave, erin]) await follower.send(alice, "Follow", alice.id);
  const url = `${alice.followers}/synchronization`;
  const headerFor = (actors) => `collectionId="${alice.followers}", url="${url}", digest="${digestOf(actors)}"`;
  async function post(to) {
    await delivered();
    await alice.note({ to });
    return (await delivered()).sort((one, other) => one.inbox.localeCompare(other.inbox));
  }

  const requests = await post(alice.followers);
  expect(requests.map(({ headers }) => headers.get(HEADER))).toEqual([headerFor([carol]), headerFor([dave, erin])]);
  const [{ inbox, headers, body }] = requests;
  const message = { method: "POST", url: inbox, headers, body };
  expect((await verifyMessage(message, { key: rsa.publicKey, now: clock.now() })).components).toContain(HEADER);
  expect((await post([PUBLIC, alice.followers])).map(({ headers }) => headers.get(HEADER))).toEqual([null, null]);

  await alice.publish({ type: "Block", object: dave.id });
  await fay.send(alice, "Follow", alice.id);
  expect((await post(alice.followers))[1].headers.get(HEADER)).toBe(headerFor([erin, fay]));
  const answer = await erin.get(url);
  expect([answer.json.orderedItems, answer.headers.get("cache-control")]).toEqual([
    [fay.id, erin.id],
    "private, no-store",
  ]);
  expect([(await carol.get(url)).json.orderedItems, (await get(url)).status]).toEqual([[carol.id], 401]);
});

describe("a delivery that says who follows its sender here", () => {
  async function start() {
    const world = await createWorld();
    const { carol, documents, shared } = world;
    const url = `${carol.id}/sync`;
    const fetches = [];
    async function post(
      listed,
      { digest = digestOf(listed), collectionId = carol.followers, at = url, isSigned = true } = {},
    ) {
      documents.set(at, (request) => {
        fetches.push(request.headers.has("signature"));
        const list = { id: at, type: "OrderedCollection", orderedItems: listed.map(({ id }) => id) };
        return Response.json(list, { headers: { "content-type": "application/activity+json" } });
      });
      const create = carol.create({ to: [carol.followers] });
      const headers = { [HEADER]: `collectionId="${collectionId}", url="${at}", digest="${digest}"` };
      const components = ["(request-target)", "host", "date", "digest", ...(isSigned ? [HEADER] : [])];
      expect((await carol.post(shared, create, { headers, components })).status).toBe(202);
      return create.id;
    }
    return { ...world, post, fetches };
  }

  test("costs no fetch if it agrees, and else ends the follows that its server does not know, before the post", async () => {
    const { alice, bob, carol, follow, post, fetches, items, delivered } = await start();
    for (const account of [alice, bob]) await follow(account, carol);
    await post([alice, bob]);
    expect(fetches).toEqual([]);
    const id = await post([bob]);
    expect([fetches, await items(alice, "following"), await items(bob, "following")]).toEqual([[true], [], [carol.id]]);
    expect([(await items(alice, "inbox")).includes(id), (await items(bob, "inbox")).includes(id)]).toEqual([
      false,
      true,
    ]);
    expect((await delivered()).map(({ json }) => [json.type, json.actor])).toEqual([["Undo", alice.id]]);
  });

  test("accepts a request that it lists, and undoes once a follow that nobody here asked for", async () => {
    const { alice, bob, carol, post, items, delivered } = await start();
    await alice.publish({ type: "Follow", object: carol.id });
    await delivered();
    for (let round = 0; round < 2; round++) await post([alice, bob]);
    expect([await items(alice, "following"), await items(bob, "following")]).toEqual([[carol.id], []]);
    const told = (await delivered()).map(({ json }) => [json.type, json.object]);
    expect(told).toEqual([["Undo", { type: "Follow", actor: bob.id, object: carol.id }]]);
  });

  test("changes nothing if it is unsigned, is about another's followers, points elsewhere or belies its list", async () => {
    const { alice, carol, remote, follow, post, fetches, items } = await start();
    await follow(alice, carol);
    const dave = remote("dave");
    await post([], { isSigned: false });
    await post([], { collectionId: dave.followers });
    await post([], { at: `${dave.id}/sync` });
    await post([], { digest: '" broken' });
    expect(fetches).toEqual([]);
    await post([], { digest: digestOf([dave]) });
    expect(await items(alice, "following")).toEqual([carol.id]);
  });
});
