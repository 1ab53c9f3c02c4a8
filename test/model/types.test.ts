import {
  Activity,
  Arrive,
  ASObject,
  Create,
  Follow,
  first,
  Image,
  idOf,
  idsOf,
  Like,
  Link,
  Mention,
  Note,
  OrderedCollection,
  OrderedCollectionPage,
  Person,
  PUBLIC,
  Question,
  serialize,
  textOf,
} from "fedloom";
import { describe, expect, test } from "vitest";
import { A, AS, AS_CONTEXT, B, codeOf, read } from "./support.js";

describe("create", () => {
  test("takes one value or many, dates and URLs", () => {
    const note = Note.create({
      id: new URL(A),
      to: "as:Public",
      cc: [new URL(B)],
      published: new Date(0),
      name: undefined,
    });
    expect(serialize(note)).toEqual({
      "@context": AS_CONTEXT,
      id: A,
      type: "Note",
      to: [PUBLIC],
      cc: [B],
      published: "1970-01-01T00:00:00.000Z",
    });
  });

  test("makes the value that parse makes", () => {
    const members = { inbox: A, endpoints: { sharedInbox: B } };
    expect(Person.create(members)).toEqual(read({ type: "Person", ...members }));
  });

  test("refuses an invalid date", () => {
    expect(codeOf(() => Note.create({ published: new Date("never") }))).toBe("invalid-date");
  });

  test("keeps the unknown members of a value that is spread into it", () => {
    const parsed = read({ type: "Article", mood: "calm" }, { mood: "https://x.example/mood" });
    expect(serialize(Note.create({ ...parsed }))).toEqual({
      "@context": [AS_CONTEXT, { mood: "https://x.example/mood" }],
      type: "Note",
      mood: "calm",
    });
  });
});

describe("the hierarchy", () => {
  test("is holds for subtypes, and survives a spread and a clone", () => {
    const like = structuredClone({ ...Like.create() });
    expect([Like, Activity, ASObject, Follow, Link].filter((type) => type.is(like))).toEqual([
      Like,
      Activity,
      ASObject,
    ]);
    expect([null, undefined, A, 1, { type: "Like" }].some(Like.is)).toBe(false);
  });

  test("extends is strict, and disjointness is symmetric and inherited", () => {
    expect(Create.iri).toBe(`${AS}Create`);
    expect([Create.extends(Activity), Activity.isExtendedBy(Create), Create.isOrExtends(Create)]).not.toContain(false);
    expect([Create.extends(Create), Activity.extends(Create), Note.isDisjointWith(Image)]).not.toContain(true);
    expect([Link.isDisjointWith(Note), Note.isDisjointWith(Mention)]).toEqual([true, true]);
    expect(OrderedCollectionPage.extends(OrderedCollection)).toBe(true);
  });

  test("an intransitive activity has no object", () => {
    expect(Object.keys(Arrive.properties)).toContain("actor");
    expect(Object.keys(Arrive.properties)).not.toContain("object");
  });
});

describe("iterators and helpers", () => {
  test("tell IRIs, objects and literals apart", () => {
    const note = Note.create();
    expect([...Create.properties.object.values(Create.create({ object: [A, note] }))]).toEqual([
      { kind: "iri", value: A },
      { kind: "object", value: note },
    ]);
    const question = read({ type: "Question", closed: [true, "2020-01-01T00:00:00Z", A] });
    expect([...Question.properties.closed.values(question)].map(({ kind }) => kind)).toEqual([
      "literal",
      "literal",
      "iri",
    ]);
  });

  test("yield every translation, and pick by locale", () => {
    const note = Note.create({ content: "Hi", contentMap: { "pt-BR": "Oi", de: "Hallo" } });
    expect([...Note.properties.content.values(note)].map(({ value, language }) => [value, language])).toEqual([
      ["Hi", undefined],
      ["Oi", "pt-BR"],
      ["Hallo", "de"],
    ]);
    const locales = ["de-CH", "PT", "ja", ["ja", "de"], undefined];
    expect(locales.map((locale) => textOf(note, "content", locale))).toEqual(["Hallo", "Oi", "Hi", "Hallo", "Hi"]);
    expect(Note.properties.content.text(note, "de")).toBe("Hallo");
  });

  test("give an item's id", () => {
    const items = [A, Note.create({ id: B }), Mention.create({ href: A }), Note.create()];
    expect([idsOf(items), idOf(items), idOf(undefined), first(items), first(7)]).toEqual([
      [A, B, A],
      A,
      undefined,
      A,
      7,
    ]);
  });
});
