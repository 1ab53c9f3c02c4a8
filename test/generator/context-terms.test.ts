import { PropertyValue, registry } from "fedloom";
import { describe, expect, test } from "vitest";
import { bundledVocabularies } from "../../generated/vocabularies.js";
import { link } from "../../generator/link.js";
import { vocabularyOf } from "../../generator/load.js";
import { EX, turtle } from "./support.js";

const AS_CONTEXT = "https://www.w3.org/ns/activitystreams";

/** Links a bare context with a type `Fair` and some more terms, and any Turtle beside it. */
async function fromContext(terms: object, ...beside: string[]) {
  const context = [AS_CONTEXT, { ex: EX, sc: "http://schema.org#", Fair: "ex:Fair", ...terms }];
  const inputs = [
    { file: "c.jsonld", text: JSON.stringify({ "@context": context }) },
    ...beside.map((text) => turtle(text)),
  ];
  const { ontology, diagnostics } = await link(inputs);
  const vocabulary = vocabularyOf(ontology, bundledVocabularies);
  const known = registry.with(vocabulary);
  return {
    ...Object.fromEntries(vocabulary.types.map((type) => [type.name, type])),
    warnings: diagnostics.filter(({ severity }) => severity === "warning").map(({ message }) => message),
    read: (members) => known.parse({ "@context": context, type: "Fair", ...members }),
    serialize: known.serialize,
    diagnostics,
  };
}

describe("a bundled property that a context uses", () => {
  const views = "https://joinpeertube.org/ns#views";

  test("is a field of the context's types, with its bundled definition", async () => {
    const { Fair, read, warnings } = await fromContext({ views, category: "sc:category", totalItems: "as:totalItems" });
    expect(Object.keys(Fair.properties)).toEqual(expect.arrayContaining(["views", "category", "totalItems"]));
    expect(read({ views: 3, category: "SPORTS" })).toMatchObject({ views: 3, category: "SPORTS" });
    expect(warnings).toEqual([]);
  });

  test("is a field only of the types whose scoped context has it, or that Turtle gives as its domain", async () => {
    const scoped = await fromContext({ Stall: { "@id": "ex:Stall", "@context": { views } } });
    const refined = await fromContext({ Stall: "ex:Stall", views }, `<${views}> rdfs:domain ex:Stall .`);
    for (const { Fair, Stall } of [scoped, refined]) {
      expect(["views" in Fair.properties, "views" in Stall.properties]).toEqual([false, true]);
    }
  });

  test.each([
    ["another name", { code: "sc:identifier" }, [], { code: "1234" }, { code: ["1234"] }],
    ["another name for its main IRI", { hits: views }, [], { hits: 3 }, { hits: [3] }],
    ["other values", { views: { "@id": views, "@type": "@id" } }, [], { views: `${EX}a` }, { views: [`${EX}a`] }],
    [
      "a range of its own",
      { views },
      [`<${views}> a owl:FunctionalProperty ; rdfs:range xsd:string .`],
      { views: "many" },
      { views: "many" },
    ],
  ])("follows the context where that gives it %s", async (_how, terms, beside, members, fields) => {
    const { Fair, read, serialize, warnings } = await fromContext(terms, ...beside);
    expect(read(members)).toMatchObject(fields);
    expect(serialize(Fair.create(members))).toMatchObject(members);
    expect(warnings).toEqual([]);
  });

  test("stays as it is on the bundled type that the context names with it", async () => {
    const { read } = await fromContext({ PropertyValue: "sc:PropertyValue", value: "sc:value" });
    const [field] = read({ attachment: { type: "PropertyValue", value: "1" } }).attachment;
    expect(PropertyValue.properties.value.get(field)).toBe("1");
  });

  test("keeps its name if it is of Activity Streams, and a note says so", async () => {
    const { read, diagnostics } = await fromContext({ total: "as:totalItems" });
    expect(read({ total: 2 }).totalItems).toBe(2);
    expect(diagnostics.find(({ code }) => code === "renamed").message).toMatch(/"total".*totalItems/);
  });

  test("does not return to a type whose ancestor drops it", async () => {
    const { Fair } = await fromContext(
      { object: { "@id": "as:object", "@type": "@id" } },
      "ex:Fair rdfs:subClassOf as:Arrive .",
    );
    expect(Fair.definition.properties?.() ?? []).toEqual([]);
  });
});

