import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Follow, Group, idOf, Note, Person } from "fedloom";
import { expect, test } from "vitest";
import { corpusRoot } from "../support/corpus.js";
import { createWorld, keysOf, PUBLIC } from "./world.js";

const folder = join(corpusRoot, "recorded");
const OURS = /https:\/\/(?:fl|flsf|blog)\.test\/[\w/.-]+/g;
const [ADA, BEA, FAY, GUS, HAL] = ["ada", "bea", "fay", "gus", "hal"].map((name) => `https://fl.test/users/${name}`);
const BLOG = "https://blog.test/fediverse/actor.json";

function readTraffic() {
  const files = ["nodebb", "snac2"].flatMap((peer) => readdirSync(join(folder, peer)).map((name) => ({ peer, name })));
  return files
    .map(({ peer, name }) => ({
      number: Number.parseInt(name, 10),
      text: readFileSync(join(folder, peer, name), "utf8"),
    }))
    .map((request) => ({ ...request, json: JSON.parse(request.text) }))
    .sort((one, other) => one.number - other.number);
}

/** Makes the accounts and the posts that the peers refer to, each under the id that it had in the trial. */
async function recreateOurSide({ server }, traffic) {
  const ids = new Set(traffic.flatMap(({ text }) => text.match(OURS) ?? []));
  const accounts = [...ids].filter((id) => id === BLOG || /\/users\/\w+$/.test(id));
  for (const id of accounts) {
    const profile = (id.endsWith("club") ? Group : Person).create({ id });
    await server.accounts.add({ name: id === BLOG ? "blog" : id.split("/").at(-1), profile, keys: keysOf(id) });
  }
  const activities = traffic.flatMap(({ json: { object } }) => (object.actor ? [object.id] : []));
  const posts = [...ids].filter((id) => /\/(?:objects|posts)\/[^/]+$/.test(id) && !activities.includes(id));
  for (const id of posts) {
    await server.send(id.includes("/objects/") ? id.split("/objects/")[0] : BLOG, Note.create({ id, to: PUBLIC }));
  }
}

test.skipIf(!existsSync(folder)).each([
  ["as fast as it can be read", 0],
  ["with a second between requests", 1000],
])("what NodeBB and snac sent in a trial, replayed %s, ends in what they meant", async (_, pauseMs) => {
  const world = await createWorld({ origin: "https://fl.test" });
  const { server, clock, remote, items } = world;
  const traffic = readTraffic();
  await recreateOurSide(world, traffic);
  const peers = new Map();
  for (const id of new Set(traffic.flatMap(({ json }) => [json.actor, json.object.actor ?? json.actor]))) {
    const { host, pathname } = new URL(id);
    if (host !== "fl.test")
      peers.set(id, remote(pathname.slice(1), { host, type: id.includes("category") ? "Group" : "Person" }));
  }

  // After each reaction, and each Undo of one, the post's count is that of the actors who still mean it.
  const meant = new Map();
  for (const { number, text, json } of traffic) {
    const { type, actor, object } = json;
    if (type === "Accept") await server.send(object.actor, Follow.create({ id: object.id, object: actor }));
    clock.advance(pauseMs);
    const response = await peers.get(actor).post("https://fl.test/inbox", text);
    expect([number, response.status], await response.text()).toEqual([number, 202]);
    const reaction = type === "Undo" ? object : json;
    const collection = { Like: "likes", Dislike: "likes", Announce: "shares" }[reaction.type];
    const post = reaction.object.id ?? reaction.object;
    if (collection === undefined || !post.match(OURS) || reaction.object.actor) continue;
    const actors = meant.get(collection + post) ?? new Set();
    meant.set(collection + post, actors);
    if (type === "Undo" || type === "Dislike") actors.delete(actor);
    else actors.add(actor);
    expect([number, await server.count(post, collection)]).toEqual([number, actors.size]);
  }
  expect([...meant.values()].reduce((sum, { size }) => sum + size, 0)).toBe(3);

  const [sam, sue] = ["sam", "sue"].map((name) => `https://snac.test/${name}`);
  const forum = (path) => `https://nodebb.test/${path}`;
  const sorted = async (owner, name) => (await items(owner, name)).sort();
  expect(await Promise.all([ADA, BEA, FAY, GUS, HAL, BLOG].map((id) => sorted(id, "followers")))).toEqual([
    [sam],
    [forum("uid/2")],
    [forum("uid/2"), sam],
    [forum("category/4"), forum("uid/2"), forum("uid/3"), sam, sue],
    [forum("uid/2")],
    [forum("uid/2"), sam],
  ]);
  expect(await Promise.all([ADA, BEA, FAY].map((id) => sorted(id, "following")))).toEqual([
    [sam],
    [forum("category/2"), forum("uid/2")],
    [forum("uid/2"), sam],
  ]);

  // Each post is as the last activity about it left it, whether that came by itself or through a group.
  const latest = new Map();
  for (const { json } of traffic) {
    const { type, object } = json.type === "Announce" && json.object.actor ? json.object : json;
    const id = object.id ?? object;
    if (["Create", "Update", "Delete"].includes(type) && !id.match(OURS))
      latest.set(id, type === "Delete" ? undefined : object);
  }
  const replies = new Map();
  for (const [id, object] of latest) {
    const stored = await server.get(id);
    expect([id, stored?.type, stored?.content]).toEqual([id, object?.type ?? "Tombstone", object?.content]);
    const parent = idOf(stored.inReplyTo);
    if (parent?.match(OURS)) replies.set(parent, [...(replies.get(parent) ?? []), id]);
  }
  for (const [parent, ids] of replies) expect(await sorted(parent, "replies")).toEqual(ids.sort());
  expect([latest.size > 25, replies.size > 4]).toEqual([true, true]);
});
