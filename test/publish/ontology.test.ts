import { serialize } from "fedloom";
import jsonld from "jsonld";
import { Parser, Writer } from "n3";
import { describe, expect, it } from "vitest";
import { turtleOf } from "../../generator/publish/turtle.js";
import { readTurtle } from "../../generator/read/turtle.js";
import { BIRDS, PREFIXES, published } from "./support.js";

function canonical(turtle: string) {
  const quads = new Writer({ format: "N-Quads" }).quadsToString(new Parser().parse(turtle));
  return jsonld.canonize(quads, { inputFormat: "application/n-quads", canonizeOptions: { maxWorkFactor: 3 } });
}

describe("the published ontology", () => {
  it("generates the same files again", async () => {
    const { files } = await published(BIRDS);
    expect((await published(files["ontology.ttl"])).files).toEqual(files);
  });

  it.each([
    ["a whole vocabulary", BIRDS],
    ["awkward text", String.raw`birds:a rdfs:label "\" .\n<b> \\"@en-gb, "1.50"^^xsd:decimal, "𝄞" .`],
    ["shared blank nodes", "birds:a birds:p _:x . birds:b birds:p _:x . _:x birds:q 1 . [] birds:q [] ."],
    ["a cycle of blank nodes", "_:x birds:p _:y . _:y birds:q _:x . _:z rdf:first 1 ; rdf:rest _:z ."],
    ["nested and improper lists", "birds:a birds:p ( ( 1 ) () [ birds:q 2 ] ), [ rdf:first 1 ; rdf:rest birds:b ] ."],
    ["deep nesting", `birds:a ${Array.from({ length: 40 }, (_, n) => `birds:p${n} [`).join(" ")}${"]".repeat(40)} .`],
  ])("says exactly what the definition says, for %s", async (_title, statements) => {
    const text = PREFIXES + statements;
    const sources = [await readTurtle({ file: "a.ttl", text, blankPrefix: "_:b" })];
    expect(await canonical(await turtleOf(sources))).toBe(await canonical(text));
  });

  it("cannot be given more statements by an IRI or a prefix", async () => {
    const subject = "https://a.example/x> <https://a.example/y";
    const quads = [{ file: "a", subject, predicate: "https://a.example/p", object: "https://a.example/o" }];
    const turtle = await turtleOf([{ file: "a", prefixes: { "a: <b": "https://a.example/" }, quads }]);
    expect(new Parser().parse(turtle).map((quad) => decodeURIComponent(quad.subject.value))).toEqual([subject]);
  });
});

describe("the published context", () => {
  it("lets jsonld.js expand a value to the ontology's IRIs", async () => {
    const { files, terms } = await published(BIRDS);
    const value = terms.Owl.create({ songMap: { de: "Huhu" }, mate: "https://birds.example/2" });
    expect(await jsonld.expand({ ...serialize(value), ...JSON.parse(files["context.jsonld"]) })).toEqual([
      {
        "@type": ["https://birds.example/ns#Owl"],
        "https://birds.example/ns#song": [{ "@value": "Huhu", "@language": "de" }],
        "https://birds.example/ns#mate": [{ "@id": "https://birds.example/2" }],
      },
    ]);
  });
});