test.each([
  ["http://schema.org/", "Boolean", "Integer", "DateTime"],
  ["https://schema.org/", "Boolean", "Number", "DateTime"],
  ["http://schema.org#", "Boolean", "Float", "DateTime"],
  ["https://www.w3.org/2001/XMLSchema#", "boolean", "integer", "dateTime"],
])("the datatypes of %s are datatypes, in a context and in a range", async (namespace, ...names) => {
  const members = { online: true, seats: 12, opens: "2026-05-01T09:00:00Z" };
  const datatypes = Object.keys(members).map((key, index) => [key, namespace + names[index]]);
  const coerced = await fromContext(
    Object.fromEntries(datatypes.map(([key, iri]) => [key, { "@id": EX + key, "@type": iri }])),
  );
  expect(coerced.read(members)).toMatchObject(members);
  expect(coerced.serialize(coerced.Fair.create(members))["@context"].at(-1).seats["@type"]).toBe(datatypes[1][1]);

  const ranges = datatypes.map(([key, iri]) => `ex:${key} a owl:FunctionalProperty ; rdfs:range <${iri}> .`);
  const ranged = await fromContext(Object.fromEntries(datatypes.map(([key]) => [key, EX + key])), ranges.join("\n"));
  expect(ranged.read(members)).toMatchObject(members);
  expect([...coerced.warnings, ...ranged.warnings]).toEqual([]);
});

describe("no term vanishes in silence", () => {
  test("a property of RDF, a graph container and an IRI that ends in a slash are fields", async () => {
    const { read, warnings } = await fromContext({
      text: "rdf:value",
      rdf: "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
      label: "http://www.w3.org/2000/01/rdf-schema#label",
      ticket: { "@id": "ex:ticket", "@type": "@id", "@container": "@graph" },
      home: { "@id": "https://ex.example/home/", "@type": "@id" },
    });
    const value = read({ text: "Hi", label: "May", ticket: { type: "Fair" }, home: `${EX}a` });
    expect(value).toMatchObject({ text: ["Hi"], label: ["May"], ticket: [{ type: "Fair" }], home: [`${EX}a`] });
    expect(warnings).toEqual([]);
  });

  test.each([
    ["rules", { Rules: "ex:Rules", rules: { "@id": "ex:Rules", "@type": "@id" } }, []],
    ["cost", { price: "ex:price", cost: "ex:price" }, []],
    ["Thing", { Thing: "http://www.w3.org/2002/07/owl#Thing" }, []],
    ["mood", { mood: "_:mood" }, []],
    ["Easter", { Easter: "ex:Easter" }, ["ex:Easter a ex:Fair . ex:Fair a owl:Class ."]],
    ["ex:note", {}, ["ex:note a owl:AnnotationProperty . ex:Fair a owl:Class ."]],
    ["ex:Tent", {}, ['ex:Tent rdfs:comment "Keeps the rain off." . ex:Fair a owl:Class .']],
    ["other:Tent", {}, ["other:Tent a owl:Class . ex:Fair a owl:Class ."]],
  ])("a warning names %s", async (name, terms, beside) => {
    expect((await fromContext(terms, ...beside)).warnings).toEqual([expect.stringContaining(name)]);
  });

  test("a construct in the wrong namespace is read as it was meant, with a warning", async () => {
    const slips = "ex:Channel a rdf:Class . ex:topic a rdfs:Property ; rdf:domain ex:Channel .";
    for (const terms of [{}, { Channel: "ex:Channel" }]) {
      const { Channel, warnings } = await fromContext(terms, slips);
      expect(Channel.properties).toHaveProperty("topic");
      expect(warnings).toEqual([expect.stringContaining("rdf:Class is read as rdfs:Class")]);
    }
  });
});

describe("a contradiction", () => {
  const contradictions = `
    ex:Body a owl:Class ; owl:disjointWith ex:Site . ex:Site a owl:Class . ex:Museum rdfs:subClassOf ex:Body, ex:Site .
    ex:Hen rdfs:subClassOf ex:Egg . ex:Egg rdfs:subClassOf ex:Hen . ex:Song a owl:Class .`;
  const outcome = async (more: string, options = {}) => {
    const { ontology, diagnostics } = await link([turtle(contradictions + more)], options);
    return { types: ontology?.classes.length, said: diagnostics.map(({ severity, code }) => `${severity} ${code}`) };
  };
  const said = (severity) => [`${severity} disjoint-with-ancestor`, `${severity} subclass-cycle`];

  test.each(['<http://purl.org/dc/terms/title> "Places"', 'owl:versionInfo "1.5"'])(
    "is a warning in an ontology with %s",
    async (mark) => {
      expect(await outcome(`ex: a owl:Ontology ; ${mark} .`)).toEqual({ types: 6, said: said("warning") });
    },
  );

  test("is an error in one's own, unless --only leaves it out", async () => {
    expect(await outcome("")).toEqual({ types: undefined, said: said("error") });
    expect(await outcome("", { only: ["Song"] })).toEqual({ types: 1, said: said("warning") });
  });
});
