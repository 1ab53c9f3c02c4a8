import { describe, expect, test } from "vitest";
import { json, read, turtle } from "./read-support.js";

const AS = "https://www.w3.org/ns/activitystreams";
const named = (name: string) => ({ type: "owl:Class", url: `https://docs.example/#dfn-${name}`, name });
const union = (unionOf: unknown) => ({ type: "owl:Class", unionOf });

function astool(id: string, body: object, aliases: object = {}) {
  const prefixes = { as: AS, rfc: "https://tools.ietf.org/html/", schema: "http://schema.org/" };
  const keys = { members: "owl:members", name: "schema:name", notes: "rdfs:comment", example: "schema:workExample" };
  return json({ "@context": [prefixes, keys, aliases], id, type: "owl:Ontology", name: "Kilns", ...body });
}

describe("astool's dialect", () => {
  const members = [
    {
      id: "https://kiln.example/ns#Firing",
      type: "owl:Class",
      name: "Firing",
      notes: "Heat.",
      subClassOf: named("as:Activity"),
      disjointWith: [named("Cone")],
    },
    {
      id: "https://kiln.example/ns#Cone",
      type: "owl:Class",
      name: "Cone",
      "@wtf_typeless": true,
      example: { name: "x" },
    },
    {
      id: "https://kiln.example/ns#dfn-motto",
      type: "rdf:Property",
      name: "motto",
      range: union(["xsd:string", "rdf:langString"]),
    },
    {
      id: "https://kiln.example/ns#dfn-firedin",
      type: "rdf:Property",
      name: "firedIn",
      domain: union(named("as:Activity")),
      range: union([named("Cone"), "rfc:bcp47"]),
      subPropertyOf: named("as:inbox"),
      "@wtf_without_property": named("Firing"),
    },
  ];
  const kilns = astool("https://kiln.example/ns", { members });

  test("is resolved by name, with its conventions as OWL", async () => {
    const { facts, codes } = await read([kilns]);
    expect(codes).toEqual([]);
    expect(facts.filter((fact) => fact.startsWith("ex:"))).toEqual([
      "ex:Cone a owl:Class",
      'ex:Cone fedloom:typeless "true"',
      "ex:Firing a owl:Class",
      "ex:Firing owl:disjointWith ex:Cone",
      'ex:Firing rdfs:comment "Heat."',
      'ex:Firing rdfs:subClassOf [a owl:Restriction; owl:maxCardinality "0"; owl:onProperty ex:firedIn]',
      "ex:Firing rdfs:subClassOf as:Activity",
      "ex:firedIn a rdf:Property",
      'ex:firedIn fedloom:bare "true"',
      "ex:firedIn rdfs:domain as:Activity",
      "ex:firedIn rdfs:range [owl:unionOf (ex:Cone xsd:string)]",
      "ex:firedIn rdfs:subPropertyOf ldp:inbox",
      "ex:motto a rdf:Property",
      "ex:motto rdfs:range rdf:langString",
    ]);
  });

  test("takes IRIs and ordered forms from the published context, in sections too", async () => {
    const property = (name: string) => ({ id: `https://docs.example/#${name}`, type: "rdf:Property", name });
    const sections = {
      all: { type: "owl:Ontology", members: ["inbox", "items", "orderedItems", "extra"].map(property) },
    };
    const { facts } = await read([
      astool(AS, { sections }, { sections: { "@id": "owl:imports", "@container": "@index" } }),
    ]);
    expect(facts).toEqual(
      expect.arrayContaining([
        "ldp:inbox a rdf:Property",
        "as:orderedItems fedloom:orderedFormOf as:items",
        "as:extra a rdf:Property",
      ]),
    );
  });

  test("refers to another definition by prefix, in any order and under any aliases", async () => {
    const member = { id: "https://raku.example/Raku", type: "owl:Class", title: "Raku", parent: { title: "k:Firing" } };
    const aliases = { k: "https://kiln.example/ns", title: "schema:name", parent: "rdfs:subClassOf" };
    const { facts } = await read([astool("https://raku.example/", { members: [member] }, aliases), kilns]);
    expect(facts).toContain("https://raku.example/Raku rdfs:subClassOf ex:Firing");
  });

  test("keeps its IRIs when the published context of its vocabulary lists no terms", async () => {
    const member = { id: "http://schema.org#Kiln", type: "owl:Class", name: "Kiln" };
    const { facts } = await read([astool("http://schema.org#", { members: [member] })]);
    expect(facts).toContain("http://schema.org#Kiln a owl:Class");
  });

  test.each([
    ["no name", { type: "owl:Class" }],
    ["no type", { name: "Oven" }],
  ])("refuses a member with %s", async (_, details) => {
    const member = { id: "https://kiln.example/ns#Oven", ...details };
    const { diagnostics } = await read([astool("https://kiln.example/ns", { members: [member, ...members] })]);
    expect(diagnostics).toMatchObject([{ code: "invalid-astool", line: 21 }]);
  });
});

describe("schema.org's conventions", () => {
  test("domainIncludes and rangeIncludes are unions, and supersededBy deprecates", async () => {
    const { facts } = await read([
      turtle(`ex:heat a rdf:Property ; schema:domainIncludes ex:Kiln, ex:Oven ;
        schema:rangeIncludes schema:Number, schema:URL, ex:Cone ; schema:supersededBy ex:cone .`),
    ]);
    expect(facts).toEqual([
      "ex:heat a rdf:Property",
      'ex:heat owl:deprecated "true"',
      "ex:heat rdfs:domain [owl:unionOf (ex:Kiln ex:Oven)]",
      "ex:heat rdfs:range [owl:unionOf (xsd:decimal xsd:anyURI ex:Cone)]",
    ]);
  });

  test("datatypes are no classes, unless they have properties", async () => {
    const { facts } = await read([
      turtle(`schema:Text a rdfs:Class, schema:DataType . schema:True a schema:Boolean .
        schema:Code a rdfs:Class ; rdfs:subClassOf schema:Text .
        schema:Spoken a rdfs:Class ; rdfs:subClassOf schema:Text ; rdfs:comment "See\\\\n[[Text]]" .
        schema:code schema:domainIncludes schema:Spoken ; schema:rangeIncludes schema:Code, schema:Spoken .`),
    ]);
    expect(facts).toEqual([
      "schema:Spoken a rdfs:Class",
      'schema:Spoken rdfs:comment "See\\n`Text`"',
      "schema:code rdfs:domain schema:Spoken",
      "schema:code rdfs:range [owl:unionOf (xsd:string schema:Spoken)]",
    ]);
  });
});
