import { acceptsActivity, isActivityMediaType } from "fedloom/client";
import { generateKeyPair, verifyRequest } from "fedloom/signatures";
import { describe, expect, test } from "vitest";
import { ExpiringCache } from "../../runtime/client/cache.js";
import { isPostableMediaType } from "../../runtime/client/media-type.js";
import { AS, activity, json, mockNetwork, redirect, status } from "./support.js";

const { privateKey, publicKey } = await generateKeyPair("rsa");
const signer = { keyId: "https://me.test/actor#key", key: privateKey };
const body = new TextEncoder().encode("{}");
const specOf = (request: Request) => (request.headers.has("signature-input") ? "rfc9421" : "cavage");
const verified = async (request: Request) =>
  (await verifyRequest(request, { key: publicKey, now: Date.UTC(2030, 0, 1) })).verified;

describe("media types", () => {
  test.each([
    ["application/activity+json", true, true],
    [" Application/Activity+JSON ; charset=UTF-8", true, true],
    [`application/ld+json; profile="${AS}"`, true, true],
    [`application/ld+json;charset=utf-8;PROFILE="https://x.test/a;b ${AS}"`, true, true],
    [`application/ld+json; profile="${AS}.evil"`, false, true],
    ["application/json", false, true],
    ["text/plain; x=application/activity+json", false, false],
    [undefined, false, false],
  ])("%s", (type, fetched, posted) => {
    expect([isActivityMediaType(type), isPostableMediaType(type)]).toEqual([fetched, posted]);
  });

  test.each([
    [`application/ld+json; profile="a,b ${AS}", text/html;q=0.1`, true],
    ["text/html, application/activity+json;q=0.9", false],
    ["application/activity+json;q=0", false],
    ["*/*", false],
  ])("Accept: %s", (accept, expected) => expect(acceptsActivity(accept)).toBe(expected));
});

describe("signed requests", () => {
  test("cavage first, RFC 9421 after a 401, remembered by host", async () => {
    const modern = async (request: Request) =>
      status(specOf(request) === "rfc9421" && (await verified(request)) ? 202 : 401);
    const routes = { "https://new.test/inbox": modern, "https://old.test/inbox": () => status(202) };
    const { client, requests } = mockNetwork(routes, { signer });
    for (const host of ["new", "new", "old"])
      expect((await client.post(`https://${host}.test/inbox`, body)).status).toBe(202);
    expect(requests.map(specOf)).toEqual(["cavage", "rfc9421", "rfc9421", "cavage"]);
  });

  test("a 400 to the second try does not make a passing 401 final", async () => {
    const routes = { "https://old.test/inbox": (request) => status(specOf(request) === "cavage" ? 401 : 400) };
    const { client, requests } = mockNetwork(routes, { signer });
    expect((await client.post("https://old.test/inbox", body)).status).toBe(401);
    await client.post("https://old.test/inbox", body);
    expect(requests.map(specOf)).toEqual(["cavage", "rfc9421", "cavage", "rfc9421"]);
  });

  test("a GET is signed anew for each redirect, and a token stays on its origin", async () => {
    const id = "https://b.test/note?x=1";
    const secure = async (request: Request) =>
      (await verified(request)) ? activity({ id, type: "Note" }) : status(404);
    const { client, requests } = mockNetwork({ "https://a.test/": () => redirect(id), [id]: secure }, { signer });
    await expect(client.fetchObject(id, { signer: null })).rejects.toMatchObject({ code: "not-found", status: 404 });
    expect(await client.fetchObject("https://a.test/", { headers: { Authorization: "Bearer x" } })).toMatchObject({
      id,
    });
    expect(requests.map(({ headers }) => headers.get("authorization"))).toEqual([null, "Bearer x", null]);
  });

  test.each([406, 415])("a POST that gets %i is signed and sent again as activity+json", async (refusal) => {
    const inbox = async (request: Request) =>
      status(
        request.headers.get("content-type") === "application/activity+json" && (await verified(request))
          ? 202
          : refusal,
      );
    const routes = { "https://a.test/inbox": inbox, "https://b.test/inbox": () => status(refusal) };
    const { client, requests } = mockNetwork(routes, { signer });
    expect((await client.post("https://a.test/inbox", body)).status).toBe(202);
    expect((await client.post("https://b.test/inbox", body)).status).toBe(refusal);
    const both = [`application/ld+json; profile="${AS}"`, "application/activity+json"];
    expect(requests.map(({ headers }) => headers.get("content-type"))).toEqual([...both, ...both]);
  });

  test("a POST follows only the redirects that keep its body", async () => {
    const { client } = mockNetwork(
      {
        "https://a.test/308": () => redirect("/inbox", 308),
        "https://a.test/302": () => redirect("/inbox"),
        "https://a.test/inbox": async (request) => status((await verified(request)) ? 202 : 401),
      },
      { signer },
    );
    expect(await client.post("https://a.test/308", body)).toMatchObject({ status: 202, url: "https://a.test/inbox" });
    expect((await client.post("https://a.test/302", body)).status).toBe(302);
  });
});

describe("fetched objects", () => {
  const note = { id: "https://b.test/note", type: "Note" };

  test.each([
    ["wrong-media-type", () => json({ ...note, id: "https://a.test/" })],
    ["invalid-document", () => new Response("{", { headers: { "content-type": "application/activity+json" } })],
    ["invalid-document", { type: "Note" }],
    ["origin-mismatch", note],
    ["origin-mismatch", { ...note, id: "urn:x:1" }],
    ["invalid-url", () => redirect("file:///note")],
    ["invalid-url", () => redirect("https://name:secret@b.test/")],
    ["gone", () => status(410)],
  ])("%s", async (code, route) => {
    const { client } = mockNetwork({ "https://a.test/": route });
    await expect(client.fetchObject("https://a.test/")).rejects.toMatchObject({ code, transient: false });
  });

  test("a copy on another origin gives way to the original", async () => {
    const { client } = mockNetwork({
      "https://a.test/": { ...note, content: "forged" },
      [note.id]: { ...note, content: "real" },
    });
    expect(await client.fetchObject("https://a.test/")).toMatchObject({ content: "real" });
  });

  test("an open redirect does not lend its origin", async () => {
    const { client } = mockNetwork({ [note.id]: () => redirect("https://a.test/"), "https://a.test/": note });
    await expect(client.fetchObject(note.id)).rejects.toMatchObject({ code: "origin-mismatch" });
  });

  test("a failure is remembered for a while", async () => {
    const { client, requests, routes } = mockNetwork({ [note.id]: () => status(503) });
    await expect(client.fetchObject(note.id)).rejects.toMatchObject({ code: "http-error", transient: true });
    routes[note.id] = note;
    await expect(client.fetchObject(note.id)).rejects.toMatchObject({ status: 503 });
    expect(requests).toHaveLength(1);
    expect(await client.fetchObject(note.id, { fresh: true })).toMatchObject(note);
  });

  test("calls share a budget", async () => {
    const { client } = mockNetwork({ [note.id]: note });
    const budget = { fetches: 1 };
    await client.fetchObject(note.id, { budget });
    await expect(client.fetchObject(note.id, { budget })).rejects.toMatchObject({ code: "too-many-fetches" });
    expect(await client.fetchObject(note.id)).toMatchObject(note);
  });
});

test("a cache drops what was used longest ago, by weight", () => {
  const cache = new ExpiringCache(3, 1, () => 0);
  for (const key of "abc") cache.set(key, key);
  cache.get("a");
  cache.set("d", "d", 2);
  expect([..."abcd"].map((key) => cache.get(key))).toEqual(["a", undefined, undefined, "d"]);
});
