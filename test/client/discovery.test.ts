import { readFileSync } from "node:fs";
import { Person } from "fedloom";
import { describe, expect, test } from "vitest";
import { corpusPath, hasCorpus } from "../support/corpus.js";
import { json, mockNetwork, person } from "./support.js";

const ann = "https://social.a.test/ann";
const actor = { [ann]: person(ann, { preferredUsername: "ann" }) };
const jrd = (subject: string, href = ann) => ({
  subject: `acct:${subject}`,
  links: [
    null,
    { rel: "self", type: "text/html", href: "https://x.test/" },
    { rel: "self", type: "application/activity+json", href },
  ],
});
const finger = (handle: string, answer: object = jrd(handle)) => ({
  [`https://${handle.split("@")[1]}/.well-known/webfinger?resource=acct:${handle}`]: () => json(answer),
});
const text =
  (body: string, headers = {}) =>
  () =>
    new Response(body, { headers: { "content-type": "text/html", ...headers } });

test.each(["@ann@social.a.test", "ann@SOCIAL.a.test", " acct:ann@social.a.test\n", ann])(
  "looks up %j",
  async (query) => {
    const { client } = mockNetwork({ ...actor, ...finger("ann@social.a.test") });
    const found = await client.lookup(query);
    expect(Person.is(found) && found.id).toBe(ann);
  },
);

test.each(["ann", "@ann", "@ann@a.test/path", "a@b@c", "ftp://a.test/", ""])("refuses to look up %j", async (query) => {
  const { client, requests } = mockNetwork({});
  await expect(client.lookup(query)).rejects.toMatchObject({ code: "invalid-handle" });
  expect(requests).toEqual([]);
});

test.each([
  ["element", text(`<html><LINK href='${ann}' rel=alternate type="application/activity&#43;json">`)],
  [
    "header",
    text("", { link: `<https://x.test/a,b>; rel="next", <${ann}>; rel="alternate"; type="application/activity+json"` }),
  ],
])("follows a page's link %s", async (_, page) => {
  const { client } = mockNetwork({ ...actor, "https://blog.test/": page });
  expect((await client.lookup("https://blog.test/")).id).toBe(ann);
});

describe("a user and a group of the same name", () => {
  const [user, group] = ["https://a.test/u/bikes", "https://a.test/c/bikes"];
  const actors = { [user]: person(user), [group]: person(group, { type: "Group" }) };
  const link = (href: string, type?: string) => ({
    ...{ rel: "self", type: "application/activity+json", href },
    properties: { "https://www.w3.org/ns/activitystreams#type": type },
  });

  test.each([
    ["the user first", [link(user, "Person"), link(group, "Group")]],
    ["the group first", [link(group, "Group"), link(user, "Person")]],
    ["no labels", [link(user), link(group)]],
  ])("are told apart by @ and !, with %s", async (_, links) => {
    const { client } = mockNetwork({ ...actors, ...finger("bikes@a.test", { links }) });
    expect((await client.lookup("@bikes@a.test")).id).toBe(user);
    expect((await client.lookup("!bikes@a.test")).id).toBe(group);
  });

  test("@ finds a lone group, but ! never gives a user", async () => {
    const { client } = mockNetwork({
      ...actors,
      ...finger("club@a.test", { links: [link(group, "Group")] }),
      ...finger("ann@a.test", { links: [link(user)] }),
    });
    expect((await client.lookup("@club@a.test")).id).toBe(group);
    await expect(client.lookup("!ann@a.test")).rejects.toMatchObject({ code: "not-found" });
  });
});

test("falls back on host-meta", async () => {
  const { client } = mockNetwork({
    "https://a.test/.well-known/host-meta": text(
      '<XRD><Link rel="lrdd" template="https://b.test/wf?v=1&amp;q={uri}"/></XRD>',
    ),
    "https://b.test/wf?v=1&q=acct:ann@a.test": () => json(jrd("ann@a.test")),
  });
  expect(await client.webFinger("ann@a.test")).toMatchObject({ subject: "acct:ann@a.test", aliases: [] });
});

describe("handles", () => {
  const ownHost = finger("ann@social.a.test", jrd("ann@a.test"));

  test("a handle on another domain holds when both hosts agree", async () => {
    const { client } = mockNetwork({ ...actor, ...ownHost, ...finger("ann@a.test") });
    expect(await client.handleOf(await client.lookup("@ann@a.test"))).toBe("ann@a.test");
  });

  test("a domain cannot claim somebody else's actor", async () => {
    const { client } = mockNetwork({ ...actor, ...ownHost, ...finger("ann@e.test") });
    await expect(client.lookup("@ann@e.test")).rejects.toMatchObject({ code: "unconfirmed-handle" });
  });

  test("an actor cannot claim somebody else's domain", async () => {
    const { client } = mockNetwork({
      ...actor,
      ...ownHost,
      ...finger("ann@a.test", jrd("ann@a.test", "https://a.test/real")),
    });
    expect(await client.handleOf(await client.lookup(ann))).toBe("ann@social.a.test");
  });

  test("nor a neighbour's name", async () => {
    const { client } = mockNetwork({ ...actor, ...finger("ann@social.a.test", jrd("ann@social.a.test", `${ann}2`)) });
    expect(await client.handleOf(await client.lookup(ann))).toBeUndefined();
  });
});

test("reads the newest NodeInfo", async () => {
  const link = (version: string) => ({
    rel: `http://nodeinfo.diaspora.software/ns/schema/${version}`,
    href: `https://a.test/${version}`,
  });
  const { client } = mockNetwork({
    "https://a.test/.well-known/nodeinfo": () => json({ links: [link("2.1"), link("2.0"), { rel: "z", href: "x" }] }),
    "https://a.test/2.1": () => json({ version: "2.1", software: { name: "loom" } }),
  });
  for (const server of ["a.test", "https://a.test/@ann"])
    expect((await client.nodeInfo(server)).software.name).toBe("loom");
  await expect(client.nodeInfo("b.test")).rejects.toMatchObject({ code: "not-found" });
});

test
  .skipIf(!hasCorpus)
  .each(["framasoft@framatube.org.json", "mike@osada.macgirvin.com.json", "webfinger_emelie.json"])(
  "keeps every link of %s",
  async (file) => {
    const answer = JSON.parse(readFileSync(corpusPath(`discovery/tesla_mock/${file}`), "utf8"));
    const { client } = mockNetwork(finger("x@a.test", answer));
    expect((await client.webFinger("x@a.test")).links).toEqual(answer.links);
  },
);
