import { Ajv2020 } from "ajv/dist/2020.js";
import fc from "fast-check";
import { Note, registry, valid } from "fedloom";
import { describe, expect, test } from "vitest";
import { link } from "../../generator/link.js";
import { exampleOf } from "../../generator/publish/example.js";
import { Outline } from "../../generator/publish/outline.js";
import { definePattern } from "../../runtime/model/constraints/pattern.js";
import { diagnosticsOf, EX, load, turtle } from "../generator/support.js";
import { published } from "../publish/support.js";
import { OWL_BOOKS, SH, SHACL_BOOKS } from "./books.js";
import { A, B, faultsOf } from "./support.js";

const CONTEXT = ["https://www.w3.org/ns/activitystreams", "https://ex.example/ns"];
const PLAIN = "ex:Thing rdfs:subClassOf as:Object . ex:Part rdfs:subClassOf as:Object . ex:slot rdfs:domain ex:Thing .";
const shacl = (demand: string, path = "ex:slot") =>
  `${SH}${PLAIN} ex:S sh:targetClass ex:Thing ; sh:property [ sh:path ${path} ; ${demand} ] .`;
const owl = (demand: string, path = "ex:slot") =>
  `${PLAIN} ex:Thing rdfs:subClassOf [ owl:onProperty ${path} ; ${demand} ] .`;
const facet = (base: string, facets: string) =>
  owl(`owl:allValuesFrom [ owl:onDatatype xsd:${base} ; owl:withRestrictions ( ${facets} ) ]`);

const [PART, NOTE] = [{ type: "Part" }, { type: "Note" }];
const NEW_YEAR = '"2020-01-01T00:00:00Z"^^xsd:dateTime';

test.each([
  ["too-few-values", owl("owl:minCardinality 2"), { slot: [1, 2] }, { slot: [1, 1] }],
  ["too-many-values", owl("owl:maxCardinality 2"), { slot: [1, 2] }, { slot: [1, 2, 3] }],
  ["too-many-values", owl("owl:maxCardinality 0", "as:summary"), {}, { summary: "a" }],
  ["missing-value", owl("owl:hasValue as:Public", "as:to"), { to: [A, "as:Public"] }, { to: [A] }],
  ["too-few-values", owl("owl:someValuesFrom ex:Part", "as:tag"), { tag: [NOTE, PART] }, { tag: [NOTE] }],
  [
    "too-many-values",
    owl("owl:maxQualifiedCardinality 1 ; owl:onClass ex:Part", "as:tag"),
    { tag: [NOTE, PART] },
    { tag: [PART, { ...PART, name: "a" }] },
  ],
  [
    "no-alternative",
    owl("owl:allValuesFrom [ owl:unionOf ( ex:Part as:Image ) ]", "as:tag"),
    { tag: [PART, A] },
    { tag: NOTE },
  ],
  [
    "not-allowed",
    owl('owl:allValuesFrom [ owl:oneOf ( "text/plain" ) ]', "as:mediaType"),
    { mediaType: "text/plain" },
    { mediaType: "a/b" },
  ],
  ["too-long", facet("string", "[ xsd:length 2 ]"), { slot: "😀😀" }, { slot: "abc" }],
  ["pattern-mismatch", facet("string", '[ xsd:pattern "a\\\\-b|c" ]'), { slot: ["a-b", "c"] }, { slot: "a-bc" }],
  [
    "below-minimum",
    facet("dateTime", `[ xsd:minExclusive ${NEW_YEAR} ]`),
    { slot: "2019-12-31T23:30:00-01:00" },
    { slot: "2020-01-01T00:30:00+01:00" },
  ],
  [
    "above-maximum",
    shacl('sh:datatype xsd:date ; sh:maxInclusive "2020-01-01"^^xsd:date'),
    { slot: "2020-01-01" },
    { slot: "2020-01-02" },
  ],
  ["pattern-mismatch", shacl('sh:pattern "^ab" ; sh:flags "i"'), { slot: "ABC" }, { slot: "cab" }],
  ["wrong-value", shacl("sh:datatype xsd:unsignedByte"), { slot: [0, 255] }, { slot: 256 }],
  ["wrong-node-kind", shacl("sh:nodeKind sh:IRI", "as:tag"), { tag: [A, { ...NOTE, id: B }] }, { tag: NOTE }],
  ["too-few-values", shacl("sh:minCount 1", "as:name"), { nameMap: { de: "Tee" } }, { nameMap: {} }],
  [
    "too-many-values",
    shacl("sh:maxCount 1", "as:name"),
    { name: "Tea", nameMap: { en: "Tea" } },
    { name: ["Tea", "Tee"] },
  ],
  [
    "too-long",
    shacl("sh:maxLength 3", "as:name"),
    { name: ["Tea", "Thé"] },
    { name: "Tea", nameMap: { pl: "Herbata" } },
  ],
  [
    "too-long",
    shacl("sh:maxLength 3"),
    { slot: { "@value": "Tee", "@language": "de" } },
    { slot: { "@value": "Herbata", "@language": "pl" } },
  ],
  [
    "too-few-values",
    shacl("sh:node [ sh:property [ sh:path as:name ; sh:minCount 1 ] ]", "as:tag"),
    { tag: [A, { name: "a" }] },
    { tag: NOTE },
  ],
  [
    "wrong-class",
    shacl("sh:class as:Image", "as:attachment"),
    { attachment: { type: ["Image", "Photo"] } },
    { attachment: { name: "a" } },
  ],
])("%s, from %s", async (code, text, good, bad) => {
  const { vocabulary, terms, parse } = await load(text);
  const documents = [good, bad].map((members) => ({ "@context": CONTEXT, type: "Thing", ...members }));
  const codes = documents.map((json) =>
    faultsOf(registry.with(vocabulary).validate(json)).map((fault) => fault.split(" ")[0]),
  );
  expect(codes).toEqual([[], [code]]);
  expect(documents.map((json) => valid(terms.Thing).is(parse(json)))).toEqual([true, false]);
});

