import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { Activity, CryptographicKey, Link, Note, OrderedCollection, registry, Service } from "fedloom";
import { describe, expect, it } from "vitest";
import { infer } from "../../generator/infer/index.js";
import { fieldsOf, folderWith, inferFrom, keysOf, moduleOf, NS } from "./support.js";

const AS = "https://www.w3.org/ns/activitystreams";
const BOOKS = "https://books.example/ns#";
const A = "https://a.example/1";

/** Infers from payloads, and checks that the module types every field of each and writes the same keys back. */
async function inferred(...payloads: object[]) {
  const { turtle } = await inferFrom(folderWith({ "all.json": payloads }));
  const module = await moduleOf(turtle);
  const values = payloads.map((payload) => module.parse(payload));
  expect(values.flatMap(fieldsOf).filter(({ typed }) => !typed)).toEqual([]);
  expect(values.map((value) => keysOf(module.serialize(value)))).toEqual(payloads.map((payload) => keysOf(payload)));
  return { turtle, values, ...module };
}

describe("what is inferred", () => {
  it("takes each IRI from the payloads' contexts, and the namespace for the rest", async () => {
    const context = [AS, { b: BOOKS, Review: "b:Review", stars: "b:rating" }];
    const { terms, turtle } = await inferred(
      { "@context": context, type: "Review", stars: 4, "b:isbn": "9780000000002", mood: "calm" },
      { "@context": AS, type: "Review", stars: 4.5 },
    );
    expect(Object.values(terms).map(({ iri }) => iri)).toEqual([
      `${BOOKS}Review`,
      `${BOOKS}isbn`,
      `${NS}mood`,
      `${BOOKS}rating`,
    ]);
    expect(turtle).toContain("# Seen twice. Guessed: one value, a number.\n");
    expect(turtle).toContain("# Seen once, with no IRI. Guessed: one value, a string.\n");
  });

  it.each([
    [[true], ["boolean"]],
    [[1, 2], ["integer"]],
    [[1, 2.5], ["decimal"]],
    [["2026-01-02T03:04:05Z"], ["dateTime"]],
    [["2026-01-02"], ["date"]],
    [[A], ["anyURI"]],
    [[A, ""], ["string"]],
    [["2026-01-02T03:04:05Z", "soon"], ["string"]],
    [
      [3, "3"],
      ["integer", "string"],
    ],
  ])("gives the values %j the datatypes %j, and reads each as it was sent", async (samples, datatypes) => {
    const { terms, values } = await inferred(...samples.map((extra) => ({ type: "Note", extra })));
    expect(terms.extra.definition.datatypes.toSorted()).toEqual(datatypes);
    expect(values.map((value) => terms.extra.get(value))).toEqual(samples);
  });

  it("tells one value from many, and keeps the way that a lone one was sent", async () => {
    const { values, serialize } = await inferred(
      { type: "Note", one: "a", many: ["a"], either: "a" },
      { type: "Note", either: ["a", "b"] },
    );
    expect(values[0]).toMatchObject({ one: "a", many: ["a"], either: ["a"] });
    expect(serialize(values[0])).toMatchObject({ one: "a", many: ["a"], either: "a" });
  });

  it.each([
    [{ type: ["Note", "Thing"] }, Note],
    [{ type: "Thing", actor: A, object: A }, Activity],
    [{ type: "Thing", content: "", attributedTo: A }, Note],
    [{ type: "Thing", href: A }, Link],
    [{ type: "Thing", inbox: A, outbox: A }, Service],
    [{ type: "Thing", orderedItems: [A] }, OrderedCollection],
    [{ type: "Person", publicKey: { type: "Thing", publicKeyPem: "" } }, CryptographicKey],
  ])("guesses the parent in %j", async (payload, parent) => {
    expect((await inferred(payload)).terms.Thing.parents).toEqual([parent]);
  });

  it("takes a parent from a type's name, unless its fields say otherwise", async () => {
    const { terms } = await inferred({ type: "VoiceNote" }, { type: "PinNote", actor: A, object: A });
    expect([terms.VoiceNote.parents, terms.PinNote.parents]).toEqual([[Note], [Activity]]);
  });

  it("looks inside unknown properties, at typed and typeless objects", async () => {
    const { terms, values } = await inferred({
      "@context": [AS, { b: BOOKS, pages: "b:pages" }],
      type: "Note",
      book: { type: "Book", name: "Emma", pages: 474, shelf: { row: 2, label: "Novels" } },
    });
    expect(terms.pages.iri).toBe(`${BOOKS}pages`);
    expect(terms.Book.is(values[0].book)).toBe(true);
    expect(terms.Shelf.is(values[0].book.shelf)).toBe(true);
    expect(values[0].book.shelf).toMatchObject({ row: 2, label: "Novels" });
  });

  it("reads natural language and lists", async () => {
    const context = [AS, { steps: { "@id": `${BOOKS}steps`, "@container": "@list" } }];
    const { terms } = await inferred({
      "@context": context,
      type: "Note",
      motto: "a",
      mottoMap: { de: "b" },
      steps: [1],
    });
    expect([terms.motto.definition.text, terms.steps.definition.ordered]).toEqual([true, true]);
  });

  it("defines a term that a server has put into the namespace of Activity Streams", async () => {
    const { terms } = await inferred({ "@context": [AS, { glow: "as:glow", Lamp: "as:Lamp" }], type: "Lamp", glow: 1 });
    expect([terms.Lamp.iri, terms.glow.iri]).toEqual([`${AS}#Lamp`, `${AS}#glow`]);
  });

  it("reads one name under each IRI that it was given", async () => {
    const under = (namespace: string) => ({
      "@context": [AS, { mood: `${namespace}mood` }],
      type: "Note",
      mood: "calm",
    });
    const { terms, values } = await inferred(under(BOOKS), under(BOOKS), under("https://old.example/ns#"));
    expect(terms.mood.iri).toBe(`${BOOKS}mood`);
    expect(values.map((value) => terms.mood.get(value))).toEqual(["calm", "calm", "calm"]);
  });

  it("keeps two names apart that a context has given one IRI", async () => {
    const context = [AS, { views: "http://schema.org/Number", volume: "http://schema.org/Number" }];
    const payload = { "@context": context, type: "Note", views: 1, volume: 2 };
    const { turtle } = await inferFrom(folderWith({ "a.json": payload }));
    const { parse, serialize } = await moduleOf(turtle);
    expect(turtle).toContain("a datatype's IRI: views, volume.");
    expect(serialize(parse(payload))).toMatchObject({ views: 1, volume: 2 });
  });

  it("gives a bundled name that is used for something else a term of its own", async () => {
    const { terms } = await inferred({ type: "Follow", actor: A, object: A, state: "pending" });
    expect(Object.values(terms).map(({ iri }) => iri)).toEqual([`${NS}state`]);
  });

  it("generates when there is nothing to define", async () => {
    expect((await inferred({ "@context": AS, type: "Note", content: "Hello" })).terms).toEqual({});
  });

  it("quotes no content, also where that stands in keys", async () => {
    const votes = ["secretA", "secretB", "secretC"].map((voter) => ({ type: "Note", votes: { [voter]: 1 } }));
    const tables = { type: "Note", text: "secret text", by: { "https://a.example/secret": 1 }, emoji: { "🤫": 2 } };
    const { turtle, terms } = await inferred(...votes, tables);
    expect(turtle).not.toMatch(/secret|🤫/);
    expect(Object.keys(terms)).toEqual(["by", "emoji", "text", "votes"]);
  });

  it("leaves out names that Turtle or TypeScript could mistake for code", async () => {
    const context = [AS, { odd: "https://a.example/> . <b" }];
    const payload = { "@context": context, type: 'X" .\n', 'a" ;\n# b': 1, odd: 1, constructor: 1, "*/": 1 };
    const { turtle } = await inferFrom(folderWith({ "a.json": payload }));
    expect(Object.values((await moduleOf(turtle)).terms).map(({ iri }) => iri)).toEqual([`${NS}constructor`]);
    expect(turtle).toContain("was left out 4 times");
  });
});

