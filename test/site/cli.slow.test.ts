import { once } from "node:events";
import { readFile, truncate, writeFile } from "node:fs/promises";
import { createServer } from "node:net";
import { join } from "node:path";
import { Accept, Create, Delete, Follow, Like, Note, PUBLIC_COLLECTION, Update } from "@fedify/vocab";
import { generateKeyPair } from "fedloom/signatures";
import { broadcastSite, buildSite } from "fedloom/site";
import { openSqlite } from "fedloom/sqlite";
import { expect, onTestFinished, test, vi } from "vitest";
import { keyOf } from "../../runtime/pub/store/collections.js";
import { describeBroadcast } from "../../runtime/site/report.js";
import { runCli, spawnSource, temporaryFolder } from "../support/cli.js";
import { startFedifyPeer } from "../support/fedify-peer.js";
import { listen } from "../support/listen.js";
import { day, postsIn, rss, served } from "./support.js";

const PATIENTLY = { timeout: 60_000, interval: 50 };

async function fedloom(args: string[], options = {}) {
  const result = await runCli(args, options);
  expect(result, result.stderr).toMatchObject({ status: 0 });
  return result;
}

async function freeOrigin() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const origin = `http://127.0.0.1:${server.address().port}`;
  await once(server.close(), "close");
  return origin;
}

async function serve(origin: string, db: string) {
  const { port } = new URL(origin);
  const flags = ["--origin", origin, "--port", port, "--db", db, "--allow-private-network"];
  const child = spawnSource("cli/main.ts", ["serve", ...flags]);
  const closed = once(child, "close");
  child.stdout.resume();
  child.stderr.resume();
  onTestFinished(async () => void (child.kill() && (await closed)));
  await vi.waitFor(() => fetch(`${origin}/health`), PATIENTLY);
}

/** A blog behind a server that knows only files and their extensions. */
async function staticBlog() {
  const out = join(temporaryFolder(), "public");
  const origin = await listen(async (request, response) => {
    const { pathname } = new URL(request.url, "file:");
    const type = pathname.endsWith(".json") ? "application/json" : "application/octet-stream";
    const file = await readFile(join(out, pathname)).catch(() => undefined);
    response.writeHead(file ? 200 : 404, { "content-type": type }).end(file);
  });
  // A process costs a second or more, so a test runs each command once and calls the library for the rest.
  const build = (items: string[], inbox?: string) =>
    buildSite({ feed: rss(...items), origin, user: "blog", out, inbox });
  return { out, origin, build, db: `${out}.fedloom/site.db`, broadcast: () => broadcastSite({ out }) };
}

test("Fedify finds a static blog, follows it, gets a post, its edit and its removal, and its reply shows", async () => {
  const [peer, blog, inbox] = [await startFedifyPeer(), await staticBlog(), await freeOrigin()];
  const flags = ["--origin", blog.origin, "--user", "blog", "--out", blog.out, "--inbox", inbox];
  const { stderr } = await fedloom(["site", "build", "-", ...flags], { input: rss(day(2), day(1)) });
  expect(stderr).toContain(`fedloom serve --origin ${inbox} --db "${blog.db}"`);
  await serve(inbox, blog.db);

  const actor = await peer.lookup(`@blog@${new URL(blog.origin).host}`);
  await peer.send(actor, new Follow({ id: peer.newId(), actor: peer.actorId, object: actor.id }));
  await peer.waitFor(Accept);
  expect(describeBroadcast(await blog.broadcast(), false)).toBe("Nothing to send.");

  await blog.build([day(3), day(2)]);
  expect((await fedloom(["site", "broadcast", blog.out])).stdout).toContain("Create  Day 3");
  await blog.broadcast();
  const post = await (await peer.waitFor(Create))[0].getObject(peer.context);
  expect(post.content.toString()).toContain("What happened on day 3.");

  const addressing = { to: PUBLIC_COLLECTION, cc: actor.id };
  const reply = peer.publish(
    new Note({
      id: peer.newId(),
      attribution: peer.actorId,
      replyTarget: post.id,
      content: "<p>Bravo</p>",
      ...addressing,
    }),
  );
  await peer.send(actor, new Create({ id: peer.newId(), actor: peer.actorId, object: reply, ...addressing }));
  await peer.send(actor, new Like({ id: peer.newId(), actor: peer.actorId, object: post.id }), {
    preferSharedInbox: true,
  });
  await blog.build([day(3, { description: "Corrected." })]);
  const [written] = postsIn(blog.out);
  expect(served(blog.out, written.replies).items).toMatchObject([{ id: reply.id.href, content: "<p>Bravo</p>" }]);
  expect(served(blog.out, written.likes).totalItems).toBe(1);

  await blog.broadcast();
  const edited = await (await peer.waitFor(Update))[0].getObject(peer.context);
  expect([edited.id, edited.updated !== null, edited.content.toString()]).toEqual([
    post.id,
    true,
    expect.stringContaining("Corrected."),
  ]);
  await fedloom(["site", "remove", blog.out, `${blog.origin}/posts/3/`]);
  await blog.broadcast();
  expect((await peer.waitFor(Delete))[0].objectId).toEqual(post.id);
  const own = peer.posts.filter(({ json }) => json.actor === actor.id.href);
  expect(own.map(({ json, status }) => `${json.type} ${status}`)).toEqual([
    "Accept 202",
    "Create 202",
    "Update 202",
    "Delete 202",
  ]);
});

