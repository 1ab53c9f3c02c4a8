import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Announce, Create, Delete, Follow, Like, Note, PUBLIC } from "fedloom";
import { createActor } from "fedloom/pub";
import { broadcastSite, hideReactions, removePosts } from "fedloom/site";
import { openSqlite } from "fedloom/sqlite";
import { expect, onTestFinished, test } from "vitest";
import { describeBroadcast, progressBar } from "../../runtime/site/report.js";
import { DATABASE_URL, temporarySchema } from "../support/stores.js";
import { day, newSite, ORIGIN, postsIn, served, snapshot } from "./support.js";

const INBOX = "https://inbox.test";
const SOCIAL = "https://social.test";

/** A built site with its inbox, and two followers on one other server. */
async function followedSite(archive = [day(2), day(1)], inbox = INBOX) {
  const site = newSite({ inbox });
  const { out, transport, clock } = site;
  const built = await site.build(archive);
  const start = async (origin: string, file: string) => {
    const database = await openSqlite(file);
    const server = await createActor({ origin, database, transport, clock });
    onTestFinished(() => server.stop().then(() => database.close()));
    transport.serve(origin, server.handle);
    return server;
  };
  const headers = { "content-type": "application/activity+json" };
  transport.serve(ORIGIN, ({ url }) => new Response(readFileSync(join(out, new URL(url).pathname)), { headers }));
  const servers = [await start(SOCIAL, ":memory:"), await start(INBOX, built.inbox.database)];
  const [social] = servers;
  const send = async (name: string, value) => {
    const activity = await social.send(name, value);
    for (const server of [...servers, social]) await server.drain();
    return activity;
  };
  const keys = JSON.parse(readFileSync(join(built.state, "site.json"), "utf8")).keys;
  for (const name of ["ann", "bob"]) {
    await social.accounts.add({ name, keys: [{ ...keys[0], id: `${SOCIAL}/users/${name}#key` }] });
    await send(name, Follow.create({ object: built.actor }));
  }
  expect(await social.count("ann", "following")).toBe(1);

  /** A broadcast, with what it posted and where. */
  async function broadcast(options = {}) {
    const from = transport.requests.length;
    const result = await broadcastSite({ out, transport, clock, ...options });
    const posts = transport.requests.slice(from).filter(({ method }) => method === "POST");
    const sent = posts.map(({ url, body }) => ({ url, ...JSON.parse(new TextDecoder().decode(body)) }));
    return { ...result, sent, types: sent.map(({ type }) => type) };
  }
  return { ...site, actor: built.actor, social, send, broadcast };
}

test("sends a new post, its edit and its removal once each, by shared inbox, and none of the archive", async () => {
  const { out, clock, build, broadcast, social } = await followedSite();
  await build([day(3), day(2)]);
  const state = snapshot(`${out}.fedloom`)["site.json"];
  expect(await broadcast({ dryRun: true })).toMatchObject({
    announcements: [{ type: "Create", title: "Day 3" }],
    sent: [],
  });
  expect(snapshot(`${out}.fedloom`)["site.json"]).toBe(state);

  const bars: string[] = [];
  const { sent, ...result } = await broadcast({ onProgress: (progress) => bars.push(progressBar(progress)) });
  const [post] = postsIn(out);
  expect(result).toMatchObject({ followers: 2, delivered: 1, failures: [] });
  expect(sent).toMatchObject([{ url: `${SOCIAL}/inbox`, type: "Create", object: post }]);
  expect(bars.at(-1)).toBe(`[${"#".repeat(30)}] 1/1 delivered`);
  expect((await broadcast()).types).toEqual([]);

  await build([day(3, { description: "Changed" })]);
  expect((await broadcast()).types).toEqual(["Update"]);
  expect(await social.get(post.id)).toMatchObject({ content: expect.stringContaining("Changed") });
  await removePosts([post.id], { out, clock });
  expect((await broadcast()).types).toEqual(["Delete"]);
  expect((await social.get(post.id)).type).toBe("Tombstone");
  expect((await broadcast()).types).toEqual([]);
});

