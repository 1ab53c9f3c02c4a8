import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { readDate } from "../../runtime/site/feed/dates.js";
import { readFeed } from "../../runtime/site/feed/read.js";
import { item, ORIGIN, rss } from "./support.js";

const read = (input: string | Uint8Array, source = {}) => readFeed(input, { url: ORIGIN, ...source });
const atom = (entry: string, attributes = "") =>
  `<feed xmlns="http://www.w3.org/2005/Atom" ${attributes}><title>t</title><entry>${entry}</entry></feed>`;
const jsonFeed = (entry: object) => JSON.stringify({ version: "https://jsonfeed.org/version/1.1", items: [entry] });

describe("encodings", () => {
  const title = "“Café” – 5 €";
  const feed = (encoding: string, text = title) =>
    `<?xml version="1.0" encoding="${encoding}"?>${rss(item({ title: text }))}`;
  const legacy = (encoding: string) => Buffer.from(feed(encoding, "\x93Caf\xe9\x94 \x96 5 \x80"), "latin1");

  test.each([
    ["a byte-order mark and a blank line", Buffer.from(`\ufeff\r\n${feed("utf-8")}`), {}],
    ["UTF-16", Buffer.from(`\ufeff${feed("utf-16")}`, "utf16le"), {}],
    ["UTF-16BE without a mark", Buffer.from(feed("utf-16"), "utf16le").swap16(), {}],
    ["windows-1252", legacy("windows-1252"), {}],
    ["windows-1252 that says Latin-1", legacy("ISO-8859-1"), {}],
    ["UTF-8 with an old declaration", Buffer.from(feed("ISO-8859-1")), {}],
    ["the charset that it was served with", legacy("utf-8"), { charset: "windows-1252" }],
    ["the user's word", legacy("koi8-r"), { encoding: "windows-1252" }],
  ])("%s", (_, bytes, source) => expect(read(bytes, source).entries[0].title).toBe(title));

  test("an undeclared code page is not guessed", () => {
    expect(() => read(legacy("utf-8"))).toThrow(/not valid UTF-8 at byte \d+.*--encoding/);
    expect(() => read(legacy("klingon"))).toThrow(/"klingon", which is not a known encoding/);
  });
});

test.each([
  ["", "it is empty"],
  [
    '<!DOCTYPE html><link rel="alternate" type="application/rss+xml" href="/index.xml">',
    "HTML page, which names /index.xml",
  ],
  ["<!-- <rss> --><opml></opml>", "OPML"],
  ['<?xml version="1.0"?><urlset></urlset>', "a sitemap"],
  ["<catalog/>", "root element is <catalog>"],
  ["<rss><channel></channel></rss>", "neither a title nor entries"],
  ['{"@context":"x"}', "JSON-LD"],
  ["[1]", "JSON without"],
  ['{"version":', "Invalid JSON"],
  ["---\nlayout: null\n---\n<rss/>", "a template"],
  ["Not found", 'plain text that starts with "Not found"'],
  [gzipSync(rss()), "gzip"],
  [rss(item({ title: "x" })).slice(0, -20), "cut short"],
])("says what input %# is instead of a feed", (input, message) => {
  expect(() => read(Buffer.from(input))).toThrow(message);
});

test.each([
  ...[
    "Tue, 05 Mar 2024 14:30:00 GMT",
    "Tuesday, 5 March 2024 9:30 EST",
    "05 Mar 24 15:30:00 +01",
    "Di, 05 Mär 2024 15:30:00 CET",
  ],
  ...["mar., 05 mars 2024 15:30:00 +0100", "March 5th, 2024 at 2:30 PM", "Tue Mar  5 14:30:00 UTC 2024", "1709649000"],
  ...["2024-03-05T20:00:00.123+05:30", "2024-03-05 14:30", "2024/3/5 14:30:00 +00:00Z", "5.3.2024 14:30"],
  ...["Tue Mar 05 2024 15:30:00 GMT+0100 (Central European Standard Time)", "2024-03-05 09:30:00 -0500 EST"],
  ...["20240305T153000+0100", "Вт, 05 марта 2024 17:30 MSK", "Wed, 06 Mar 2024 +0930", "2024-03-06+09:30"],
])("reads the date %s", (date) => expect(readDate(date)).toBe("2024-03-05T14:30:00Z"));

test.each(["01/02/2024", "Mon, 01 Jan 0001 00:00:00 +0000", "2024-02-30", "yesterday"])(
  "warns of the date %s",
  (pubDate) => {
    const { entries, warnings } = read(rss(item({ title: "x", pubDate })));
    expect(entries[0].published).toBeUndefined();
    expect(warnings).toEqual([expect.stringContaining(pubDate)]);
  },
);

test.each([
  ["Vec&lt;T&gt; &amp; co", "Vec<T> & co"],
  ["A &amp;#8211; B", "A – B"],
  ["<![CDATA[An <em>odd</em> day]]>", "An odd day"],
  ["?a=1&amp;copy=2", "?a=1&copy=2"],
  ["<![CDATA[<p>Wrapped</p>]]>", "Wrapped"],
  ["<![CDATA[Why <script>x()</script> is bad]]>", "Why <script>x()</script> is bad"],
  ["<![CDATA[The <a href=x> tag]]>", "The <a href=x> tag"],
  ["a\x08b&#27;c", "abc"],
])("reads the title %s", (title, expected) => {
  expect(read(rss(`<item><title>${title}</title></item>`)).entries[0].title).toBe(expected);
});

