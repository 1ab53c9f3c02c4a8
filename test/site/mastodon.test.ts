import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { broadcastSite } from "fedloom/site";
import { expect, test } from "vitest";
import { readFeed } from "../../runtime/site/feed/read.js";
import { filterableLanguage, withTablesAsLines } from "../../runtime/site/mastodon.js";
import { day, item, newSite, ORIGIN, postsIn, rss, served, snapshot } from "./support.js";

const MEDIA = 'xmlns:media="http://search.yahoo.com/mrss/"';
const withMedia = (feed: string) => feed.replace("<rss ", `<rss ${MEDIA} `);
const picturesOf = (feed: string) =>
  readFeed(feed, { url: ORIGIN }).entries[0].pictures.map(({ url, name }) => [url.replace(ORIGIN, ""), name]);

test.each([
  [
    "in order, with alt text",
    '<img src="a.jpg" alt="A &amp; B"><p><a href="/"><img src="/b" title="T"></a>',
    "",
    [
      ["/p/a.jpg", "A & B"],
      ["/b", "T"],
    ],
  ],
  ["loaded lazily", '<img src="data:image/gif,x" data-src="/a.png" alt="">', "", [["/a.png", undefined]]],
  [
    "but no pixel, emoji, SVG or script",
    '<img src="/s" width="1"><img src="/e.png" class="wp-smiley"><img src="/d.svg"><img src="javascript:x"><img>',
    "",
    [],
  ],
  [
    "of Media RSS, with captions",
    "Text",
    '<media:content url="/a" medium="image"><media:description>An oak</media:description></media:content><media:content url="/v.mp4" type="video/mp4"/><media:thumbnail url="/small.jpg"/>',
    [["/a", "An oak"]],
  ],
  [
    "once for a group of sizes",
    "Text",
    '<media:group><media:content url="/s.jpg"/><media:content url="/l.jpg" isDefault="true"/><media:title>Elm</media:title></media:group>',
    [["/l.jpg", "Elm"]],
  ],
  [
    "from a thumbnail, and not an avatar",
    "Text",
    '<media:thumbnail url="/t.jpg"/><media:content url="https://0.gravatar.com/avatar/1" medium="image"/>',
    [["/t.jpg", undefined]],
  ],
  [
    "once when listed and shown",
    '<img src="/a.jpg?w=300" alt="Ash">',
    '<media:content url="/a.jpg" medium="image"/>',
    [["/a.jpg", "Ash"]],
  ],
])("pictures are found %s", (_, description, media, expected) => {
  expect(picturesOf(withMedia(rss(item({ link: "/p/", description }, media))))).toEqual(expected);
});

test("Atom and JSON Feed have pictures too", () => {
  const atom = `<feed xmlns="http://www.w3.org/2005/Atom" ${MEDIA}><title>T</title><entry><id>1</id><title>Film</title>
    <media:group><media:title>A film</media:title><media:thumbnail url="/t.jpg"/></media:group></entry></feed>`;
  const items = [{ id: "1", image: "/cover.png", content_html: '<img src="/a.png" alt="A">' }];
  expect(picturesOf(atom)).toEqual([["/t.jpg", "A film"]]);
  expect(picturesOf(JSON.stringify({ version: "https://jsonfeed.org/version/1.1", title: "T", items }))).toEqual([
    ["/cover.png", undefined],
    ["/a.png", "A"],
  ]);
});

test.each([
  ["en-US", "en"],
  ["pt-BR", "pt"],
  ["sr-Latn", "sr"],
  ["zh", "zh"],
  ["zh-CN", "zh-CN"],
  ["zh-Hant", "zh-TW"],
  ["zh-Hant-HK", "zh-HK"],
])("the language %s is written %s", (tag, written) => expect(filterableLanguage(tag)).toBe(written));

test("a table becomes lines, and its text stays text", () => {
  const rows =
    '<tr><th>Wood</th><th></th></tr><tr><td><p>Oak</p><p>&lt;td&gt;</p></td><td><a href="https://a.test/" title="<p>">9</a></td></tr>';
  expect(
    withTablesAsLines(`<blockquote><table><caption>Cost</caption><tbody>${rows}</tbody></table></blockquote>`),
  ).toBe(
    '<blockquote><p><strong>Cost</strong><br><strong>Wood</strong> | <br>Oak &lt;td&gt; | <a href="https://a.test/" title="&lt;p&gt;">9</a></p></blockquote>',
  );
});

const bench = (alt: string) => day(1, { description: `<table><tr><td>a<td>b</table><img src="/a.jpg" alt="${alt}">` });
const inEnglish = (...items: string[]) => ({ feed: rss("<language>en-us</language>", ...items) });