test("a broadcast that is killed goes on where it was", async () => {
  const blog = await staticBlog();
  await blog.build([day(1)], await freeOrigin());
  const taken: string[] = [];
  let room = 10;
  let stalled = 0;
  const followers = await listen((request, response) => {
    if (taken.length >= room) return void stalled++;
    taken.push(request.url);
    response.writeHead(202).end();
  });
  const database = await openSqlite(blog.db);
  onTestFinished(() => database.close());
  await database.transaction(async (tx) => {
    for (let number = 0; number < 30; number++) {
      const actor = `${followers}/${number}`;
      await tx.addEntry(keyOf("followers", `${blog.origin}/fediverse/actor.json`), { item: actor, public: true });
      await tx.saveAddress({ actor, inbox: `${actor}/inbox` });
    }
  });

  await blog.build([day(2)]);
  const child = spawnSource("cli/main.ts", ["site", "broadcast", blog.out]);
  await vi.waitFor(
    async () => expect([stalled > 0, (await database.deliveries.summary(0)).delivered]).toEqual([true, 10]),
    PATIENTLY,
  );
  child.kill("SIGKILL");
  await once(child, "close");
  room = Number.POSITIVE_INFINITY;
  expect(await blog.broadcast()).toMatchObject({ delivered: 20, failures: [] });
  expect([taken.length, new Set(taken).size]).toEqual([30, 30]);
});

test("send posts to Fedify, and lookup reads it back", async () => {
  const [peer, origin, folder] = [await startFedifyPeer(), await freeOrigin(), temporaryFolder()];
  const db = join(folder, "server.db");
  const account = JSON.parse((await fedloom(["actor", "add", "bot", "--origin", origin, "--db", db, "--json"])).stdout);
  await serve(origin, db);
  const handle = `@bot@${new URL(origin).host}`;
  const local = (args: string[], input = "") =>
    fedloom([...args, "--allow-private-network"], { input, env: { FEDLOOM_TOKEN: account.token } });

  const sent = await local(["send", "--from", handle, `Hello @${peer.handle}!`]);
  const [create] = await peer.waitFor(Create);
  expect([create.id.href, create.ccIds.at(-1)]).toEqual([sent.stdout.trim(), peer.actorId]);
  await local(
    ["send", "--from", account.id, "--file", "-"],
    JSON.stringify({ type: "Like", object: peer.newId(), to: peer.actorId }),
  );
  await peer.waitFor(Like);

  const walked = await local(["lookup", handle, "--walk", "outbox"]);
  expect(JSON.parse(walked.stdout.trim().split("\n").at(-1)).id).toBe(create.id.href);
  const { privateKey } = await generateKeyPair("rsa");
  const found = await local(["lookup", peer.handle, "--key", "-", "--key-id", `${account.id}#other`], privateKey);
  expect([JSON.parse(found.stdout).id, found.stderr]).toEqual([
    peer.actorId.href,
    `Person ${peer.actorId} (@${peer.handle})\n`,
  ]);
  expect(await runCli(["lookup", account.id])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("[private-address]"),
  });
  expect(await runCli(["send", "--from", handle, "--token", "x"])).toMatchObject({ status: 2 });
});

test("a feed past the limit is refused without being read, and a long one below it builds in a small heap", async () => {
  const folder = temporaryFolder();
  const [file, out] = [join(folder, "feed.xml"), join(folder, "public")];
  const flags = ["--origin", "https://blog.test", "--user", "blog", "--out", out];
  const env = { NODE_OPTIONS: "--max-old-space-size=128" };
  await writeFile(file, "<rss>");
  await truncate(file, 2 ** 33);
  const refused = await runCli(["site", "build", file, ...flags], { env });
  expect(refused).toMatchObject({ status: 1, stderr: expect.stringContaining("feed-too-large") });

  const input = rss(
    ...Array.from({ length: 100 }, (_, index) => day(index + 1, { description: "word ".repeat(30_000) })),
  );
  expect((await runCli(["site", "build", "-", ...flags, "--max-feed-bytes", "1000000"], { input })).status).toBe(1);
  const aliases = ["https://a.test/ann", "https://b.test/ann"];
  const profile = ["--indexable", ...aliases.flatMap((alias) => ["--also-known-as", alias])];
  expect((await fedloom(["site", "build", "-", ...flags, ...profile], { input, env })).stdout).toContain("100 posts");
  expect(served(out, "/fediverse/actor.json")).toMatchObject({ indexable: true, alsoKnownAs: aliases });
});