test.each([
  ["Use <b>bold</b> & &copy;", "Use <b>bold</b> & &copy;"],
  ["Q&amp;A", "Q&A"],
])("reads the plain title %s", (title, expected) => {
  expect(read(jsonFeed({ title })).entries[0].title).toBe(expected);
  expect(read(atom(`<title type="text"><![CDATA[${title}]]></title>`)).entries[0].title).toBe(expected);
});

test.each([
  ["Vec<T> is fast if x<y &#8211; or not", "<p>Vec&lt;T&gt; is fast if x&lt;y – or not</p>"],
  ["One.\n\nTwo <em>x</em>.<ul><li>a</ul>Three", "<p>One.</p><p>Two <em>x</em>.</p><ul><li>a</li></ul><p>Three</p>"],
  ["<div>a<div>b</div>c</div><div>d<hr></div>", "<p>a</p><p>b</p><p>c</p><p>d</p><hr>"],
  ["<b><pre>a\n\nb</pre></b>", "<b><pre>a\n\nb</pre></b>"],
])("reads the description %j", (description, expected) => {
  expect(read(rss(item({ description }))).entries[0].content).toBe(expected);
});

test("Atom content without a type is HTML if it is all elements", () => {
  expect(read(atom("<content><![CDATA[<p>a</p>]]></content>")).entries[0].content).toBe("<p>a</p>");
});

test("a link post leads to its own page, and half a surrogate pair is dropped", () => {
  const post = { id: `${ORIGIN}/a`, external_url: "https://other.test/", content_text: "cut \ud83d" };
  expect(read(jsonFeed(post)).entries).toMatchObject([{ url: post.id, content: "<p>cut </p>" }]);
});

test("an enclosure that is listed twice is one", () => {
  expect(read(rss(item({}, '<enclosure url="/a.mp3"/>'.repeat(2)))).entries[0].enclosures).toHaveLength(1);
});

test("links are resolved against xml:base, or else the entry's page", () => {
  const content = '<content type="xhtml"><div xmlns="http://www.w3.org/1999/xhtml"><a href="b">b</a></div></content>';
  const [based] = read(
    atom(`<link href="a/"/>${content.replace("type", 'xml:base="c/" type')}`, 'xml:base="/blog/"'),
  ).entries;
  expect(based).toMatchObject({ url: `${ORIGIN}/blog/a/`, content: `<p><a href="${ORIGIN}/blog/c/b">b</a></p>` });
  const [fetched] = read(atom(`<link href="a/"/>${content}`), { url: `${ORIGIN}/x/feed.xml`, fetched: true }).entries;
  expect(fetched.content).toContain(`${ORIGIN}/x/a/b`);
});

test("plain text stays text, and keeps its paragraphs", () => {
  const expected = "<p>1 &lt; 2 &lt;b&gt;<br>next</p><p>last</p>";
  const text = "1 < 2 <b>\r\nnext\n\nlast";
  expect(read(jsonFeed({ id: 1, content_text: text })).entries).toMatchObject([{ guid: "1", content: expected }]);
  expect(read(atom(`<content><![CDATA[${text}]]></content>`)).entries[0].content).toBe(expected);
});

test("an unescaped & or < is text", () => {
  const entry =
    "<item><title>AT&T < 5</title><link>/?a=1&copy=2</link><description><![CDATA[<b>a</b> &amp;\n\nb]]></description></item>";
  expect(read(rss(entry)).entries).toMatchObject([
    { title: "AT&T < 5", url: `${ORIGIN}/?a=1&copy=2`, content: "<p><b>a</b> &amp;</p><p>b</p>" },
  ]);
});

test("an empty XHTML element holds nothing", () => {
  const content = '<content type="xhtml"><div><p>a<script src="x"/>b<br/>c<img src="i"/></p></div></content>';
  expect(read(atom(content)).entries[0].content).toBe(`<p>ab<br>c<img src="${ORIGIN}/i"></p>`);
});

test("reads RSS 1.0", () => {
  const namespaces = `xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="http://purl.org/rss/1.0/" xmlns:dc="http://purl.org/dc/elements/1.1/"`;
  const entry =
    "<item><title>One</title><link>/1</link><dc:date>2024-03-05</dc:date><dc:subject>Bees</dc:subject></item>";
  const { entries } = read(`<rdf:RDF ${namespaces}><channel><title>t</title></channel>${entry}</rdf:RDF>`);
  expect(entries).toMatchObject([{ title: "One", published: "2024-03-05T00:00:00Z", categories: ["Bees"] }]);
});

test("a feed's own entities are not expanded", () => {
  const feed = `<!DOCTYPE rss [<!ENTITY a "<b>boom</b>"><!ENTITY b "&a;&a;">]>${rss("<item><title>&b;</title></item>")}`;
  expect(read(feed).entries[0].title).toBe("&b;");
});
