import { Delete, Note, Person } from "fedloom";
import { escapeHtml } from "fedloom/instance";
import { expect, it } from "vitest";
import { createWorld as createInstanceWorld, HOME, PUBLIC } from "./world.js";

const BROWSER = { accept: "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8" };

async function createWorld(options = {}) {
  const world = await createInstanceWorld(options);
  async function visit(url: string) {
    const response = await world.instance.fetch(new Request(url, { headers: BROWSER }));
    return { status: response.status, headers: response.headers, text: await response.text() };
  }
  return { ...world, visit };
}

it("a profile, a post and a hashtag show what is public, and nothing else", async () => {
  const { instance, alice, bob, visit, get } = await createWorld();
  const open = await instance.post(alice, { text: "Open #Tea" });
  const hidden = await instance.post(alice, { text: "Secret #tea", visibility: "followers" });
  await instance.post(bob, { text: "Agreed", replyTo: open });
  await instance.post(bob, { text: "Secret reply", replyTo: open, visibility: "direct" });
  await instance.drain();
  for (const url of [alice.id, open.id, `${HOME}/tags/tea/`, `${HOME}/tags/TEA`]) {
    const { status, text, headers } = await visit(url);
    expect([status, headers.get("content-type"), headers.get("vary")]).toEqual([
      200,
      "text/html; charset=utf-8",
      "Accept",
    ]);
    expect(text).toContain("Open ");
    expect(text).not.toContain("Secret");
  }
  expect((await visit(open.id)).text).toContain("Agreed");
  expect((await get(open.id)).json.type).toBe("Note");

  const missing = await visit(`${alice.id}/objects/none`);
  await instance.send(alice, Delete.create({ object: open.id }));
  for (const url of [hidden.id, open.id, alice.outbox]) {
    expect(await visit(url)).toMatchObject({ status: 404, text: missing.text });
  }
});

it("a profile is paged, and a forged cursor is refused", async () => {
  const { instance, alice, visit } = await createWorld();
  for (let number = 0; number <= 20; number++) await instance.post(alice, { text: `Post ${number}.` });
  const { text } = await visit(alice.id);
  expect(text).not.toContain("Post 0.");
  expect((await visit(HOME + /rel="next" href="([^"]+)"/.exec(text)[1])).text).toContain("Post 0.");
  expect((await visit(`${alice.id}?after=forged`)).status).toBe(400);
});

it("a very long reply from elsewhere is cut short", async () => {
  const { instance, alice, carol, visit } = await createWorld();
  const { id } = await instance.post(alice, { text: "Hello" });
  const long = `<p><b>${"word ".repeat(20_000)}</b></p>`;
  await carol.send(alice, carol.create({ inReplyTo: id, content: long, summary: long, name: long }));
  const { text } = await visit(id);
  expect(text).toContain("…</b></p>");
  expect(text.length).toBeLessThan(25_000);
});

it("a link preview gives the warning in place of what it covers", async () => {
  const { instance, alice, visit } = await createWorld();
  const attachments = [{ url: "https://files.example/a.png", mediaType: "image/png", alt: "A teapot" }];
  const previewOf = async (input) => {
    const { text } = await visit((await instance.post(alice, { text: 'The "ending"', attachments, ...input })).id);
    return text.slice(0, text.indexOf("<style>"));
  };
  const plain = await previewOf({});
  expect(plain).toContain('<meta property="og:description" content="The &quot;ending&quot;">');
  expect(plain).toContain('<meta property="og:image" content="https://files.example/a.png">');
  const covered = await previewOf({ contentWarning: "Spoilers" });
  expect(covered).toContain('<meta property="og:description" content="Spoilers">');
  expect(covered).not.toMatch(/ending|a\.png/);
});

it("the way to follow is a link to the reader's server, and never a redirect", async () => {
  const { alice, visit } = await createWorld();
  const { status, text } = await visit(`${alice.id}?from=${encodeURIComponent("@bo@social.example")}`);
  expect(status).toBe(200);
  expect(text).toContain(`href="https://social.example/authorize_interaction?uri=${encodeURIComponent(alice.id)}"`);
  for (const from of ["javascript:alert(1)", '"><b>']) {
    const refused = (await visit(`${alice.id}?from=${encodeURIComponent(from)}`)).text;
    expect(refused).toContain(`value="${escapeHtml(from)}"`);
    expect(refused).toContain("That is no handle.");
  }
});

it("what names a page elsewhere leads there", async () => {
  const { instance, account, visit } = await createWorld();
  const dora = await account("dora", Person.create({ url: "https://blog.example/" }));
  const { object } = await instance.send(dora, Note.create({ to: PUBLIC, url: "https://blog.example/1" }));
  const answers = await Promise.all([dora.id, object[0].id].map(visit));
  expect(answers.map(({ headers }) => headers.get("location"))).toEqual([
    "https://blog.example/",
    "https://blog.example/1",
  ]);
});

it("an application replaces a page, or switches one off", async () => {
  const profile = ({ handle, posts }) => `<h1>${handle} has ${posts.length}</h1>`;
  const post = ({ post }) => new Response(post.content, { status: 203 });
  const { instance, alice, visit } = await createWorld({ pages: { profile, post, hashtag: false } });
  const { id } = await instance.post(alice, { text: "Hello #tea" });
  const page = await visit(alice.id);
  expect(page.text).toBe("<h1>alice@home.example has 1</h1>");
  expect(page.headers.get("content-security-policy")).toContain("default-src 'none'");
  expect([(await visit(id)).status, (await visit(`${HOME}/tags/tea/`)).status]).toEqual([203, 404]);
  expect(await instance.handle(new Request(`${HOME}/tags/tea/`, { headers: BROWSER }))).toBeUndefined();
});

it.each([{ pages: false }, { signedFetch: true }])("with %j there are no pages", async (options) => {
  const { alice, visit } = await createWorld(options);
  expect((await visit(alice.id)).status).toBe(406);
});

it("a template that throws gives a 500 that tells nothing", async () => {
  const failure = new Error("The password is hunter2.");
  const { alice, visit, errors } = await createWorld({ pages: { profile: () => Promise.reject(failure) } });
  expect(await visit(alice.id)).toMatchObject({ status: 500, text: expect.not.stringContaining("hunter2") });
  expect(errors.splice(0)).toEqual([failure]);
});
