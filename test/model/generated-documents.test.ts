import fc from "fast-check";
import { FedloomError, parse, type Resource, serialize, validate } from "fedloom";
import { expect, test } from "vitest";
import { compact, statementsOf } from "../support/oracle.js";
import { A, AS, AS_CONTEXT, B, C, document, rewritten, XSD } from "./support.js";

const seed = Number(process.env.SEED ?? 20_261_219);
const scale = Number(process.env.RUNS ?? 1);
const X = "https://x.example/ns#";
const iri = fc.constantFrom(A, B, C, "did:key:z6");
const optional = (members) => fc.record(members, { requiredKeys: [] });

const { node: soundNode } = fc.letrec((tie) => ({
  item: fc.oneof({ maxDepth: 2 }, iri, tie("node")),
  node: fc
    .tuple(
      fc.constantFrom("Note", "Create", "OrderedCollection", ["Person", "Service"]),
      optional({
        id: iri,
        name: fc.string(),
        contentMap: fc.dictionary(fc.constantFrom("en", "de-ch"), fc.string(), { minKeys: 1, noNullPrototype: true }),
        published: fc.constant("2026-01-02T03:04:05.678+09:00"),
        totalItems: fc.nat(),
        sensitive: fc.boolean(),
        inbox: iri,
        to: fc.array(iri, { minLength: 1, maxLength: 3 }),
        object: tie("item"),
        orderedItems: fc.array(tie("item"), { maxLength: 2 }),
      }),
    )
    .map(([type, members]) => ({ type, ...members })),
}));

/** Contexts under which jsonld.js spells the same statements differently. */
const otherContext = optional({
  s: fc.constant(AS),
  "@vocab": fc.constant("http://www.w3.org/ns/ldp#"),
  "@base": fc.constant("https://one.example/"),
  xs: fc.constant(XSD),
  key: fc.constant("@id"),
  kind: fc.constant("@type"),
  val: fc.constant("@value"),
  lang: fc.constant("@language"),
  seq: fc.constant("@list"),
  Memo: fc.constant(`${AS}Note`),
  title: fc.constantFrom(`${AS}name`, { "@id": `${AS}name`, "@container": "@set" }),
  texts: fc.constantFrom(`${AS}content`, { "@id": `${AS}content`, "@container": "@language" }),
  name: fc.constant(`${X}name`),
  when: fc.constantFrom(`${AS}published`, { "@id": `${AS}published`, "@type": `${XSD}dateTime` }),
  for: fc.constantFrom(`${AS}to`, { "@id": `${AS}to`, "@type": "@id" }),
  what: fc.constantFrom({ "@id": `${AS}object`, "@type": "@id", "@context": { label: `${AS}name` } }),
  rows: fc.constantFrom(`${AS}items`, { "@id": `${AS}items`, "@type": "@id", "@container": "@list" }),
});

test("equivalent JSON-LD gives the same typed value", async () => {
  const property = fc.asyncProperty(soundNode, otherContext, async (node, context) => {
    // jsonld.js writes an invalid language map where @value has an alias.
    fc.pre(!(context.val && context.texts?.["@container"]));
    const json = document(node, { sensitive: "as:sensitive" });
    expect(parse(await compact(json, structuredClone(context)))).toEqual(parse(json));
  });
  await fc.assert(property, { seed, numRuns: 150 * scale });
}, 600_000);

const NAMES = [
  "name",
  "nameMap",
  "tag",
  "to",
  "items",
  "orderedItems",
  "published",
  "a",
  "b",
  "x:c",
  "as:name",
  "as:tag",
];
const definition = fc.oneof(
  fc.constantFrom(null, `${X}one`, `${X}two`, `${AS}name`, `${AS}tag`),
  fc.record(
    {
      "@id": fc.constantFrom(`${X}one`, `${AS}tag`, `${AS}items`, `${AS}summary`),
      "@type": fc.constantFrom("@id", "@vocab", `${X}Type`),
      "@container": fc.constantFrom("@list", "@set"),
      "@context": fc.constantFrom({ c: `${X}scoped` }, { "@language": "sv" }),
    },
    { requiredKeys: ["@id"], noNullPrototype: true },
  ),
);
const wildContext = optional({
  x: fc.constantFrom(X, `${X}other/`),
  "@language": fc.constantFrom("en", null),
  a: definition,
  b: definition,
  name: definition,
  tag: definition,
  T: fc.constantFrom(`${X}T`, `${AS}Note`, { "@id": `${X}U`, "@context": { c: `${AS}summary` } }),
});
const { node: wildNode } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(
      A,
      B,
      1,
      true,
      { id: C },
      [A, { id: C }, { "@value": A }],
      { "@value": "v", "@language": "de" },
      { "@value": "v", "@type": `${X}Type` },
    ),
    tie("node"),
    fc.array(tie("node"), { maxLength: 2 }),
    fc.record({ "@list": fc.array(iri, { maxLength: 2 }) }),
  ),
  node: fc
    .tuple(
      optional({
        c: fc.oneof({ maxDepth: 2 }, iri, tie("node")),
        "@context": wildContext,
        type: fc.constantFrom("Note", "T", "x:V", ["T", "Link"]),
      }),
      fc.dictionary(
        fc.constantFrom(...NAMES.filter((name) => !name.includes("Map") && !name.startsWith("as:"))),
        tie("value"),
        { maxKeys: 3 },
      ),
    )
    .map(([head, members]) => ({ ...head, ...members })),
}));

test("whatever a document says under redefined, nested and scoped contexts is still said", async () => {
  const property = fc.asyncProperty(wildNode, wildContext, async (node, context) => {
    const json = JSON.parse(JSON.stringify({ ...node, "@context": [AS_CONTEXT, { x: X }, context] }));
    expect(new Set(await statementsOf(rewritten(json)))).toEqual(new Set(await statementsOf(json)));
  });
  await fc.assert(property, { seed, numRuns: 200 * scale });
}, 600_000);

const KEYWORDS = ["@context", "@id", "@type", "@value", "@list", "@set", "@language", "@vocab", "@base", "@container"];
const word = fc.constantFrom(
  ...NAMES,
  ...KEYWORDS,
  "id",
  "type",
  "Note",
  "__proto__",
  "constructor",
  "$is",
  "$terms",
  "",
  AS_CONTEXT,
);
const { object: anyObject } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 4 },
    word,
    fc.jsonValue({ maxDepth: 1 }),
    tie("object"),
    fc.array(tie("value"), { maxLength: 3 }),
  ),
  object: fc.dictionary(word, tie("value"), { maxKeys: 5 }),
}));

test("arbitrary JSON yields a value that can be written, or a coded error", () => {
  const property = fc.property(fc.oneof(anyObject, anyObject, fc.jsonValue()), (json) => {
    const text = JSON.stringify(json);
    const problems = validate(text);
    let value: Resource;
    try {
      value = parse(text);
    } catch (error) {
      expect(error).toBeInstanceOf(FedloomError);
      expect(problems).toMatchObject([{ code: error.code }]);
      return;
    }
    expect(JSON.parse(JSON.stringify(serialize(structuredClone(value))))).toHaveProperty("@context");
  });
  fc.assert(property, { seed, numRuns: 1000 * scale });
}, 600_000);