describe("SHACL", () => {
  test("alone declares its classes and properties, and shapes their fields", async () => {
    const { terms, diagnostics } = await load(`${SH}
      ex:ReviewShape sh:targetClass ex:Review ; sh:property [ sh:path ex:book ; sh:class ex:Book ],
        [ sh:path other:stars ; sh:datatype xsd:integer ; sh:maxCount 1 ] .
      ex:Shelf a rdfs:Class, sh:NodeShape ; sh:property [ sh:path ex:label ; sh:minCount 1 ] .`);
    expect(diagnostics).toEqual([]);
    expect(Object.keys(terms.Review.properties)).toEqual(["book", "stars"]);
    expect(terms.stars.definition).toMatchObject({ datatypes: ["integer"], functional: true });
    expect(terms.book.definition.classes).toEqual([terms.Book.iri]);
    expect(valid(terms.Shelf).is(terms.Shelf.create())).toBe(false);
  });

  test("may stand in a file of its own, in JSON-LD too", async () => {
    const shapes = {
      "@context": { sh: "http://www.w3.org/ns/shacl#", ex: EX, path: { "@id": "sh:path", "@type": "@id" } },
      "sh:targetClass": { "@id": "ex:Thing" },
      "sh:property": { path: "ex:slot", "sh:maxCount": 1, "sh:in": { "@list": [1, 2] } },
    };
    const file = { file: "shapes.jsonld", text: JSON.stringify(shapes) };
    for (const inputs of [[file], [turtle(PLAIN), file]]) {
      const { ontology, diagnostics } = await link(inputs);
      expect(diagnostics).toEqual([]);
      expect(ontology.properties).toMatchObject([
        { name: "slot", functional: true, range: { datatypes: ["integer"] } },
      ]);
    }
  });

  test("may constrain a bundled class, and with it the subtypes", async () => {
    const { terms, vocabulary } = await load(`${SH} ex:Post rdfs:subClassOf as:Note .
      [] sh:targetClass as:Object ; sh:property [ sh:path as:name ; sh:maxLength 1 ] .`);
    const json = { "@context": CONTEXT, type: "Note", name: "Tea" };
    expect(faultsOf(registry.with(vocabulary).validate(json))).toEqual(["too-long $.name"]);
    expect(valid(terms.Post).is(terms.Post.create({ name: "Tea" }))).toBe(false);
    expect([registry.validate(json).length, valid(Note).is(Note.create({ name: "Tea" }))]).toEqual([1, true]);
  });

  test("that leads back to itself in two ways checks a deep value without taking exponential time", async () => {
    const { terms } = await load(`${shacl("sh:node ex:S ; sh:class ex:Thing ; sh:or ( ex:Never ex:S )")}
      ex:Never sh:property [ sh:path ex:slot ; sh:node ex:S ] ; sh:class as:Place . ex:S sh:node ex:S .`);
    const deep = Array.from({ length: 60 }).reduce((slot) => terms.Thing.create({ slot }), terms.Thing.create());
    expect([valid(terms.Thing).is(deep), valid(terms.Thing).violations(deep)]).toEqual([true, []]);
    expect(valid(terms.Thing).is(terms.Thing.create({ slot: [deep, 5] }))).toBe(false);
  });

  test.each([
    ["warning", "unmodelled", "sh:xone", shacl("sh:xone ( [ sh:minLength 1 ] )")],
    ["warning", "unmodelled", "sh:closed", `${shacl("sh:minCount 1")} ex:S sh:closed true .`],
    ["warning", "unmodelled", "did you mean sh:minCount", shacl("sh:mincount 1")],
    ["warning", "unmodelled", "sh:path", shacl("sh:minCount 1", "( ex:slot as:name )")],
    ["warning", "unmodelled", "ex:Idle", `${shacl("sh:minCount 1")} ex:Idle a sh:NodeShape ; sh:minLength 1 .`],
    ["warning", "unmodelled", "xsd:totalDigits", facet("decimal", "[ xsd:totalDigits 3 ]")],
    ["warning", "invalid-constraint", "above its maximum", shacl("sh:minCount 3 ; sh:maxCount 2")],
    ["error", "invalid-constraint", '"many"', shacl('sh:minCount "many"')],
    ["error", "invalid-constraint", "ex:Nowhere", shacl("sh:node ex:Nowhere")],
    ["error", "unknown-term", "ex:slto", shacl("sh:minCount 1", "ex:slto")],
    ["error", "unsupported-pattern", "refers back", shacl('sh:pattern "(a)\\\\1"')],
    ["error", "unsupported-pattern", "looks ahead", shacl('sh:pattern "(?=a)"')],
    ["error", "unsupported-pattern", "2000 parts", shacl('sh:pattern "(a{99}){99}"')],
    ["error", "unsupported-pattern", "unterminated", shacl('sh:pattern "(a"')],
    ["error", "unsupported-pattern", "subtracts", facet("string", '[ xsd:pattern "[a-z-[aeiou]]" ]')],
  ])("gives the %s %s that names %s", async (severity, code, named, text) => {
    expect(await diagnosticsOf(text)).toMatchObject([{ severity, code, message: expect.stringContaining(named) }]);
  });
});