describe("what is read", () => {
  const context = [AS, { stars: `${BOOKS}stars` }];
  const note = { type: "Note", stars: 3 };
  const payload = { "@context": context, ...note };
  const line = JSON.stringify(payload);

  it.each([
    ["JSON Lines", `${line}\r\n\r\n${line}`, 2],
    ["documents in a row", JSON.stringify(payload, undefined, 2).repeat(2), 2],
    ["an array", [payload, payload], 2],
    ["an outbox", { "@context": context, type: "OrderedCollection", orderedItems: [note, A, note] }, 3],
    ["an outbox with its context last", { orderedItems: [note, note], "@context": context, id: A }, 3],
    ["UTF-16", Buffer.from(`\ufeff${line}\n${line}`, "utf16le"), 2],
  ])("%s", async (_form, content, payloads) => {
    const result = await inferFrom(folderWith({ file: content }));
    expect(result).toMatchObject({ payloads, skipped: [] });
    expect(result.turtle).toContain("# Seen twice. Guessed: one value, a whole number.\nbooks:stars a");
  });

  it.each([`[\n${line},\n${line}\n]`, `${line}\r${line}\r`])(
    "a file that is only named like JSON Lines",
    async (text) => {
      expect(await inferFrom(folderWith({ "a.jsonl": text }))).toMatchObject({ payloads: 2, skipped: [] });
    },
  );

  it("an outbox far larger than one payload may be", async () => {
    const orderedItems = Array.from({ length: 50 }, () => ({ ...note, content: "x".repeat(100_000) }));
    const folder = folderWith({ "outbox.json": { "@context": context, type: "OrderedCollection", orderedItems } });
    expect(await inferFrom(folder)).toMatchObject({ payloads: 51, properties: 1, skipped: [] });
  });

  it("names and skips whatever is no payload, and reads the rest", async () => {
    const folder = folderWith({
      "a.jsonl": `${line}\n{"type":\n${line}\n7\n`,
      "b.png": Buffer.from([0x89, 0x50, 0x4e, 0x47, 0, 0xff]),
      "c.json": { name: "tool", type: "module" },
      "d.json": "",
      "e.tar.gz": gzipSync(line),
      "f.json": `{"@context":"${AS}","orderedItems":[${line},{"ty`,
      "g.json": { "@context": { a: `${BOOKS}a` } },
    });
    const { payloads, skipped } = await inferFrom(folder);
    expect(payloads).toBe(3);
    expect(skipped.map(({ file, line, code }) => `${file.slice(folder.length + 1)} ${line} ${code}`).sort()).toEqual([
      "a.jsonl 2 invalid-json",
      "a.jsonl 4 not-a-payload",
      "b.png undefined invalid-json",
      "c.json undefined not-a-payload",
      "d.json undefined not-a-payload",
      "e.tar.gz undefined not-a-payload",
      "f.json undefined invalid-json",
      "g.json undefined not-a-payload",
    ]);
  });

  it("refuses a missing path, a bad namespace, and input with no payload", async () => {
    const folder = folderWith({ "a.json": "[]" });
    await expect(inferFrom(join(folder, "missing"))).rejects.toMatchObject({ code: "unreadable-file" });
    await expect(inferFrom(folder)).rejects.toMatchObject({ code: "no-payloads" });
    await expect(infer([folder], { registry, namespace: "books" })).rejects.toMatchObject({
      code: "invalid-namespace",
    });
  });
});
