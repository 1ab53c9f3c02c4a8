import { registry } from "fedloom";
import { describe, expect, test } from "vitest";
import { bundledVocabularies } from "../../generated/vocabularies.js";
import { loadVocabulary } from "../../generator/load.js";
import { assertRoundTrip } from "./corpus-support.js";
import { EX, json, read, turtle } from "./read-support.js";

const context = (terms: object, file?: string) => json({ "@context": { ex: EX, ...terms } }, file);
const kiln = context({
  Firing: "ex:Firing",
  glaze: "ex:glaze",
  cone: { "@id": "ex:cone", "@type": "xsd:integer" },
  kiln: { "@id": "ex:inKiln", "@type": "@id" },
  steps: { "@id": "ex:steps", "@type": "@id", "@container": "@list" },
});
const about = (facts: string[], subject: string) =>
  facts.filter((fact) => fact.startsWith(`${subject} `)).map((fact) => fact.slice(subject.length + 1));

describe("a bare context", () => {
  test("gives types and properties by its names, coercions and containers", async () => {
    const { facts } = await read([kiln]);
    const common = ["a rdf:Property", "rdfs:domain as:Object"];
    const expected = {
      "ex:Firing": ["a owl:Class", "rdfs:subClassOf as:Object"],
      "ex:glaze": [...common, 'fedloom:bare "true"', 'fedloom:coercion "none"'],
      "ex:cone": [
        ...common,
        "a owl:FunctionalProperty",
        'fedloom:bare "true"',
        "fedloom:coercion xsd:integer",
        "rdfs:range xsd:integer",
      ],
      "ex:inKiln": [
        ...common,
        'fedloom:bare "true"',
        'fedloom:coercion "@id"',
        'fedloom:term "kiln"',
        "rdfs:range owl:Thing",
      ],
      "ex:steps": [...common, 'fedloom:coercion "@id"', 'fedloom:ordered "true"', "rdfs:range owl:Thing"],
      "ex:": [],
    };
    for (const [subject, said] of Object.entries(expected)) expect(about(facts, subject)).toEqual(said.sort());
    expect(facts).toContain("https://kiln.example/ns a owl:Ontology");
  });

  test("gives values that are written as the context's own users write them", async () => {
    const { vocabulary } = await loadVocabulary([kiln], bundledVocabularies);
    const [Firing] = vocabulary.types;
    const known = registry.with(vocabulary);
    const members = { glaze: "tenmoku", cone: 10, kiln: `${EX}anagama`, steps: [`${EX}dry`] };
    expect(known.serialize(Firing.create(members))).toEqual({
      "@context": expect.anything(),
      type: "Firing",
      ...members,
    });
    await assertRoundTrip(known, Firing);
  });

  test("notes its guesses, with Turtle that overrides them when it is given too", async () => {
    const [note] = (await read([kiln])).diagnostics;
    expect(note).toMatchObject({ severity: "note", code: "guessed-from-context", file: "kiln.jsonld" });
    expect(note.suggestion).toContain("Subtypes of as:Object: Firing.");
    const text = note.suggestion?.match(/^ {2}.*/gm)?.join("\n") ?? "";
    const { facts, sources, diagnostics } = await read([{ file: "refine.ttl", text }, kiln]);
    expect(sources).toHaveLength(1);
    expect(about(facts, "ex:Firing")).toEqual(["a owl:Class", "rdfs:subClassOf as:Activity"]);
    expect(about(facts, "ex:glaze").filter((fact) => !fact.startsWith("fedloom:"))).toEqual([
      "a owl:FunctionalProperty",
      "rdfs:domain ex:Firing",
      "rdfs:range xsd:string",
    ]);
    expect(diagnostics[0].suggestion).not.toMatch(/Subtypes|glaze/);
  });

  test("takes a declared property to be as many-valued as its declaration says", async () => {
    const { facts } = await read([kiln, turtle("ex:cone a owl:DatatypeProperty .")]);
    expect(facts).toContain("ex:cone rdfs:range xsd:integer");
    expect(facts).not.toContain("ex:cone a owl:FunctionalProperty");
  });

  test("guesses nothing of terms that are defined elsewhere or come from an included context", async () => {
    const given = json({
      "@context": ["https://w3id.org/security/v1", { Hashtag: "as:Hashtag", Firing: `${EX}Firing` }],
    });
    const { facts } = await read([given], { isDefined: (iri) => iri.endsWith("#Hashtag") });
    expect(facts.filter((fact) => /^(?:as|sec):/.test(fact))).toEqual(["as:Hashtag a owl:Class"]);
  });

  test("finds natural language, ordered forms, and domains in scoped contexts", async () => {
    const { facts } = await read([
      context({
        "@protected": true,
        motto: "ex:motto",
        mottoMap: { "@id": "ex:motto", "@container": "@language" },
        pots: { "@id": "ex:pots", "@type": "@id" },
        orderedPots: { "@id": "ex:pots", "@type": "@id", "@container": "@list" },
        Kiln: { "@id": "ex:Kiln", "@context": { fuel: "ex:fuel", motto: { "@id": "ex:motto", "@language": "en" } } },
      }),
    ]);
    expect(facts).toEqual(
      expect.arrayContaining([
        "ex:motto rdfs:range rdf:langString",
        "ex:orderedPots fedloom:orderedFormOf ex:pots",
        "ex:fuel rdfs:domain ex:Kiln",
        "ex:motto rdfs:domain as:Object",
      ]),
    );
  });

  test("gives an ordered form to a property that is defined elsewhere", async () => {
    const given = context({ orderedTag: { "@id": "as:tag", "@type": "@id", "@container": "@list" } });
    const { facts } = await read([given], { isDefined: (iri) => iri.endsWith("#tag") });
    expect(about(facts, "as:orderedTag")).toEqual(
      expect.arrayContaining(["a rdf:Property", "fedloom:orderedFormOf as:tag"]),
    );
  });

  test("leaves a name that two scopes use differently to the first", async () => {
    const scoped = (name: string) => ({ "@id": `ex:${name}`, "@context": { size: `ex:${name}Size` } });
    const { facts } = await read([context({ Kiln: scoped("Kiln"), Pot: scoped("Pot") })]);
    expect(facts.filter((fact) => fact.includes("fedloom:term"))).toEqual(['ex:KilnSize fedloom:term "size"']);
    expect(facts).toContain("ex:PotSize rdfs:domain ex:Pot");
  });

  test("may come with an ontology's header", async () => {
    const given = json({
      "@context": { Firing: `${EX}Firing` },
      "@id": EX,
      "@type": "owl:Ontology",
      "rdfs:label": "Kilns",
    });
    const { sources, facts } = await read([given]);
    expect(sources).toHaveLength(1);
    expect(facts).toEqual(expect.arrayContaining(["ex:Firing a owl:Class", 'ex: rdfs:label "Kilns"']));
  });

  test("that breaks a rule of JSON-LD is refused at the term", async () => {
    const { diagnostics } = await read([context({ a: "b:x", b: "a:y" })]);
    expect(diagnostics).toMatchObject([{ code: "invalid-json-ld", line: 4, message: expect.stringContaining('"a"') }]);
  });

  test("does not extend as:Object when it has a `name` of its own", async () => {
    const { facts } = await read([context({ Kiln: "ex:Kiln", name: "ex:name" })]);
    expect(facts).toContain("ex:Kiln a owl:Class");
    expect(facts.join()).not.toContain("as:Object");
  });

  test("warns of what it cannot model, and of an undeclared prefix", async () => {
    const { diagnostics, facts } = await read([context({ firedIn: { "@reverse": "ex:fires" }, size: "sc:size" })]);
    expect(diagnostics.slice(0, 2)).toMatchObject([
      { severity: "warning", code: "unsupported-term", line: 4, message: expect.stringContaining("@reverse") },
      { severity: "warning", code: "undeclared-prefix", line: 7, term: "sc:size" },
    ]);
    expect(about(facts, "ex:fires")).toEqual([]);
  });

  test("in two editions gives one term with an alias", async () => {
    const other = json({ "@context": { Firing: "https://kiln.example/ns/Firing" } }, "slash.jsonld");
    const { facts } = await read([kiln, other]);
    expect(facts.filter((fact) => fact.includes("ns/Firing"))).toEqual([
      "ex:Firing owl:equivalentClass https://kiln.example/ns/Firing",
    ]);
  });
});

test("an ontology's own context decides the wire form of its terms, and adds none", async () => {
  const { facts, codes } = await read([
    json({
      "@context": {
        label: "rdfs:label",
        steps: { "@id": `${EX}steps`, "@container": "@list" },
        lit: { "@id": `${EX}lit`, "@type": "@vocab" },
      },
      "@graph": [
        { "@id": `${EX}steps`, "@type": "rdf:Property", "owl:maxCardinality": 1 },
        { "@id": `${EX}lit`, "@type": "rdf:Property", "rdfs:range": { "@id": "xsd:dateTime" } },
      ],
    }),
  ]);
  expect(codes).toEqual(["context-contradicts-range"]);
  expect(facts).toEqual([
    "ex:lit a rdf:Property",
    "ex:lit rdfs:range xsd:dateTime",
    "ex:steps a rdf:Property",
    'ex:steps fedloom:coercion "none"',
    'ex:steps fedloom:ordered "true"',
  ]);
});
