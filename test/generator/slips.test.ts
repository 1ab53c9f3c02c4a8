import { expect, test } from "vitest";
import { link } from "../../generator/link.js";
import { EX, json } from "./read-support.js";
import { AS } from "./support.js";

const iris = (terms) => terms.map(({ iri }) => iri);

async function linkJson(...nodes: object[]) {
  const { ontology, diagnostics } = await link([json({ "@context": { ex: EX }, "@graph": nodes })]);
  return { ...ontology, messages: diagnostics.map(({ message }) => message) };
}

test("a union or an enumeration in JSON-LD may lack its @list", async () => {
  const { properties, messages } = await linkJson({
    "@id": "ex:glaze",
    "rdfs:domain": { "owl:unionOf": [{ "@id": "as:Note" }, { "@id": "as:Image" }] },
    "rdfs:range": { "owl:oneOf": ["matt", "gloss"] },
  });
  const [{ domain, range }] = properties;
  expect(iris(domain)).toEqual([`${AS}Image`, `${AS}Note`]);
  expect(range).toMatchObject({ closed: true, members: [{ value: "matt" }, { value: "gloss" }] });
  expect(messages).toEqual([]);
});

test("an IRI written as text is read as the IRI, with a warning", async () => {
  const { classes, properties, messages } = await linkJson(
    { "@id": "ex:Pot", "rdfs:subClassOf": `${AS}Note`, "owl:disjointWith": "Activity" },
    {
      "@id": "ex:glaze",
      "rdfs:domain": { "owl:unionOf": { "@list": ["ex:Pot", "as:Image"] } },
      "rdfs:range": { "owl:oneOf": { "@list": ["as:Note"] } },
    },
  );
  expect(iris(classes[0].parents)).toEqual([`${AS}Note`]);
  expect(iris(properties[0].domain)).toEqual([`${EX}Pot`, `${AS}Image`]);
  expect(properties[0].range.members).toEqual([{ value: "as:Note", individual: false }]);
  expect(messages).toEqual([
    '"Activity" is text where a term is needed, and is left out.',
    expect.stringMatching(/are read as IRIs: .*"ex:Pot"/),
  ]);
});

test("a statement that would change a bundled term is a warning", async () => {
  const { messages } = await linkJson(
    { "@id": "ex:Pot", "@type": "owl:Class" },
    { "@id": "as:Note", "rdfs:subClassOf": [{ "@id": "ex:Pot" }, { "@id": "as:Object" }] },
    { "@id": "as:tag", "rdfs:range": { "@id": "ex:Pot" }, "rdfs:domain": { "@id": "ex:Pot" } },
  );
  expect(messages).toEqual([
    expect.stringMatching(/left out: \S+ rdfs:range ex:Pot and \S+ rdfs:subClassOf ex:Pot\.$/),
  ]);
});
