import { Note, parse, serialize, validate } from "fedloom";
import { expect, test } from "vitest";
import { codeOf, document } from "./support.js";

const text = JSON.stringify(document({ type: "Note", content: "Grüße 🌱" }));
const utf16 = (source) => Buffer.from(source, "utf16le");

test.each([
  ["text with a byte-order mark", `\ufeff${text}`],
  ["UTF-8 with one", Buffer.from(`\ufeff${text}`)],
  ["UTF-16LE", utf16(`\ufeff${text}`)],
  ["UTF-16BE", utf16(`\ufeff${text}`).swap16()],
  ["UTF-16 without a mark", utf16(text).swap16()],
  ["an ArrayBuffer", new TextEncoder().encode(text).buffer],
])("%s reads as the clean text does", (_form, input) => {
  expect(parse(input)).toEqual(Note.create({ content: "Grüße 🌱" }));
});

test.each([
  ['{\n  "a": [1, 2,]\n}', 'unexpected "]" at line 2, column 14'],
  ['{"a": "line\nbreak"}', 'unexpected "\\n" at line 1, column 12'],
  ['{"a": {}} x', 'unexpected "x" at line 1, column 11'],
  ["{'a': 1}", "column 2"],
  ['{"a": [[', "unexpected end at line 1, column 9"],
  ["", "unexpected end at line 1, column 1"],
  [Buffer.from([0x7b, 0x22, 0xc3, 0xbc, 0xfc, 0x22]), "not valid UTF-8 at byte 4"],
])("the position is given for %j", (input, message) => {
  expect(() => parse(input)).toThrow(message);
});

const nest = (key, depth) => `${`{"${key}":`.repeat(depth)}1${"}".repeat(depth)}`;
const terms = (count) => Object.fromEntries(Array.from({ length: count }, (_, index) => [`t${index}`, "as:name"]));

test.each([
  ["too-large", `{"name":"${"é".repeat(2_200_000)}"}`, { bytes: 5_000_000 }],
  ["too-deep", nest("object", 100), { depth: 101 }],
  ["too-deep", nest("unknown", 100), { depth: 101 }],
  ["too-deep", `{"to":${"[".repeat(100)}${"]".repeat(100)}}`, { depth: 110 }],
  ["list-too-long", { to: Array(100_001).fill("a") }, { listLength: 200_000 }],
  ["context-too-large", document({}, terms(6_000)), { contextSize: 20_000 }],
  ["context-too-large", document({}, ...Array(300).fill({})), { depth: 100 }],
])("%s, unless the limit is raised", (code, input, limits) => {
  expect(codeOf(() => parse(input))).toBe(code);
  expect(codeOf(() => parse(input, { limits }))).toBe("no error");
  expect(validate(input)).toMatchObject([{ severity: "error", code }]);
});

const many = (count, item) => Array.from({ length: count }, (_, index) => item(index));
const keys = (count) => Object.fromEntries(many(count, (index) => [`k${index}`, "x"]));

test.each([
  ["keys", "of one node", keys(30)],
  ["keys", "spread over nodes", { tag: many(10, () => keys(3)) }],
  ["keys", "in unknown members", { raw: many(10, () => keys(3)) }],
  ["keys", "of a language map", { nameMap: keys(30) }],
  ["nodes", "in fields", { tag: many(30, () => ({ name: "n" })) }],
  ["nodes", "in unknown members", { raw: many(30, () => ({})) }],
  ["types", "of one node", { type: many(30, (index) => `T${index}`) }],
  ["types", "spread over nodes", { tag: many(10, (index) => ({ type: ["Note", "Person", `T${index}`] })) }],
  ["contexts", "spread over nodes", { tag: many(30, (index) => ({ "@context": { [`a${index}`]: "x:y" }, a: 1 })) }],
])("the %s %s count towards one total, whatever is remembered from earlier documents", (total, _place, members) => {
  const json = document(members);
  expect(codeOf(() => parse(json, { limits: { [total]: 50 } }))).toBe("no error");
  expect(() => parse(json, { limits: { [total]: 20 } })).toThrow(`the limit "${total}" is 20`);
});

test("a program that makes room for an archive meets no total, unless it sets one", () => {
  const archive = document({ tag: many(8_001, () => ({ "@context": {}, name: "n" })) });
  const codeUnder = (limits) => codeOf(() => parse(archive, { limits }));
  expect([undefined, { bytes: 1e6 }, { bytes: 1e8, contexts: 100 }].map(codeUnder)).toEqual(many(3, () => "too-large"));
  expect([{ bytes: 1e8 }, { listLength: 1e6 }].map(codeUnder)).toEqual(["no error", "no error"]);
});

const LONG = `https://x.example/${"x".repeat(2000)}/`;

test.each([
  ["context-too-large", "a long IRI", document({ to: "a" }, { "@base": LONG + LONG })],
  ["context-too-large", "aliases", document({}, Object.fromEntries(many(40, (index) => [`v${index}`, "@value"])))],
  ["context-too-large", "unknown contexts", document({}, ...many(20, (index) => `urn:${index}`))],
  ["too-large", "@base", document({ to: many(10_000, () => "a") }, { "@base": LONG })],
  ["too-large", "a prefix", document({ to: many(10_000, () => "p:") }, { p: LONG })],
  ["too-large", "a term in many nodes", document({ tag: many(10_000, () => ({ t: 1 })) }, { t: LONG })],
  [
    "too-large",
    "a key's own context, which each value would repeat",
    document({ k: many(7_000, () => ({ "a/b": 1 })) }, { k: { "@id": "as:tag", "@context": { t: LONG, u: LONG } } }),
  ],
  ["too-large", "a term in raw JSON", document({ raw: many(10_000, () => ({ "@context": {}, t: 1 })) }, { t: LONG })],
])("%s for a small document that would grow through %s", (code, _cause, json) => {
  expect(codeOf(() => parse(json))).toBe(code);
});

test("a forgotten await is refused, and a Date or a URL in decoded input is its string", () => {
  expect(codeOf(() => parse(Promise.resolve(text)))).toBe("not-an-object");
  const members = { published: new Date(0), url: new URL("https://x.example/") };
  expect(parse({ type: "Note", ...members })).toEqual(Note.create(members));
});

test("nesting far past the stack, and cycles, get a code", () => {
  expect(codeOf(() => parse(nest("object", 100_000)))).toBe("too-deep");
  expect(codeOf(() => parse(`{"@context":${nest("a", 100_000)}}`))).toBe("too-deep");
  const cycle = { type: "Note", tag: [] };
  cycle.tag.push(cycle);
  expect([codeOf(() => parse(cycle)), codeOf(() => serialize(cycle))]).toEqual(["too-deep", "too-deep"]);
});

test("__proto__ is only a key", () => {
  const members = '"__proto__":{"polluted":1},"constructor":2,"nameMap":{"__proto__":"x"}';
  const value = parse(`{"@context":{"__proto__":"https://x.example/p"},"type":"__proto__",${members}}`);
  expect([value.polluted, {}.polluted]).toEqual([undefined, undefined]);
  expect(JSON.stringify(serialize(structuredClone(value)))).toContain(members);
});
