import { Note, PUBLIC } from "fedloom";
import { Client } from "fedloom/client";
import { createActor } from "fedloom/pub";
import { openSqlite } from "fedloom/sqlite";
import { RecordingTransport } from "fedloom/testing";
import { afterAll, expect, test } from "vitest";
import { RemoteOutbox } from "../../runtime/site/outbox.js";

const transport = new RecordingTransport();
const server = await createActor({ origin: "https://a.test", database: await openSqlite(":memory:"), transport });
transport.serve(server.origin, server.handle);
afterAll(() => server.stop());
const [bot, ann] = [await server.accounts.add({ name: "bot" }), await server.accounts.add({ name: "ann" })];
const open = (token = bot.token) => RemoteOutbox.open("@bot@a.test", token, new Client({ transport }));
const post = async (text: string, options = {}) =>
  (await server.get(await (await open()).postNote({ text, ...options }))).object[0];

test("text stays text, and handles, hashtags and URLs become links", async () => {
  const note = await post("<b>Hi</b> @ann@a.test, see https://x.test/?a=1&b#c. #Bees #1\n\nme@a.test");
  expect(note.tag).toMatchObject([
    { type: "Mention", href: ann.id },
    { type: "Hashtag", name: "#Bees" },
  ]);
  expect(note).toMatchObject({ to: [PUBLIC], cc: [bot.followers, ann.id] });
  expect(note.content).toContain('<a href="https://x.test/?a=1&amp;b#c">');
  expect(note.content.replace(/<[^>]*>/g, "")).toBe(
    "&lt;b&gt;Hi&lt;/b&gt; @ann@a.test, see https://x.test/?a=1&amp;b#c. #Bees #1me@a.test",
  );
});

test("a URL keeps the bracket that it opens, and leaves the one around it", async () => {
  const { content } = await post("https://x.test/a_(b). (https://x.test/c)");
  expect(content.match(/(?<=href=")[^"]+/g)).toEqual(["https://x.test/a_(b)", "https://x.test/c"]);
});

test("a direct reply goes to the parent's author alone", async () => {
  const [parent] = (await server.send(ann, Note.create({ content: "Hello", to: PUBLIC }))).object;
  const note = await post("Psst", { replyTo: parent.id, visibility: "direct" });
  expect(note).toMatchObject({ inReplyTo: [parent.id], to: [ann.id], tag: [{ name: "@ann@a.test" }] });
  expect(note.cc).toBeUndefined();
});

test("nothing is posted if a mention is unknown, nobody would read it, or the token is wrong", async () => {
  const before = await server.count(bot, "outbox");
  await expect(post("@nobody@a.test")).rejects.toMatchObject({ code: "not-found" });
  await expect(post("Psst", { visibility: "direct" })).rejects.toMatchObject({ code: "invalid-note" });
  await expect((await open(ann.token)).postNote({ text: "Hi" })).rejects.toMatchObject({ code: "outbox-refused" });
  expect(await server.count(bot, "outbox")).toBe(before);
});