test("a post that is edited before it is announced goes out once, as it is now", async () => {
  const { build, broadcast } = await followedSite();
  await build([day(3)]);
  await build([day(3, { title: "Better" })], { icon: "/me.png" });
  const { sent } = await broadcast();
  expect(sent.map(({ type, object }) => `${type} ${object.type}`).sort()).toEqual(["Create Note", "Update Person"]);
  expect(sent.find(({ type }) => type === "Create").object.content).toContain("Better");
  expect((await broadcast()).types).toEqual([]);
});

test("neither a late first run nor a lengthened feed floods, and a backfill is on request", async () => {
  const days = (from: number, count: number) => Array.from({ length: count }, (_, index) => day(from + index));
  const { build, broadcast } = await followedSite([day(10)]);
  await build(days(11, 7));
  expect((await broadcast()).announcements.map(({ title }) => title)).toEqual(
    [13, 14, 15, 16, 17].map((n) => `Day ${n}`),
  );
  await build(days(1, 23));
  expect((await broadcast()).types).toHaveLength(6);
  expect((await broadcast({ backfill: 12 })).announcements).toMatchObject([{ title: "Day 12" }]);
});

test("a failure is summed up, and the next run sends only what is missing", async () => {
  const { build, broadcast, transport } = await followedSite();
  await build([day(3)]);
  await broadcast();
  await build([day(4)]);
  const mend = transport.serve(SOCIAL, () => new Response(null, { status: 503 }));
  const failed = await broadcast();
  expect(failed).toMatchObject({ delivered: 0, pending: 1 });
  expect(describeBroadcast(failed, false)).toMatch(/1 × social\.test: .*503.*\(to be retried\)/);
  mend();
  expect(await broadcast()).toMatchObject({ announcements: [], types: ["Create"], delivered: 1, pending: 0 });
  expect((await broadcast()).types).toEqual([]);
});

test("the next build has replies, likes and boosts: public, sanitised, and not hidden or deleted", async () => {
  const { out, build, send, actor, clock } = await followedSite([day(1)], `${INBOX}/inbox`);
  const [post] = postsIn(out);
  const reply = async (content: string, cc = [PUBLIC]) =>
    (await send("ann", Create.create({ object: Note.create({ inReplyTo: post.id, content, to: actor, cc }) })))
      .object[0].id;
  await reply('<p onclick="x()">Nice<script>x()</script></p>');
  await reply("secret", []);
  await send("ann", Delete.create({ object: await reply("regret") }));
  await hideReactions([await reply("spam")], { out, clock });
  await send("ann", Like.create({ object: post.id, to: actor }));
  await send("bob", Announce.create({ object: post.id, to: PUBLIC, cc: actor }));

  expect(await build([])).toMatchObject({ followers: 2, edited: 0 });
  const [entry] = served(out, "/fediverse/posts.json").items;
  expect(entry.url).toBe(`${ORIGIN}/posts/1/`);
  expect(served(out, entry.replies)).toMatchObject({
    totalItems: 1,
    items: [{ content: "<p>Nice</p>", attributedTo: `${SOCIAL}/users/ann` }],
  });
  expect([served(out, entry.likes).totalItems, served(out, entry.shares).totalItems]).toEqual([1, 1]);
});

test("a site without an inbox has nobody to tell, and an unbuilt one is an error", async () => {
  const { out, build } = newSite();
  await expect(broadcastSite({ out })).rejects.toMatchObject({ code: "site-not-built" });
  await build([day(1)]);
  expect(describeBroadcast(await broadcastSite({ out }), false)).toContain("no inbox");
});

test.skipIf(!DATABASE_URL)("the inbox may be in PostgreSQL, whose URL is never written down", async () => {
  const database = temporarySchema();
  const { out, build, transport } = newSite({ inbox: INBOX, database });
  await build([day(1)]);
  await build([day(2)]);
  expect(Object.values(snapshot(`${out}.fedloom`)).join()).not.toContain(new URL(database).host);
  await expect(broadcastSite({ out, transport })).rejects.toMatchObject({ code: "missing-database" });
  expect((await broadcastSite({ out, transport, database })).announcements).toMatchObject([{ title: "Day 2" }]);
  expect((await broadcastSite({ out, transport, database })).announcements).toEqual([]);
});