test("a post has its enclosures and then its pictures, each once", async () => {
  const { out, build } = newSite();
  const enclosures = '<enclosure url="/a.mp3" type="audio/mpeg"/><enclosure url="/b.png" type="image/png"/>';
  await build([], inEnglish(item({ description: '<img src="/a.jpg" alt="A"><img src="/b.png" alt="B">' }, enclosures)));
  const [{ attachment, contentMap }] = postsIn(out);
  expect(Object.keys(contentMap)).toEqual(["en"]);
  expect(attachment).toEqual([
    { type: "Audio", url: `${ORIGIN}/a.mp3`, mediaType: "audio/mpeg" },
    { type: "Image", url: `${ORIGIN}/b.png`, mediaType: "image/png", name: "B" },
    { type: "Image", url: `${ORIGIN}/a.jpg`, mediaType: "image/jpeg", name: "A" },
  ]);
});

test("a site whose state has no pictures gains them without announcing anything, and a real edit is still one", async () => {
  const { out, build, transport, clock } = newSite({ inbox: "https://inbox.blog.test" });
  await build([], inEnglish(bench("Oak")));
  const file = join(`${out}.fedloom`, "site.json");
  const state = JSON.parse(readFileSync(file, "utf8"));
  expect(state.posts[0].body).toMatchObject({
    language: "en-US",
    attachments: [],
    content: expect.stringContaining("<table>"),
  });
  delete state.posts[0].pictures;
  writeFileSync(file, JSON.stringify(state));

  const announced = async () => (await broadcastSite({ out, transport, clock })).announcements.map(({ type }) => type);
  expect(await build([], inEnglish(bench("Oak")))).toMatchObject({ edited: 0 });
  expect(postsIn(out)).toMatchObject([
    { attachment: [{ name: "Oak" }], content: expect.stringContaining("<p>a | b</p>") },
  ]);
  expect(await announced()).toEqual([]);
  await build([], inEnglish(bench("Elm")));
  expect(await announced()).toEqual(["Update"]);
});

test("the actor can be indexable and have aliases, whose handles are looked up once", async () => {
  const { out, build, transport } = newSite();
  const [old, other] = ["https://old.test/users/ann", "https://other.test/ann"];
  transport.serve("https://old.test", () =>
    Response.json({ links: [{ rel: "self", type: "application/activity+json", href: old }] }),
  );
  await build([]);
  expect(served(out, "/fediverse/actor.json")).not.toHaveProperty("indexable");
  for (const _ of [1, 2]) await build([], { indexable: true, alsoKnownAs: ["@ann@old.test", other] });
  expect(served(out, "/fediverse/actor.json")).toMatchObject({ indexable: true, alsoKnownAs: [old, other] });
  expect(transport.requests).toHaveLength(1);
  await build([], { alsoKnownAs: other });
  expect(served(out, "/fediverse/actor.json").alsoKnownAs).toEqual([other]);
  await expect(build([], { alsoKnownAs: "ann" })).rejects.toMatchObject({ code: "invalid-handle" });
});

test("Vercel's headers join the site's own, once, and a file that cannot take them is left with a warning", async () => {
  const { out, build } = newSite();
  const own = { source: "/(.*)", headers: [{ key: "X-Frame-Options", value: "DENY" }] };
  mkdirSync(out);
  writeFileSync(join(out, "vercel.json"), JSON.stringify({ cleanUrls: true, headers: [own] }));
  await build([day(1)]);
  const first = snapshot(out);
  await build([day(1)]);
  expect(snapshot(out)).toEqual(first);
  const {
    cleanUrls,
    headers: [kept, ...ours],
  } = served(out, "/vercel.json");
  expect([cleanUrls, kept]).toEqual([true, own]);
  for (const path of Object.keys(first).filter((file) => file.includes("/"))) {
    const rule = ours.find(({ source }) => new RegExp(`^${source}$`).test(`/${path}`));
    expect(rule.headers[0]).toEqual({
      key: "Content-Type",
      value: `application/${path.endsWith(".json") ? "activity" : "jrd"}+json`,
    });
  }
  for (const text of ["{ // mine", '{"routes":[]}']) {
    writeFileSync(join(out, "vercel.json"), text);
    expect((await build([day(1)])).warnings).toEqual([expect.stringContaining("vercel.json")]);
    expect(snapshot(out)["vercel.json"]).toBe(text);
  }
});

test("a feed past the size limit is refused, however it is given", async () => {
  const { build, transport } = newSite();
  const feed = rss(day(1, { title: "é" }));
  const maxFeedBytes = Buffer.byteLength(feed) - 1;
  transport.serve(ORIGIN, () => new Response(feed));
  for (const given of [feed, Buffer.from(feed)]) {
    await expect(build([], { feed: given, maxFeedBytes })).rejects.toMatchObject({ code: "feed-too-large" });
  }
  await expect(build([], { feed: new URL(ORIGIN), maxFeedBytes })).rejects.toMatchObject({
    code: "response-too-large",
  });
  await expect(build([], { feed, maxFeedBytes: Number.NaN })).rejects.toMatchObject({ code: "invalid-option" });
  expect(await build([], { feed, maxFeedBytes: maxFeedBytes + 1 })).toMatchObject({ posts: 1 });
});
