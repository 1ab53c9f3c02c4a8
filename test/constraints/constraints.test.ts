import {
  Add,
  Follow,
  InvalidValueError,
  JSONResolver,
  Note,
  PredicatedTypeResolver,
  registry,
  standardSchema,
  TypeResolver,
  valid,
  validate,
} from "fedloom";
import { describe, expect, test } from "vitest";
import { EX, load } from "../generator/support.js";
import { OWL_BOOKS, SHACL_BOOKS } from "./books.js";
import { A, B, document, faultsOf } from "./support.js";

const ISBN = "9780000000002";
const book = { type: "Book", isbn: ISBN };

describe.each([
  ["OWL", OWL_BOOKS],
  ["SHACL", SHACL_BOOKS],
])("reviews, from %s", async (_language, text) => {
  const { terms, vocabulary, parse, diagnostics } = await load(text);
  const { Book, Review, Rave, Shelve } = terms;
  const known = registry.with(vocabulary);

  test("generate without a warning", () => {
    expect(diagnostics.filter(({ severity }) => severity !== "note")).toEqual([]);
  });

  test.each([
    [{ type: "Review", book: A, rating: 5 }, []],
    [{ type: "Review", book, rating: 1 }, []],
    [{ type: "Review", book: A, rating: 99 }, ["above-maximum $.rating"]],
    [{ type: "Review", book: A, "ex:rating": 0 }, ['below-minimum $["ex:rating"]']],
    [{ type: "Review", book: A, rating: 2.5 }, ["wrong-value $.rating"]],
    [{ type: "Review", book: A, rating: "good" }, ["wrong-value $.rating"]],
    [{ type: "Review", book: [A, B], rating: 3 }, ["too-many-values $.book"]],
    [{ type: "Review" }, ["too-few-values $.book", "too-few-values $.rating"]],
    [{ type: "Review", book: { type: "Note" }, rating: 3 }, ["wrong-value $.book"]],
    [{ type: "Review", book: { ...book, isbn: `x${ISBN}` }, rating: 3 }, ["pattern-mismatch $.book.isbn"]],
    [{ type: "Rave", book: A, rating: 3 }, ["below-minimum $.rating"]],
    [{ type: "Rave", rating: 6 }, ["above-maximum $.rating", "too-few-values $.book"]],
    [{ type: "Shelve", object: book }, []],
    [{ type: "Shelve", object: [null, { type: "Note" }] }, ["wrong-class $.object[1]"]],
    [{ type: "Shelve", object: { type: "Film" } }, ["wrong-class $.object"]],
    [{ type: "Shelve", object: [A, B] }, ["too-many-values $.object"]],
    [{ type: "Shelve", object: [A, A] }, []],
  ])("validate and valid agree on %j", (members, faults) => {
    const json = document(members);
    expect(faultsOf(known.validate(json))).toEqual(faults);
    const type = valid(terms[members.type]);
    expect([type.is(parse(json)), type.violations(parse(json)).length === 0]).toEqual(
      Array(2).fill(faults.length === 0),
    );
  });

  test("validate looks into any object, and says what is wrong", () => {
    const json = document({ type: "Announce", object: [A, { type: "Review", book: A, rating: 99 }] });
    expect(known.validate(json)).toEqual([
      {
        severity: "error",
        code: "above-maximum",
        path: "$.object[1].rating",
        message: '"rating" must be at most 5, not 99.',
      },
    ]);
  });

  test("the plain types stay lenient, and a subclass's constraints do not bind its parent", () => {
    const json = document({ type: "Review", rating: 99 });
    expect(parse(json).rating).toBe(99);
    expect(Review.is(Review.create({ rating: 99 }))).toBe(true);
    expect(standardSchema(Review)["~standard"].validate(json).issues).toBeUndefined();
    expect(valid(Review).is(Rave.create({ book: A, rating: 2 }))).toBe(true);
  });

  test("create throws for a bad value, with each problem", () => {
    const review = valid(Review).create({ book: new URL(A), rating: 5 });
    expect(review).toEqual(Review.create({ book: A, rating: 5 }));
    expect([{ ...review, rating: 4 }, structuredClone(review), { ...review, rating: 6 }].map(valid(Review).is)).toEqual(
      [true, true, false],
    );
    expect(() => valid(Review).create({ book: A, rating: 1.5 })).toThrow(InvalidValueError);
    expect(() => valid(Shelve).create({ object: Book.create() })).toThrow(
      expect.objectContaining({
        code: "invalid-value",
        problems: [expect.objectContaining({ code: "too-few-values", path: "$.object[0].isbn" })],
      }),
    );
  });

  test("is takes anything", () => {
    expect([null, undefined, 5, "a", {}, Note.create()].filter(valid(Review).is)).toEqual([]);
    expect(valid(valid(Review))).toBe(valid(Review));
  });

  test.each([JSONResolver, TypeResolver, PredicatedTypeResolver])("$name tries valid types first", async (Resolver) => {
    const resolver = new Resolver()
      .on(Note, () => "note")
      .on(valid(Review), () => "valid review")
      .on(Shelve, () => "shelve")
      .on(valid(Shelve), () => "valid shelve")
      .on(valid(Rave), () => "valid rave");
    const resolve = (members) =>
      resolver.resolve(Resolver === JSONResolver ? document(members) : parse(document(members)));
    expect(await resolve({ type: "Rave", book, rating: 5 })).toBe("valid rave");
    expect(await resolve({ type: "Rave", book, rating: 1 })).toBe("valid review");
    expect(await resolve({ type: "Rave", book, rating: 99 })).toBe("note");
    expect(await resolve({ type: "Shelve", object: book })).toBe("valid shelve");
    expect(await resolve({ type: "Shelve" })).toBe("shelve");
  });

  test("a Standard Schema and a registry take a valid type, and learn the types that it names", () => {
    const { validate } = standardSchema(valid(Shelve))["~standard"];
    expect(validate(document({ type: "Shelve", object: book })).value.object[0].isbn).toBe(ISBN);
    expect(validate(document({ type: "Shelve", object: { type: "Book" } })).issues).toMatchObject([
      { code: "too-few-values", path: ["object", "isbn"] },
    ]);
    expect(validate(document(book)).issues).toMatchObject([{ code: "wrong-type" }]);
    expect(registry.with(valid(Review)).get(`${EX}Review`)).toBe(Review);
  });
});

describe("the bundled types", () => {
  test("require what ActivityPub does", () => {
    expect(valid(Follow).is(Follow.create({ actor: A, object: B }))).toBe(true);
    expect(valid(Follow).is(Follow.create({ actor: A, object: [] }))).toBe(false);
    expect(faultsOf(valid(Add).violations(Add.create({ actor: A, object: B })))).toEqual(["too-few-values $.target"]);
    expect(valid(Note).is(Note.create())).toBe(true);
  });

  test("get a warning from validate for what a document lacks, and none for what it embeds", () => {
    const undo = document({ type: "Undo", object: { type: "Follow", id: A } });
    expect(validate(undo).filter(({ code }) => code !== "unknown-context")).toMatchObject([
      { severity: "warning", code: "too-few-values", path: "$.actor" },
    ]);
    expect(
      standardSchema(valid(Follow))["~standard"].validate(document({ type: "Follow", actor: A })).issues,
    ).toMatchObject([{ code: "too-few-values", path: ["object"] }]);
  });
});
