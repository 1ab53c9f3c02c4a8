import { idOf, Note } from "fedloom";
import { describe, expect, test } from "vitest";
import { activity, mockNetwork } from "./support.js";

const at = (path: string | number) => `https://a.test/${path}`;
const page = (id: string, items: number[], rest = {}) => ({
  id: at(id),
  type: "OrderedCollectionPage",
  orderedItems: items.map(at),
  ...rest,
});
const outbox = (rest: object) => ({ id: at("outbox"), type: "OrderedCollection", ...rest });
const network = (...documents) => mockNetwork(Object.fromEntries(documents.map((document) => [document.id, document])));

async function all<T>(items: AsyncIterable<T>) {
  const found: T[] = [];
  for await (const item of items) found.push(item);
  return found;
}

describe("walks", () => {
  test.each([
    ["pages", [outbox({ first: at("a") }), page("a", [1], { next: at("b") }), page("b", [2], { first: at("a") })]],
    ["an outbox typed as a page", [page("outbox", [1], { next: at("b"), first: at("outbox") }), page("b", [2])]],
    [
      "an inline first without id",
      [outbox({ first: { type: "CollectionPage", items: at(1), next: at("b") } }), page("b", [2])],
    ],
    ["items on an ordered collection", [outbox({ items: [at(1), at(2)] })]],
    ["an empty page with a next", [outbox({ first: page("a", [], { next: at("b") }) }), page("b", [1, 2])]],
    ["a first that is a link", [outbox({ first: { type: "Link", href: at("b") } }), page("b", [1, 2])]],
    ["a first that is a stub", [outbox({ first: { type: "CollectionPage", id: at("b") } }), page("b", [1, 2])]],
    ["a cycle", [outbox({ first: at("a") }), page("a", [1], { next: at("b") }), page("b", [2], { next: at("a") })]],
    ["pages that overlap", [outbox({ orderedItems: [at(1)], first: at("a") }), page("a", [1, 2])]],
  ])("%s", async (_, documents) => {
    expect(await all(network(...documents).client.items(at("outbox")))).toEqual([at(1), at(2)]);
  });

  test("fetch no more than is asked for, and end on an endless collection", async () => {
    const endless = new Proxy(
      {},
      { get: (_, url: string) => () => activity(page("x", [url.length], { next: `${url}x` })) },
    );
    const { client, requests } = mockNetwork(endless);
    expect(await all(client.items(at("x"), { limit: 2 }))).toHaveLength(2);
    expect(requests).toHaveLength(2);
    expect(await all(client.pages(at("x"), { maxPages: 5 }))).toHaveLength(6);
  });

  test("refuse what is no collection", async () => {
    const { client } = network({ id: at(1), type: "Note" });
    await expect(all(client.items(at(1)))).rejects.toMatchObject({ code: "not-a-collection" });
  });
});

describe("embedded objects", () => {
  const own = { id: at(1), type: "Note", content: "own" };
  const foreign = { id: "https://b.test/2", type: "Note", content: "real" };

  test("from another origin are only ids in a walk", async () => {
    const { client } = network(outbox({ orderedItems: [own, { ...foreign, content: "forged" }] }));
    expect(await all(client.items(at("outbox")))).toMatchObject([own, foreign.id]);
  });

  test("from another origin are refetched by dereference", async () => {
    const { client, requests } = network(foreign);
    const items = [
      Note.create(own),
      Note.create({ ...foreign, content: "forged" }),
      Note.create({ content: "anonymous" }),
    ];
    const found = await all(client.dereference(items, { from: at("holder") }));
    expect(found.map((note) => note.content)).toEqual(["own", "real", "anonymous"]);
    expect(requests).toHaveLength(1);
  });

  test("that cannot be fetched are thrown, or reported and skipped", async () => {
    const { client } = network(foreign);
    const codes: string[] = [];
    await expect(all(client.dereference(at(9)))).rejects.toMatchObject({ code: "not-found" });
    const found = await all(client.dereference([at(9), foreign.id], { onError: ({ code }) => codes.push(code) }));
    expect([found.map(idOf), codes]).toEqual([[foreign.id], ["not-found"]]);
  });
});
