import fc from "fast-check";
import { parseFragment } from "parse5";
import { expect, test } from "vitest";
import { sanitizeHtml } from "../../runtime/instance/html/sanitize.js";
import { hashtagName, TAG_URL } from "../../runtime/instance/html/tags.js";
import { readFeed } from "../../runtime/site/feed/read.js";
import { checkTemplate, renderPost } from "../../runtime/site/render.js";
import { day, ORIGIN, rss } from "./support.js";

const clean = (html: string) => sanitizeHtml(html, { base: `${ORIGIN}/post/` });
const author = { type: "Mention", name: "@ann@a.test", href: "https://a.test/ann" };
const render = (fields: object, style = {}) =>
  renderPost(readFeed(rss(day(1, fields)), { url: ORIGIN }).entries[0], {
    origin: ORIGIN,
    type: "Note",
    tagUrl: TAG_URL,
    ...style,
  });

test.each([
  ['<p onclick="x()" style="a:b">a<script>x()</script><style>b{}</style></p>', "<p>a</p>"],
  ['<a href=" jav&#97;\nscript:x()">a</a><img src="data:image/png,x">', "a"],
  ['<a href="../b?c=1&d" class="mention" rel="tag">b</a>', `<a href="${ORIGIN}/b?c=1&amp;d">b</a>`],
  [`<img src="//cdn.test/a.png" alt='"x"' onerror=x()>`, '<img src="https://cdn.test/a.png" alt="&quot;x&quot;">'],
  ["<div>a</div><div><p>b<!-- c --></div><custom>d</custom>", "<p>a</p><p>b</p>d"],
  ["<pre><code>if a &lt; b:\n  c</code></pre>", "<pre><code>if a &lt; b:\n  c</code></pre>"],
  [`${"<span>".repeat(5000)}deep`, `${"<span>".repeat(65)}deep${"</span>".repeat(65)}`],
])("sanitises case %#", (html, expected) => expect(clean(html)).toBe(expected));

test("whatever goes in, a browser finds nothing active in what comes out", () => {
  const pieces = [
    ...["<svg>", "<math>", "<mtext>", "<table>", "<noscript>", "<xmp>", "</p>", "<style>", "</style>", "<!--", "-->"],
    ...[
      '<a href="',
      '<p title="',
      "<img src=x ",
      "onerror=x ",
      "javascript:x",
      '"',
      ">",
      "<",
      "<script>",
      "&lt;",
      "<form>",
    ],
  ];
  const active = (node) =>
    /^(?:script|style|svg|math|form)$/.test(node.nodeName) ||
    node.attrs?.some(
      ({ name, value }) => name.startsWith("on") || (/href|src/.test(name) && !value.startsWith("https:")),
    ) ||
    node.childNodes?.some(active);
  const property = fc.property(
    fc.array(fc.constantFrom(...pieces), { maxLength: 14 }),
    (parts) => !active(parseFragment(clean(parts.join("")))),
  );
  fc.assert(property, { seed: 14, numRuns: 1000 });
});

test.each([
  ["Product news", "#ProductNews"],
  ["#rust", "#rust"],
  ["C++", "#CPlusPlus"],
  ["C#", "#CSharp"],
  ["what's new?", "#WhatsNew"],
  ["हिन्दी", "#हिन्दी"],
  ["2024", undefined],
])("the category %s is the hashtag %s", (category, name) => expect(hashtagName(category)).toBe(name));

test("each tag has its link in the content", () => {
  const { tags, content } = render({ category: ["Bee keeping", "bee-keeping", "R&D"] }, { author });
  expect(tags.map(({ name }) => name)).toEqual(["@ann@a.test", "#BeeKeeping", "#RD"]);
  expect(tags[1].href).toBe(`${ORIGIN}/tags/bee-keeping/`);
  for (const { href, name } of tags)
    expect(content).toMatch(new RegExp(`<a href="${href}" class="[^"]*mention[^>]*>${name}</a>`));
});

test("a template chooses what shows, and entries cannot reach into it", () => {
  const template = '<h1><a href="{url}">{{ title }}</a></h1><p>{summary}</p><script>x()</script><p>{author}</p>';
  const { content, tags } = render(
    { title: "<x> {content} $&", category: "Bees", description: "word ".repeat(99) },
    { template },
  );
  expect(content).toBe(
    `<h1><a href="${ORIGIN}/posts/1/">&lt;x&gt; {content} $&amp;</a></h1><p>${"word ".repeat(80).trim()}…</p>`,
  );
  expect(tags).toEqual([]);
  expect(() => checkTemplate("{titel}")).toThrow("unknown placeholder {titel}");
  expect(() => checkTemplate("note.html")).toThrow("no placeholder");
});

test("only an Article has a name and a summary", () => {
  expect(render({})).not.toHaveProperty("summary");
  expect(render({}, { type: "Article" })).toMatchObject({ name: "Day 1", summary: "What happened on day 1." });
});
