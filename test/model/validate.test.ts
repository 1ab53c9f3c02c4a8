import { validate } from "fedloom";
import { expect, test } from "vitest";
import { A, AS_CONTEXT, document } from "./support.js";

const note = (members, ...contexts) => document({ type: "Note", ...members }, ...contexts);

test("a sound document has no problems", () => {
  const members = {
    id: A,
    to: "Public",
    nameMap: { "zh-Hant-TW": "n" },
    tag: { "@set": [{ id: A }] },
    duration: "PT5S",
  };
  expect(validate(note(members))).toEqual([]);
});

test.each([
  ["error", "wrong-value", "$.tag[1].width", note({ tag: [A, { type: "Link", width: -1 }] })],
  ["error", "wrong-value", "$.duration", note({ duration: "five seconds" })],
  ["error", "wrong-value", "$.url", note({ url: { type: "Note" } })],
  ["error", "wrong-value", "$.replies", note({ replies: { type: "Like" } })],
  ["error", "wrong-value", "$.nameMap.en", note({ nameMap: { en: 1 } })],
  ["error", "relative-iri", "$.id", note({ id: "/a" })],
  ["error", "invalid-language-tag", "$.nameMap.en_US", note({ nameMap: { en_US: "n" } })],
  ["error", "invalid-context", '$["@context"][1].a', note({}, { a: 1 })],
  ["error", "disjoint-types", "$.type", document({ type: ["Note", "Link"] })],
  ["error", "wrong-item-order", "$.items", document({ type: "OrderedCollection", items: [] })],
  ["error", "unsupported-form", "$", note({ "@graph": [] })],
  ["error", "invalid-json", "$", "{"],
  ["warning", "missing-context", "$", { type: "Note" }],
  ["warning", "missing-type", "$", { "@context": AS_CONTEXT }],
  ["warning", "unknown-context", '$["@context"][1]', note({}, A)],
  ["warning", "unknown-type", "$.type", document({ type: "Nite" })],
  ["warning", "unknown-property", '$["a b"]', note({ "a b": 1 })],
  ["warning", "undeclared-term", "$.sensitive", note({ sensitive: true })],
  ["warning", "redefined-term", "$.name", note({ name: "n" }, { name: A })],
  ["warning", "unexpected-property", "$.object", document({ type: "Arrive", object: A })],
  ["warning", "quoted-literal", "$.totalItems", document({ type: "Collection", totalItems: "1" })],
  ["warning", "null-value", "$.to[0]", note({ to: [null] })],
  ["warning", "empty-iri", "$.url", note({ url: "" })],
])("%s %s at %s", (severity, code, path, json) => {
  expect(validate(json)).toEqual([{ severity, code, path, message: expect.stringMatching(/\w.*[.?]$/) }]);
});
