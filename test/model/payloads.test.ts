import {
  Accept,
  ASObject,
  Collection,
  Hashtag,
  Image,
  Link,
  Note,
  Person,
  PUBLIC,
  parse,
  serialize,
  textOf,
  validate,
} from "fedloom";
import { expect, test } from "vitest";
import { A, AS, AS_CONTEXT, B, C, document, read, rewritten } from "./support.js";

const codesOf = (json) => validate(json).map(({ code, path }) => `${code} ${path}`);

test("any member of a type array matches, and all are kept", () => {
  const json = document({ type: ["x:Bot", "Person", "Note"] }, { x: "https://x.example/#" });
  expect([Person.is(parse(json)), Note.is(parse(json))]).toEqual([true, true]);
  expect(rewritten(json)).toEqual(json);
  expect(rewritten(document({ type: ["Note"] })).type).toBe("Note");
});

test("one value and many are both read, and written as servers expect", () => {
  const json = document({
    type: "Like",
    to: A,
    tag: B,
    actor: [A],
    object: [B],
    inReplyTo: [C],
    url: [A],
    id: C,
    name: ["x"],
  });
  expect(parse(json)).toMatchObject({ to: [A], tag: [B], actor: [A], name: "x" });
  expect(rewritten(json)).toEqual({ ...json, to: [A], tag: [B], actor: A, object: B, inReplyTo: C, url: A, name: "x" });
});

test("the public audience has one spelling", () => {
  const to = ["Public", "as:Public", PUBLIC, { id: "as:Public" }];
  expect(rewritten(document({ type: "Note", to })).to).toEqual(to.map(() => PUBLIC));
});

test("null and an empty IRI are absent, and empty text is not", () => {
  const note = read({ type: "Note", id: null, inReplyTo: null, cc: [null], url: "", to: [A, "", null], summary: "" });
  expect(note).toEqual(Note.create({ to: A, summary: "" }));
});

test.each([
  ["2025-01-01 12:34:56", "2025-01-01T12:34:56Z", "missing-time-zone"],
  ["2025-01-01T12:34+01:00", "2025-01-01T12:34:00+01:00", undefined],
  ["2025-01-01T12:34:56+0000", "2025-01-01T12:34:56+00:00", "nonstandard-date"],
  ["2025-01-01T12:34:56+00:00Z", "2025-01-01T12:34:56+00:00", "nonstandard-date"],
  ["2025-01-01T12:34:56.123456789-03:30", "2025-01-01T12:34:56.123456789-03:30", undefined],
  ["2025-02-30T00:00:00Z", undefined, "wrong-value"],
  ["yesterday", undefined, "wrong-value"],
])("the date %s", (published, expected, code) => {
  const json = document({ type: "Note", published });
  expect(parse(json).published).toBe(expected);
  expect(rewritten(json).published).toBe(expected ?? published);
  expect(validate(json)[0]?.code).toBe(code);
});

test("text is readable however it is tagged", () => {
  const note = read(
    { type: "Note", contentMap: { en_US: "Hi" }, summary: { fr: "Salut" }, name: "Hoi" },
    { "@language": "nl" },
  );
  expect([textOf(note, "content", "en"), textOf(note, "content"), textOf(note, "summary")]).toEqual([
    "Hi",
    "Hi",
    "Salut",
  ]);
  expect([...Note.properties.name.values(note)]).toEqual([{ kind: "literal", value: "Hoi", language: "nl" }]);
  expect(read({ type: "Note", contentMap: "Hi" }).content).toBe("Hi");
});

test("an IRI is kept as written", () => {
  const url = [
    "/a/../b",
    "at://did:plc:x/y",
    "did:key:z6",
    "magnet:?xt=urn:btih:0",
    "tag:a,2020:b",
    "HTTP://X.example",
  ];
  expect(rewritten(document({ type: "Note", url })).url).toEqual(url);
});

test.each([undefined, null, AS_CONTEXT, AS, "http://www.w3.org/ns/activitystreams"])(
  "known terms are assumed under the context %s, and declared when written",
  (context) => {
    const json = { "@context": context, type: "Note", sensitive: true, tag: { type: "Hashtag", name: "#a" } };
    const note = parse(json);
    expect([Note.is(note), note.sensitive, Hashtag.is(note.tag[0])]).toEqual([true, true, true]);
    const written = serialize(note)["@context"];
    expect([written[0], written.at(-1)]).toEqual([
      AS_CONTEXT,
      { sensitive: `${AS}sensitive`, Hashtag: `${AS}Hashtag` },
    ]);
  },
);

test("a guess fills a field under a context that nobody can load, and is never declared over it", () => {
  const members = { type: "Note", sensitive: "true", tag: [{ type: "Hashtag", name: "#a" }] };
  const lost = "https://lost.example/context";
  const note = parse({ "@context": lost, ...members });
  expect([Note.is(note), note.sensitive, Hashtag.is(note.tag[0])]).toEqual([true, true, true]);
  expect(serialize(note)).toEqual(document(members, lost));
});

