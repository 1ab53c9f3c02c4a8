import { mkdirSync, readFileSync, rmSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { validate } from "fedloom";
import { removePosts } from "fedloom/site";
import { describe, expect, test } from "vitest";
import { day, item, newSite, ORIGIN, postsIn, rss, served, snapshot } from "./support.js";

test("writes WebFinger, the actor, a paged outbox and each post with its Create, all valid", async () => {
  const { out, build } = newSite();
  const enclosure = '<enclosure url="/a.mp3" type="audio/mpeg" length="1"/>';
  const days = Array.from({ length: 44 }, (_, index) => day(index + 1));
  const result = await build([...days, item({ title: "Podcast", category: "Bees" }, enclosure)]);
  expect(result).toMatchObject({ handle: "blog@blog.test", posts: 45, added: 45, edited: 0, warnings: [] });

  const finger = served(out, "/.well-known/webfinger");
  const actor = served(out, finger.links.find(({ rel }) => rel === "self").href);
  expect(finger.subject).toBe("acct:blog@blog.test");
  expect(actor).toMatchObject({ preferredUsername: "blog", name: "A blog", publicKey: { owner: actor.id } });
  expect(actor.assertionMethod).toMatchObject([{ type: "Multikey" }]);
  const posts = postsIn(out);
  expect(posts).toHaveLength(45);
  expect(posts[0].attachment).toEqual([{ type: "Audio", url: `${ORIGIN}/a.mp3`, mediaType: "audio/mpeg" }]);
  expect(posts.at(-1)).toMatchObject({ url: `${ORIGIN}/posts/1/`, published: "2024-01-01T00:00:00Z" });
  expect(served(out, posts[1].id)).toMatchObject(posts[1]);

  const files = snapshot(out);
  for (const [path, text] of Object.entries(files).filter(([path]) => path.startsWith("fediverse/"))) {
    expect([JSON.parse(text).id, validate(text)]).toEqual([`${ORIGIN}/${path}`, []]);
  }
  expect(Object.values(files).join()).not.toContain("PRIVATE");
});

test("a rebuild is byte-identical, whenever it runs and in whatever order the feed is", async () => {
  const { out, build } = newSite();
  const entries = [day(1), item({ description: "no guid, link, title or date" }), item({ description: "nor here" })];
  await build(entries);
  const first = snapshot(out);
  expect(await build(entries.toReversed())).toMatchObject({ posts: 3, added: 0, edited: 0 });
  expect(snapshot(out)).toEqual(first);
});

test("an edit keeps its id and gets `updated`, and an entry that drops off stays", async () => {
  const { out, build } = newSite();
  await build([day(2), day(1)]);
  const [second, first] = postsIn(out);
  expect(await build([day(3), day(2, { title: "New", description: "Changed" })])).toMatchObject({
    added: 1,
    edited: 1,
  });
  const [, edited, dropped] = postsIn(out);
  expect(second).not.toHaveProperty("updated");
  expect(edited).toMatchObject({ id: second.id, published: second.published, updated: "2030-01-01T02:00:00Z" });
  expect(edited.content).toContain("Changed");
  expect(dropped).toEqual(first);
});

describe("entries without a guid", () => {
  const log = (title: string, date: number, description = title) =>
    item({ link: "/log", title, description, pubDate: `2024-01-0${date}` });
  const episode = (number: number) => item({}, `<enclosure url="/${number}.mp3"/>`);

  test.each([
    ["a second entry comes to share the link", [log("a", 1)], [log("b", 2), log("a", 1)], 1, 0],
    ["the link is reused after the first has dropped off", [log("a", 1)], [log("b", 2)], 1, 0],
    ["one of two is edited", [log("b", 2), log("a", 1)], [log("b", 2), log("a", 1, "edit")], 0, 1],
    ["one of two is retitled", [log("b", 2), log("a", 1)], [log("c", 2, "b"), log("a", 1)], 0, 1],
    ["one of two is rewritten", [log("b", 2), log("a", 1)], [log("c", 2), log("a", 1)], 0, 1],
    ["they have only an enclosure", [episode(1)], [episode(2), episode(1)], 1, 0],
    ["the only one is rewritten", [log("a", 1)], [log("b", 1)], 0, 1],
    ["they all have one title", [log("x", 2, "b"), log("x", 1, "a")], [log("x", 3, "c"), log("x", 2, "b")], 1, 0],
    ["one is listed twice", [log("a", 1)], [log("a", 1), log("a", 1)], 0, 0],
    ["a new engine gives them guids", [log("a", 1)], [log("a", 1).replace("<link>", "<guid>7</guid><link>")], 0, 0],
  ])("keep their ids when %s", async (_, before, after, added, edited) => {
    const { out, build } = newSite();
    await build(before);
    const ids = postsIn(out).map(({ id }) => id);
    expect(await build(after)).toMatchObject({ added, edited });
    expect(
      postsIn(out)
        .map(({ id }) => id)
        .slice(added),
    ).toEqual(ids);
  });
});

test("a removed post is a Tombstone, and stays one though the feed has it", async () => {
  const { out, build } = newSite();
  const days = Array.from({ length: 21 }, (_, index) => day(index + 1));
  await build(days);
  const { id } = postsIn(out).at(-1);
  await expect(removePosts(["/posts/1/", "/posts/99/"], { out })).rejects.toMatchObject({ code: "unknown-post" });
  await removePosts(["/posts/1"], { out });
  expect(await build(days)).toMatchObject({ posts: 20, added: 0 });
  expect(served(out, id)).toMatchObject({ type: "Tombstone", formerType: "Note" });
  expect(Object.values(snapshot(out)).join()).not.toContain("day 1.");
  expect(snapshot(out)).not.toHaveProperty(["fediverse/outbox/2.json"]);
});

test("a link that two posts share does not say which to remove", async () => {
  const { out, build } = newSite();
  await build([day(1), day(2, { link: "/posts/1/" })]);
  await expect(removePosts(["/posts/1/"], { out })).rejects.toMatchObject({ code: "ambiguous-post" });
  expect(await removePosts(["post-2"], { out })).toMatchObject({ posts: 1 });
});

test("the author is looked up once, and stood in for while their server is down", async () => {
  const { out, build, transport } = newSite();
  const author = "@ann@a.test";
  expect((await build([day(1)], { author })).warnings).toEqual([expect.stringContaining("https://a.test/@ann")]);
  const href = "https://a.test/users/1";
  const stop = transport.serve(href, () =>
    Response.json({ links: [{ rel: "self", type: "application/activity+json", href }] }),
  );
  await build([day(1)], { author });
  stop();
  expect(await build([day(1)], { author })).toMatchObject({ edited: 0, warnings: [] });
  expect(postsIn(out)[0]).toMatchObject({
    tag: [{ type: "Mention", name: author, href }],
    cc: expect.arrayContaining([href]),
  });
});

describe("the site's own files", () => {
  test("are left alone, and its header rules are kept", async () => {
    const { out, build } = newSite();
    mkdirSync(join(out, "fediverse"), { recursive: true });
    const own = { "index.html": "home", "fediverse/index.html": "about", _headers: "/*\n  X-Own: 1" };
    for (const [path, text] of Object.entries(own)) writeFileSync(join(out, path), text);
    await build([day(1)]);
    await build([day(2)]);
    expect(snapshot(out)).toMatchObject({ ...own, _headers: expect.stringMatching(/^\/\*\n {2}X-Own: 1\n\n#/) });
    const rules = [...snapshot(out)._headers.matchAll(/^\/(.+)\n {2}Content-Type: application\/(.+)/gm)];
    for (const path of Object.keys(snapshot(out))) {
      const types = rules
        .filter(([, pattern]) => new RegExp(`^${pattern.replace("*", ".*")}$`).test(path))
        .map(([, , type]) => type);
      expect(types, path).toEqual(
        path in own || path === "vercel.json" ? [] : [path.endsWith(".json") ? "activity+json" : "jrd+json"],
      );
    }
  });

  test("are not replaced", async () => {
    const { out, build } = newSite();
    mkdirSync(join(out, ".well-known"), { recursive: true });
    writeFileSync(join(out, ".well-known/webfinger"), "{}");
    await expect(build([day(1)])).rejects.toMatchObject({ code: "site-file-conflict" });
    expect(snapshot(out)).toEqual({ ".well-known/webfinger": "{}" });
  });
});

describe("the state", () => {
  test("is private, and is refused inside the site, through a link too", async () => {
    const { out, build } = newSite();
    mkdirSync(out);
    symlinkSync(out, `${out}-link`);
    for (const options of [
      { state: out },
      { state: `${out}-link/..a/b` },
      { inbox: ORIGIN, database: `${out}/a.db` },
    ]) {
      await expect(build([], options)).rejects.toMatchObject({ code: "state-inside-site" });
    }
    expect(snapshot(out)).toEqual({});
    const { state } = await build([]);
    expect(statSync(join(state, "site.json")).mode & 0o777).toBe(0o600);
  });

  test("guards the actor's ids and keys", async () => {
    const { build } = newSite();
    const file = join((await build([day(1)])).state, "site.json");
    await expect(build([], { origin: "https://other.test" })).rejects.toMatchObject({ code: "site-mismatch" });
    const newer = readFileSync(file, "utf8").replace('"format": 1', '"format": 2');
    for (const [text, code] of [
      [newer, "newer-site-state"],
      ["{", "invalid-site-state"],
    ]) {
      writeFileSync(file, text);
      await expect(build([])).rejects.toMatchObject({ code });
      expect(readFileSync(file, "utf8")).toBe(text);
    }
    rmSync(file);
    await expect(build([])).rejects.toMatchObject({ code: "site-state-missing" });
  });

  test("keeps the ids that format 1 gave", async () => {
    const { out, build } = newSite();
    await build([day(1)]);
    expect(postsIn(out)[0].id).toBe(`${ORIGIN}/fediverse/posts/38ba616817061771.json`);
  });
});

test.each([
  [{ origin: `${ORIGIN}/blog` }, "invalid-origin"],
  [{ user: "../a" }, "invalid-name"],
  [{ inbox: "inbox.test" }, "invalid-option"],
  [{ author: "ann" }, "invalid-handle"],
  [{ feed: rss().replaceAll("rss", "html") }, "not-a-feed"],
  [{ feed: new URL("https://feed.test/") }, "unreachable"],
])("refuses %j and writes nothing", async (options, code) => {
  const { out, build } = newSite();
  await expect(build([], options)).rejects.toMatchObject({ code });
  expect(snapshot(join(out, ".."))).toEqual({});
});