describe("patterns", () => {
  test("match what JavaScript's do", () => {
    const atom = fc.constantFrom("a", "b", ".", "[ab]", "[^a]", "\\d", "\\p{Lu}", "😀", "\\u{1F600}", "\\.", "[\\]]");
    const repeat = fc.constantFrom("", "", "*", "+", "?", "{2}", "{0,2}", "{1,}", "*?");
    const { choice } = fc.letrec((tie) => ({
      choice: fc.array(tie("sequence"), { minLength: 1, maxLength: 2 }).map((parts) => parts.join("|")),
      sequence: fc
        .array(fc.oneof(tie("repeated"), tie("repeated"), fc.constantFrom("^", "$")), { maxLength: 3 })
        .map((parts) => parts.join("")),
      repeated: fc
        .tuple(
          fc.oneof(
            { maxDepth: 2 },
            atom,
            tie("choice").map((inner) => `(?:${inner})`),
          ),
          repeat,
        )
        .map((parts) => parts.join("")),
    }));
    const texts = fc.array(fc.string({ unit: fc.constantFrom(..."aabA1.]\n😀"), maxLength: 6 }), { minLength: 8 });
    const agree = fc.property(choice, fc.constantFrom("", "i", "s"), texts, (source, flags, all) => {
      const native = new RegExp(source, `u${flags}`);
      expect(all.map(definePattern({ source, flags }).test)).toEqual(all.map((text) => native.test(text)));
    });
    fc.assert(agree, { seed: 13, numRuns: 500 });
  });

  test("end on text that a backtracking engine never would, and when their memory overflows", () => {
    expect(definePattern({ source: "^(a+)+$" }).test(`${"a".repeat(100_000)}!`)).toBe(false);
    const varied = Array.from({ length: 60_000 }, (_, index) => String.fromCodePoint(0x20000 + index)).join("");
    expect([varied, `${varied}ab`].map(definePattern({ source: "^[^a]*ab$" }).test)).toEqual([false, true]);
  });
});

describe.each([
  ["OWL", OWL_BOOKS],
  ["SHACL", SHACL_BOOKS],
])("what is published from %s", async (_language, text) => {
  const { files, ontology, registry: known, terms } = await published(turtle(text).text);
  const { Book, Rave, Review, Shelve } = terms;
  const ajv = new Ajv2020({ strict: true }).addSchema(JSON.parse(files["schema.json"]), "books");

  test("has a JSON Schema that agrees with valid", () => {
    const book = Book.create({ isbn: "9780000000002" });
    const values = [
      [Review, { book, rating: 5 }, true],
      [Review, { book: A, rating: 6 }, false],
      [Review, { rating: 5 }, false],
      [Review, { book: Book.create({ isbn: "1" }), rating: 5 }, false],
      [Rave, { book: A, rating: 3 }, false],
      [Shelve, { object: book }, true],
      [Shelve, { object: Note.create() }, false],
      [Shelve, { object: [A, B] }, false],
    ];
    for (const [type, input, isValid] of values) {
      const value = type.create(input);
      expect([valid(type).is(value), ajv.validate("books", known.serialize(value))]).toEqual([isValid, isValid]);
    }
  });

  test("has a page that states the constraints, with examples that meet them", () => {
    expect(files["index.html"]).toMatch(/at least 1 and at most 5/);
    for (const type of ontology.classes) expect(known.validate(exampleOf(type, new Outline(ontology)))).toEqual([]);
  });
});
