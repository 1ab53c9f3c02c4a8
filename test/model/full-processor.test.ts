import { Create, Note, parse, serialize } from "fedloom";
import { parseJsonLd } from "fedloom/jsonld";
import { expect, test } from "vitest";
import { statementsOf } from "../support/oracle.js";
import { A, AS, AS_CONTEXT, B, C, codeOf, document } from "./support.js";

const note = { id: B, type: "Note", content: "Hi" };
const create = { id: A, type: "Create", object: B };
const tree = Create.create({ id: A, object: Note.create(note) });

test.each([
  ["@graph", document({ "@graph": [note, create] })],
  ["an alias of @graph", document({ all: [create, note] }, { all: "@graph" })],
  ["@included", document({ ...create, "@included": [note] })],
  ["@nest", document({ id: A, type: "Create", more: { object: note } }, { more: "@nest" })],
])("%s is refused by parse, and read as a tree by parseJsonLd", async (_form, json) => {
  expect(codeOf(() => parse(json))).toBe("unsupported-form");
  expect(await parseJsonLd(JSON.stringify(json))).toEqual(tree);
});

test("an array of nodes is read too", async () => {
  expect(await parseJsonLd([document(note), create])).toEqual(tree);
});

test.each([
  ["@reverse", document({ ...note, "@reverse": { object: { id: A, type: "Create" } } })],
  ["a reverse term", document({ ...note, object: A }, { object: { "@reverse": "as:object", "@type": "@id" } })],
  ["a node that nothing refers to", document({ ...note, "@included": [{ id: C, name: "apart" }] })],
])("%s is kept", async (_form, json) => {
  expect(codeOf(() => parse(json))).toBe("unsupported-form");
  const value = await parseJsonLd(json);
  expect([Note.is(value), value.content, value.object]).toEqual([true, "Hi", undefined]);
  expect(await statementsOf(serialize(value))).toEqual(await statementsOf(json));
});

test("only the caller's loader gets contexts, and only unknown ones", async () => {
  const asked = [];
  const documents = { [A]: `{"@context": ["${B}"]}`, [B]: { "@context": { title: `${AS}name` } } };
  const loader = async (url) => asked.push(url) && documents[url];
  expect(await parseJsonLd(document({ type: "Note", title: "t" }, A), { loader })).toEqual(Note.create({ name: "t" }));
  expect(asked).toEqual([A, B]);
});

test.each([
  ["unloadable-context", document({ "@graph": [] }, A), undefined],
  ["unloadable-context", document({}, A), () => Promise.reject(new Error("offline"))],
  ["too-many-contexts", document({}, A), async (url) => ({ "@context": `${url}/next` })],
  ["invalid-json-ld", { "@context": AS_CONTEXT, "@graph": [{ "@id": 1 }] }, undefined],
  ["not-an-object", '"{}"', undefined],
])("a failure has the code %s", async (code, json, loader) => {
  await expect(parseJsonLd(json, { loader })).rejects.toMatchObject({ code });
});
