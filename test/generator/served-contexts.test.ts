import { readFileSync } from "node:fs";
import { Create, DataIntegrityProof, first, Note, parse, registry, serialize, standardSchema, textOf } from "fedloom";
import jsonld from "jsonld";
import { describe, expect, test } from "vitest";
import { bundledVocabularies } from "../../generated/vocabularies.js";
import { link } from "../../generator/link.js";
import { vocabularyOf } from "../../generator/load.js";
import { bundledContext } from "../../runtime/model/contexts/bundled.js";
import { corpusFiles, corpusPath, hasCorpus } from "../support/corpus.js";
import { EX, load, turtle } from "./support.js";

const AS_CONTEXT = "https://www.w3.org/ns/activitystreams";
const [V1, MORE, A] = ["https://ex.example/v1", "https://ex.example/more", "https://a.example/"];

/** A vocabulary from contexts by their URLs, and what jsonld.js reads in a document under them. */
async function generated(documents, ...definitions) {
  const texts = Object.entries(documents).map(([url, json]) => [url, { file: url, text: JSON.stringify(json) }]);
  const { ontology, diagnostics } = await link(definitions, { contexts: Object.fromEntries(texts) });
  expect(diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
  const vocabulary = vocabularyOf(ontology, bundledVocabularies);
  const terms = Object.fromEntries([...vocabulary.types, ...vocabulary.properties].map((term) => [term.name, term]));
  const documentLoader = async (url) => ({
    documentUrl: url,
    document: structuredClone(documents[url] ?? { "@context": bundledContext(url) ?? {} }),
  });
  const quads = (json) => jsonld.canonize(json, { documentLoader, safe: false });
  return { ...terms, known: registry.with(vocabulary), quads };
}

const written = (value) => serialize(structuredClone(value));
const linked = (name) => ({ "@id": EX + name, "@type": "@id" });

/** As the context of Verifiable Credentials does, it protects its terms, and gives each type its own. */
const passes = generated({
  [V1]: {
    "@context": {
      "@protected": true,
      id: "@id",
      type: "@type",
      name: `${EX}name`,
      code: `${EX}code`,
      Pass: { "@id": `${EX}Pass`, "@context": { "@protected": true, holder: linked("holder") } },
      Stamp: { "@id": `${EX}Stamp`, "@context": { ink: { "@id": `${EX}ink`, "@context": { code: `${EX}ink/code` } } } },
      Wallet: { "@id": `${EX}Wallet`, "@context": { pass: { ...linked("pass"), "@context": null } } },
    },
  },
  [MORE]: { "@context": { seat: "https://more.example/ns#seat", Upgrade: "https://more.example/ns#Upgrade" } },
});

describe("a vocabulary that is not Activity Streams", () => {
  const json = { "@context": [V1, MORE], type: ["Pass"], name: ["Gold"], holder: { id: A }, seat: 7, odd: { url: 1 } };

  test("reads a document under its URL, and writes it back as it came", async () => {
    const { known, Pass } = await passes;
    const value = known.parse(json);
    expect([Pass.is(value), value.name, value.holder, value.seat]).toEqual([true, ["Gold"], [A], [7]]);
    expect(written(value)).toEqual(json);
    expect(standardSchema(Pass)["~standard"].validate({ ...json, odd: undefined }).issues).toBeUndefined();
  });

  test("names the contexts that a new value needs, and no other", async () => {
    const { known, Pass } = await passes;
    const pass = Pass.create({ id: A, name: "Gold", holder: A });
    expect(written(pass)).toEqual({ "@context": [V1], id: A, type: "Pass", name: "Gold", holder: A });
    expect(known.parse(written(pass))).toEqual(pass);
    expect(written({ ...pass, seat: [7] })["@context"]).toEqual([V1, MORE]);
  });

  test("has no descendant of Activity Streams in the contexts that are given beside it", async () => {
    const { Pass, Upgrade } = await passes;
    expect(written(Pass.create({ type: Upgrade }))).toEqual({ "@context": [V1, MORE], type: ["Pass", "Upgrade"] });
  });

  test("names them again below a context that takes them away, and for a value taken out of a document", async () => {
    const { known, Pass, Wallet } = await passes;
    const inner = { "@context": V1, type: "Pass", holder: A };
    const wallet = written(Wallet.create({ pass: Pass.create({ holder: A }) }));
    expect(wallet).toMatchObject({ "@context": [V1], type: "Wallet", pass: { ...inner, "@context": [V1] } });
    expect(written(first(known.parse(wallet).pass))).toEqual({ ...inner, "@context": [V1] });
  });

  test("keeps its contexts on its own node inside an activity", async () => {
    const { known } = await passes;
    expect(written(Create.create({ name: "n", object: known.parse(json) }))).toEqual({
      "@context": AS_CONTEXT,
      type: "Create",
      name: "n",
      object: json,
    });
  });

  test("redefines no protected term for a note inside it", async () => {
    const { Pass, quads } = await passes;
    const lines = await quads(written(Pass.create({ name: "outer", holder: Note.create({ name: "inner", to: A }) })));
    for (const statement of [`<${EX}name> "outer"`, `<${AS_CONTEXT}#name> "inner"`, `<${AS_CONTEXT}#to> <${A}>`]) {
      expect(lines).toContain(statement);
    }
  });

  test("writes one name for two properties where each has its scope", async () => {
    const { Stamp, Pass, known } = await passes;
    const stamp = { "@context": [V1], type: "Stamp", code: 1, ink: { type: "Pass", code: 2 } };
    const { $is, $terms, $scope, ...inner } = first(known.parse(stamp).ink);
    const { $is: _is, $terms: _terms, $scope: _scope, ...outer } = known.parse(stamp);
    expect(
      written(Stamp.create({ ...outer, type: undefined, ink: Pass.create({ ...inner, type: undefined }) })),
    ).toEqual(stamp);
  });

  test("reads text with a language or a direction where any value is allowed", async () => {
    const { known, Pass, name } = await passes;
    const texts = [
      "Gold",
      { "@value": "Or", "@language": "fr" },
      { "@value": "ذهب", "@language": "ar", "@direction": "rtl" },
    ];
    const tagged = { "@context": [V1], type: "Pass", name: texts };
    const value = known.parse(tagged);
    expect([
      value.$unread,
      textOf(value, "name", "fr-CA"),
      name.text(value, "ar"),
      textOf(value, "name", "de"),
    ]).toEqual([undefined, "Or", "ذهب", "Gold"]);
    expect([...name.values(value)][1]).toEqual({ kind: "literal", value: "Or", language: "fr" });
    expect([written(value), known.validate(tagged)]).toEqual([tagged, []]);
    expect(Pass.create({ name: texts })).toEqual(value);
  });
});

describe("an extension of Activity Streams", () => {
  const reviews = generated(
    { [V1]: { "@context": { ex: EX, Review: "ex:Review", rating: "ex:rating", "ex:book": { "@type": "@id" } } } },
    turtle("ex:Review rdfs:subClassOf as:Note ."),
  );

  test("is named at the root, after Activity Streams and before the declarations", async () => {
    const { Review } = await reviews;
    expect(written(Create.create({ object: Review.create({ rating: 5, book: A, sensitive: true }) }))).toEqual({
      "@context": [AS_CONTEXT, V1, { sensitive: `${AS_CONTEXT}#sensitive` }],
      type: "Create",
      object: { type: "Review", rating: 5, "ex:book": A, sensitive: true },
    });
  });

  test("is named by a bundled type that is given one of its properties, and not by one that needs none", async () => {
    const { rating, known } = await reviews;
    expect(written(rating.set(Note.create(), 5))).toEqual({ "@context": [AS_CONTEXT, V1], type: "Note", rating: 5 });
    expect(known.parse({ "@context": [AS_CONTEXT, V1], type: "Note" })).toEqual(Note.create());
  });

  test("stands beside the security contexts that peers look for", async () => {
    const { Review } = await reviews;
    const proof = DataIntegrityProof.create({ cryptosuite: "eddsa-jcs-2022", proofPurpose: "assertionMethod" });
    const integrity = "https://w3id.org/security/data-integrity/v1";
    expect(written(Review.create({ proof }))["@context"]).toEqual([AS_CONTEXT, V1, integrity]);
  });

  test("passes unchanged through a program that lacks it", () => {
    const object = { type: "Review", value: "5", category: { name: "c" } };
    const json = { "@context": [V1, AS_CONTEXT, { x: EX }], type: "Create", object };
    expect(written(parse(json))).toEqual(json);
  });
});

describe("names on the wire", () => {
  test.each(["kind", "ex:kind", `${EX}kind`, "sort"])("the key %s of an extension's field is kept", async (key) => {
    const { parse, serialize } = await load("ex:kind rdfs:domain as:Service ; rdfs:range xsd:string .");
    const value = parse({ "@context": [AS_CONTEXT, { ex: EX, sort: "ex:kind" }], type: "Service", [key]: ["k"] });
    expect([value.kind, serialize(value)[key], parse(serialize(value)).kind]).toEqual([["k"], ["k"], ["k"]]);
  });

  test("a type's own field takes the name of a bundled one, which is then written under its IRI", async () => {
    const { terms, parse, serialize } = await load(`ex:Excerpt rdfs:subClassOf as:Note .
      ex:quote a owl:FunctionalProperty ; rdfs:domain ex:Excerpt ; rdfs:range xsd:string .`);
    expect(parse({ type: "Excerpt", quote: "To be" })).toEqual(terms.Excerpt.create({ exQuote: "To be" }));
    expect(parse({ type: "Note", quote: A })).toEqual(Note.create({ quote: A }));
    const both = terms.Excerpt.create({ quote: A, exQuote: "To be" });
    expect(serialize(both)).toMatchObject({ quote: "To be", "https://w3id.org/fep/044f#quote": A });
    expect(parse(serialize(both))).toEqual(both);
  });

  test("an undeclared name is the user's term before it is a bundled extension's", async () => {
    const { terms, parse } = await load(`ex:Ticket rdfs:subClassOf as:Object .
      ex:state a owl:FunctionalProperty ; fedloom:term "state" ; rdfs:domain as:Follow ; rdfs:range xsd:string .`);
    expect(terms.state.get(parse({ type: "Follow", state: "pending" }))).toBe("pending");
    expect(terms.Ticket.is(parse({ type: "Ticket" }))).toBe(true);
  });

  test("a language map has the name that its context gives it", async () => {
    const { Thing } = await generated({
      [V1]: {
        "@context": {
          Thing: `${EX}Thing`,
          title: `${EX}title`,
          titles: { "@id": `${EX}title`, "@container": "@language" },
        },
      },
    });
    expect(written(Thing.create({ titleMap: { en: "t" } }))).toEqual({
      "@context": [AS_CONTEXT, V1],
      type: "Thing",
      titles: { en: "t" },
    });
  });
});

test.each([
  ["Turtle", V1, turtle("ex:Plant a owl:Class .")],
  ["JSON with no context", V1, { file: "c.json", text: '{"Plant": "https://ex.example/ns#Plant"}' }],
  ["a relative URL", "v1", { file: "c.json", text: '{"@context": {"Plant": "https://ex.example/ns#Plant"}}' }],
])("%s cannot be a served context", async (_kind, url, input) => {
  const { ontology, diagnostics } = await link([], { contexts: { [url]: input } });
  expect([ontology, diagnostics.map(({ code }) => code)]).toEqual([
    undefined,
    expect.arrayContaining(["not-a-context"]),
  ]);
});

/** The keys of a document that its contexts define, and how many of them are in typed fields of the value. */
function countTyped(value, isDefined) {
  const counts = { defined: 0, typed: 0 };
  const inRaw = (json) => {
    for (const [key, item] of typeof json === "object" && json ? Object.entries(json) : []) {
      if (isDefined(key)) counts.defined++;
      inRaw(item);
    }
  };
  const visit = (node) => {
    for (const key of new Set([...Object.keys(node), ...Object.keys(node.$unread ?? {})])) {
      const term = node.$terms?.[key] ?? { name: key, field: true };
      const isTyped = term.field !== undefined && node.$unread?.[key] === undefined;
      if (isDefined(term.name)) counts.defined++;
      if (isDefined(term.name) && isTyped) counts.typed++;
      if (key[0] === "$") continue;
      for (const item of [node[key]].flat()) (item?.$is ? visit : inRaw)(item);
    }
  };
  visit(value);
  return counts;
}

test.skipIf(!hasCorpus).each([
  ["annotation", { "http://www.w3.org/ns/anno.jsonld": "contexts/anno.jsonld" }],
  [
    "credentials",
    {
      "https://www.w3.org/ns/credentials/v2": "documents/credentials/v2.jsonld",
      "https://www.w3.org/ns/credentials/examples/v2": "documents/credentials/examples-v2.jsonld",
    },
  ],
])("the published examples of %s are typed, and come back as they were", async (folder, files) => {
  const read = (path) => JSON.parse(readFileSync(path, "utf8"));
  const documents = Object.fromEntries(Object.entries(files).map(([url, file]) => [url, read(corpusPath(file))]));
  const { known } = await generated(documents);
  const text = JSON.stringify(documents);
  const isDefined = (key) => !/^(?:id|type|@.*)$/.test(key) && text.includes(`"${key}":`);
  const total = { defined: 0, typed: 0 };
  for (const file of corpusFiles(`documents/${folder}/examples`)) {
    const value = known.parse(readFileSync(file));
    const { defined, typed } = countTyped(value, isDefined);
    total.defined += defined;
    total.typed += typed;
    expect.soft(written(value), file).toEqual(read(file));
    expect.soft(written(parse(read(file))), file).toEqual(read(file));
  }
  expect(total.defined).toBeGreaterThan(90);
  expect(total.typed / total.defined).toBeGreaterThanOrEqual(0.95);
});