test("a context that nobody can load stays with the names that it may define", () => {
  const json = document({ type: "Note", mood: "calm" }, "https://lost.example/context");
  expect(rewritten(json)).toEqual(json);
});

test("a context that nobody can load is left out where Activity Streams declares every name", () => {
  const lost = "https://lost.example/context";
  const follow = { type: "Follow", actor: A, object: B };
  const accept = Accept.create({ object: read(follow, lost) });
  expect(serialize(accept)).toEqual(document({ type: "Accept", object: follow }));
  expect(rewritten(document(follow, lost))).toEqual(document(follow));
  expect(rewritten({ "@context": lost, ...follow })).toEqual(document(follow, lost));
  const create = document({ type: "Create", object: { type: "Note", mood: "calm" } }, lost);
  expect(rewritten(create)).toEqual(create);
});

test("a plain word on another type is not taken for an extension's property", () => {
  const json = document({ type: "Follow", state: "pending" });
  expect(parse(json).state).toBeUndefined();
  expect(rewritten(json)).toEqual(json);
});

test("aliases, prefixes, keywords and full IRIs give the same value", () => {
  const plain = read({ id: A, type: "Note", content: "Hi", to: B, sensitive: true });
  const context = { s: AS, kind: "@type", text: "s:content" };
  const json = {
    "@context": context,
    "@id": A,
    kind: "s:Note",
    text: "Hi",
    "s:to": { "@id": B },
    [`${AS}sensitive`]: true,
  };
  expect(parse(json)).toEqual(plain);
});

test("a known name with another IRI is not that term", () => {
  const json = document(
    { type: "Note", content: 7 },
    { Note: "https://music.example/Note", content: "https://x.example/c" },
  );
  const value = parse(json);
  expect([Note.is(value), value.content, Note.properties.content.get(value)]).toEqual([false, undefined, undefined]);
  expect(rewritten(json)).toEqual(json);
});

test("an unknown type keeps its known properties readable", () => {
  const review = read({
    type: "Review",
    content: "Good",
    attachment: { type: "Book", name: "Walden" },
    tag: { href: A },
  });
  expect(ASObject.properties.content.get(review)).toBe("Good");
  expect([ASObject.is(review), ASObject.is(review.attachment[0]), Link.is(review.tag[0])]).toEqual([false, true, true]);
  expect(serialize(review)).toMatchObject({ type: "Review", attachment: [{ type: "Book", name: "Walden" }] });
});

test("a number or boolean in a string is read where it has one meaning", () => {
  const json = document({ type: "Image", width: "640", sensitive: "false", name: "12", height: "0x10" });
  expect(parse(json)).toMatchObject({ ...Image.create({ width: 640, sensitive: false, name: "12" }) });
  expect(rewritten(json).height).toBe("0x10");
});

test("names are case-sensitive, and validate names the likely term", () => {
  const json = document({ type: "Note", tag: [{ Type: "Mention", Href: A }] });
  expect(rewritten(json)).toEqual(json);
  expect(validate(json).map(({ message }) => message.split(". ")[1])).toEqual([
    'Did you mean "type"?',
    'Did you mean "href"?',
  ]);
});

test("items and pages are readable on any collection", () => {
  const outbox = read({ type: "OrderedCollection", items: [A], first: { orderedItems: [], next: B } });
  expect(outbox).toMatchObject({ items: [A], first: { orderedItems: [], next: B } });
  expect(Collection.is(outbox.first)).toBe(true);
});

test("a value that fits no range is kept in its place and reported", () => {
  const json = document({
    type: "Note",
    content: "Hi",
    to: [A, 7, B],
    name: 42,
    published: ["2020-01-01T00:00:00Z", "x"],
  });
  const note = parse(json);
  expect([note.content, note.to, note.name]).toEqual(["Hi", [A, B], undefined]);
  expect(rewritten(json)).toEqual(json);
  expect(codesOf(json)).toEqual(["wrong-value $.to[1]", "wrong-value $.name", "too-many-values $.published"]);
});

test("an edit of a single-valued field replaces what could not be read", () => {
  const note = read({ type: "Note", name: 42, summary: ["a", "b"], content: false });
  const edited = serialize({ ...note, name: "Hi", summary: "c", content: undefined });
  expect(edited).toEqual(document({ type: "Note", name: "Hi", summary: "c" }));
});

test("emptying or removing a field removes what could not be read too", () => {
  const { bcc: _removed, ...rest } = read({ type: "Note", to: [A, 7], bcc: [A, { "@value": B }] });
  expect(serialize({ ...rest, to: [] })).toEqual(document({ type: "Note", to: [] }));
});

test("the plain words of an unknown type are not taken for an extension's", () => {
  const quotation = { type: "Quotation", quote: "<p>Hi</p>", description: "A book" };
  for (const json of [document(quotation), document({ type: "Create", object: quotation })]) {
    expect(rewritten(json)).toEqual(json);
    expect(validate(json).filter(({ severity }) => severity === "error")).toEqual([]);
  }
});
