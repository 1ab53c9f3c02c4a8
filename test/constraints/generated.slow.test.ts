import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Ajv2020 } from "ajv/dist/2020.js";
import { Note, valid } from "fedloom";
import { generate } from "fedloom/generator";
import { expect, test } from "vitest";
import { typeCheck } from "../../bench/type-check.js";
import { turtle } from "../generator/support.js";
import { temporaryFolder } from "../support/cli.js";
import { OWL_BOOKS, SH, SHACL_BOOKS } from "./books.js";
import { A, B, faultsOf } from "./support.js";

const SAME = `
  type Same<A, B> = [A, B] extends [B, A] ? true : false;
  function same<A, B>(_proof: Same<A, B>): void {}`;

const programFor = (folder: string) => `
  import { type AnyType, Create, Follow, JSONResolver, Note, type Resource, serialize, standardSchema, type Valid, valid } from "fedloom";
  import { Book, Rave, Review, Shelve } from "./${folder}/index.js";
  ${SAME}
  same<Review["rating"], number | undefined>(true);
  same<Valid<Review>["rating"], number>(true);
  same<Valid<Rave>["book"], string | Book>(true);
  same<Valid<Review>["content"], string | undefined>(true);
  same<Valid<Shelve>["object"], readonly [string | Book]>(true);
  same<Valid<Follow>["actor"][0], NonNullable<Follow["actor"]>[number]>(true);

  const review = valid(Review).create({ book: new URL("https://a.example/"), rating: 5, content: "Good." });
  const plain: [Review, Note, Resource] = [review, review, review];
  valid(Review).create({ ...review, rating: 4 });
  valid(Shelve).create({ object: Book.create() });
  valid(Shelve).create({ object: [valid(Book).create({ isbn: "1" })] });
  valid(Follow).create({ actor: "a:a", object: ["a:b"] });
  valid(Create).create({ actor: "a:a", object: review });
  valid(Note).create();
  Review.create();
  Review.create({ ...review, rating: undefined });
  serialize(review);
  const types: AnyType[] = [valid(Review), Review];
  // @ts-expect-error The rating is required.
  valid(Review).create({ book: "a:a" });
  // @ts-expect-error The book is required, by inheritance.
  valid(Rave).create({ rating: 5 });
  // @ts-expect-error A required field is not undefined.
  valid(Review).create({ book: "a:a", rating: undefined });
  // @ts-expect-error Some fields are required.
  valid(Review).create();
  // @ts-expect-error There is no such field.
  valid(Review).create({ book: "a:a", rating: 5, ratign: 5 });
  // @ts-expect-error The object of a Shelve is a Book.
  valid(Shelve).create({ object: Note.create() });
  // @ts-expect-error A Follow has an object.
  valid(Follow).create({ actor: "a:a" });
  // @ts-expect-error A plain value is not known to be valid.
  const unchecked: Valid<Review> = Review.create({ book: "a:a", rating: 5 });

  export function narrowing(value: unknown, maybe: Review, note: Note): unknown {
    if (valid(Review).is(value)) return value.rating.toFixed();
    if (!valid(Note).is(note)) return note.content;
    return valid(Review).is(maybe) ? maybe.rating.toFixed() : maybe.rating?.toFixed();
  }
  new JSONResolver()
    .on(valid(Review), ({ rating }) => rating.toFixed())
    .on(valid(Shelve), ({ object: [book] }) => (typeof book === "string" ? book : book.isbn));
  const result = standardSchema(valid(Review))["~standard"].validate("");
  if (!result.issues) result.value.rating.toFixed();
`;

test("valid types require and narrow their fields, from OWL and from SHACL alike, and in an extension of either", async () => {
  const root = temporaryFolder();
  for (const [folder, text] of Object.entries({ owl: OWL_BOOKS, shacl: SHACL_BOOKS })) {
    expect((await generate([turtle(text)], { out: join(root, folder) })).ok).toBe(true);
    writeFileSync(join(root, `${folder}-program.ts`), programFor(folder));
  }
  const more = `${SH} other:Essay rdfs:subClassOf ex:Review, as:Like . other:Novel rdfs:subClassOf ex:Book .
    other:EssayShape sh:targetClass other:Essay ; sh:node other:Titled ;
      sh:property [ sh:path ex:rating ; sh:in ( 1 5 ) ], [ sh:path ex:book ; sh:class other:Novel ],
        [ sh:path other:mood ; sh:or ( [ sh:in ( "glad" "sad" ) ] [ sh:datatype xsd:boolean ] ) ] .
    other:Titled sh:property [ sh:path as:name ; sh:minCount 1 ], [ sh:path as:inReplyTo ; sh:node other:Titled ] .`;
  const { ok } = await generate([turtle(more)], {
    out: join(root, "more"),
    with: [join(root, "shacl")],
    docs: join(root, "site"),
  });
  expect(ok).toBe(true);
  writeFileSync(
    join(root, "more-program.ts"),
    `import { type Valid, valid } from "fedloom";
    import { Essay, type Novel } from "./more/index.js";
    ${SAME}
    same<Valid<Essay>["rating"], 1 | 5>(true);
    same<Valid<Essay>["book"], string | Novel>(true);
    same<Valid<Essay>["mood"], readonly ("glad" | "sad" | boolean)[] | undefined>(true);
    const given = { actor: "a:a", object: "a:b", book: "a:c", rating: 5 } as const;
    valid(Essay).create({ ...given, name: "On tea" });
    valid(Essay).create({ ...given, nameMap: { en: "On tea" } });
    // @ts-expect-error The name is required, in one form or the other.
    valid(Essay).create(given);`,
  );
  expect(typeCheck(root)).toBe("");

  const { Essay, serialize, validate } = await import(join(root, "more/index.ts"));
  const ajv = new Ajv2020({ strict: true });
  const schema = JSON.parse(readFileSync(join(root, "site/schema.json"), "utf8"));
  const essay = { actor: A, object: B, book: A, rating: 5, name: "On tea" };
  for (const [changed, faults] of [
    [{}, []],
    [{ book: undefined }, ["too-few-values $.book"]],
    [{ rating: 6 }, ["above-maximum $.rating", "not-allowed $.rating"]],
    [
      { inReplyTo: Note.create({ name: "a", inReplyTo: Note.create() }) },
      ["too-few-values $.inReplyTo.inReplyTo.name"],
    ],
  ]) {
    const value = Essay.create({ ...essay, ...changed });
    expect(faultsOf(validate(serialize(value)))).toEqual(faults);
    expect([valid(Essay).is(value), ajv.validate(schema, serialize(value))]).toEqual(
      Array(2).fill(faults.length === 0),
    );
  }
});
