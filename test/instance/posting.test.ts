import { Article, Note } from "fedloom";
import { sanitizeHtml } from "fedloom/instance";
import { expect, test } from "vitest";
import { createWorld, HOME, PUBLIC } from "./world.js";

test("text stays text, and its handles, hashtags and URLs become links that reach the mentioned", async () => {
  const { instance, alice, bob, carol, delivered } = await createWorld();
  const text = "<b>Hi</b> @carol@carol.example, @bob and @nobody: https://x.example/?a=1&b #Books #books";
  const note = await instance.post(alice, { text, language: "en" });
  expect(Note.is(note)).toBe(true);
  expect(note.tag).toMatchObject([
    { type: "Mention", href: carol.id, name: "@carol@carol.example" },
    { type: "Mention", href: bob.id, name: "@bob@home.example" },
    { type: "Hashtag", href: `${HOME}/tags/books/` },
  ]);
  expect(note.content).toMatch(/^<p>&lt;b&gt;Hi&lt;\/b&gt; <span class="h-card">.* and @nobody: <a href="https:/);
  const [{ json }] = await delivered();
  expect(json.object).toMatchObject({ id: note.id, to: [PUBLIC], cc: [alice.followers, carol.id, bob.id] });
  expect(json.object.contentMap).toEqual({ en: note.content });
});

test.each([
  ["**Bold** and\nnext", "<p><strong>Bold</strong> and<br>next</p>"],
  ["<script>alert(1)</script>", "<p>&lt;script&gt;alert(1)&lt;/script&gt;</p>"],
  ["[x](javascript:alert(1)) [y](file:///etc)", "<p>[x](javascript:alert(1)) [y](file:///etc)</p>"],
  ["`@nobody@carol.example #a` \\#b", "<p><code>@nobody@carol.example #a</code> #b</p>"],
  ["[#a](https://x.example/)", '<p><a href="https://x.example/">#a</a></p>'],
  ["https://x.example/_a_/b", '<p><a href="https://x.example/_a_/b">https://x.example/_a_/b</a></p>'],
  ["![A cat](https://x.example/c.png)", '<p><a href="https://x.example/c.png">A cat</a></p>'],
  ["- a\n- b\n\n```\n\n<i>\n#c\n```", "<ul><li>a</li><li>b</li></ul><pre><code>\n&lt;i&gt;\n#c\n</code></pre>"],
])("the Markdown %j is safe HTML with no tag", async (markdown, content) => {
  const { instance, alice } = await createWorld();
  const note = await instance.post(alice, { markdown });
  expect([note.content, note.tag]).toEqual([content, undefined]);
});

test("Markdown links mentions and hashtags inside emphasis and lists", async () => {
  const { instance, alice, carol } = await createWorld();
  const note = await instance.post(alice, { markdown: "- *@carol@carol.example*\n- #tea_time" });
  expect(note.tag).toMatchObject([{ href: carol.id }, { name: "#tea_time" }]);
  expect(note.content).toContain(`<em><span class="h-card"><a href="${carol.id}" class="u-url mention">`);
});

test("each visibility has Mastodon's addressing, and a reply is no more public than its parent", async () => {
  const { instance, alice, bob } = await createWorld();
  const expected = {
    public: [
      { to: [PUBLIC], cc: [alice.followers, bob.id] },
      { to: [PUBLIC], cc: [bob.followers, alice.id] },
    ],
    unlisted: [
      { to: [alice.followers], cc: [PUBLIC, bob.id] },
      { to: [bob.followers], cc: [PUBLIC, alice.id] },
    ],
    followers: [{ to: [alice.followers], cc: [bob.id] }, { to: [alice.id] }],
    direct: [{ to: [bob.id] }, { to: [alice.id] }],
  };
  for (const [visibility, addressing] of Object.entries(expected)) {
    const note = await instance.post(alice, { text: "@bob hi", visibility });
    const reply = await instance.post(bob, { text: "Yes", replyTo: note });
    expect([note, reply].map(({ to, cc }) => ({ to, cc }))).toEqual(addressing);
    expect(reply).toMatchObject({ inReplyTo: [note.id], tag: [{ href: alice.id }] });
  }
});

test("a post takes a warning, attachments, and any type with its fields", async () => {
  const { instance, alice, bob } = await createWorld();
  const article = await instance.post(alice, {
    type: Article,
    fields: { name: "Tea", cc: bob.id },
    text: "Long",
    contentWarning: "Q&A <spoilers>",
    attachments: [{ url: "https://home.example/pot.JPG", alt: "A pot" }],
  });
  expect(Article.is(await instance.get(article.id))).toBe(true);
  expect(article).toMatchObject({
    name: "Tea",
    cc: [alice.followers, bob.id],
    summary: "Q&A &lt;spoilers&gt;",
    sensitive: true,
    attachment: [{ type: "Document", mediaType: "image/jpeg", name: "A pot", url: ["https://home.example/pot.JPG"] }],
  });
});

test("bad input gets a coded error, and posts nothing", async () => {
  const { instance, alice } = await createWorld();
  const cases = [
    [{ text: "@nobody@carol.example" }, "not-found"],
    [{ text: "@nobody@home.example" }, "unknown-account"],
    [{ text: " " }, "invalid-note"],
    [{ text: "a", markdown: "b" }, "invalid-note"],
    [{ text: "a", visibility: "private" }, "invalid-note"],
    [{ text: "a", visiblity: "direct" }, "invalid-note"],
    [{ text: "a", visibility: "direct" }, "invalid-note"],
    [{ text: "a", language: "not a tag" }, "invalid-note"],
    [{ text: "a", attachments: [{ url: "javascript:alert(1)" }] }, "invalid-note"],
    [{ text: "a", replyTo: "https://carol.example/none" }, "not-found"],
    [{ text: "a", poll: { options: ["Tea"] } }, "invalid-poll"],
    [{ text: "a", poll: { options: ["Tea", "Tea "] } }, "invalid-poll"],
    [{ text: "a", poll: { options: ["Tea", "Coffee"], endTime: "1999-01-01" } }, "invalid-poll"],
    [{ text: "a", poll: { options: ["Tea", "Coffee"], endTime: "soon" } }, "invalid-poll"],
  ];
  for (const [input, code] of cases) await expect(instance.post(alice, input)).rejects.toMatchObject({ code });
  await expect(instance.post("nobody", { text: "a" })).rejects.toMatchObject({ code: "unknown-account" });
  expect(await instance.count(alice, "outbox")).toBe(0);
});

test("the exported sanitiser needs no options", () => {
  const html = '<p onclick="x()">a<script>b</script><a href="/c">c</a><a href="https://d.example">d</a></p>';
  expect(sanitizeHtml(html)).toBe('<p>ac<a href="https://d.example/">d</a></p>');
});

test("a scheduled post is published once at its time, unless it is withdrawn or its parent is deleted", async () => {
  const { instance, alice, carol, clock } = await createWorld();
  const { object: parent } = await carol.send(alice, carol.create());
  const at = clock.now() + 1000;
  for (const text of ["replaced", "kept"]) await instance.schedule(alice, { text }, { at, key: "a" });
  await instance.schedule(alice, { text: "orphan", replyTo: parent.id }, { at });
  expect(await instance.unschedule(await instance.schedule(alice, { text: "withdrawn" }, { at }))).toBe(true);
  await expect(instance.schedule(alice, { text: "a" }, { at: "soon" })).rejects.toMatchObject({
    code: "invalid-option",
  });
  await carol.send(alice, "Delete", parent.id);
  await instance.drain();
  expect(await instance.count(alice, "outbox")).toBe(0);
  clock.advance(1000);
  await instance.drain();
  expect((await instance.postsBy(alice)).items).toMatchObject([{ content: "<p>kept</p>" }]);
});

test("of markup that would blow up in a parser, the sanitiser keeps only the text", () => {
  const leftOpen = Array.from({ length: 200 }, (_, index) => `<b title=${index}>`).join("");
  expect(sanitizeHtml(`<p>${leftOpen}${"<p>x".repeat(300)}`)).toBe(Array(300).fill("x").join(" "));
  expect(sanitizeHtml(`${"<div>".repeat(20_000)}&lt;deep<script`)).toBe("&lt;deep");
});
