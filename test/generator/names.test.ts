import { Note, Update } from "fedloom";
import { describe, expect, test } from "vitest";
import { link } from "../../generator/link.js";
import { prefixFromIri } from "../../generator/ontology/identifiers.js";
import { diagnosticsOf, EX, load, turtle } from "./support.js";

describe("names", () => {
  test.each([
    ["water-can", "WaterCan", "water-can"],
    ["3DModel", "_3DModel", "3DModel"],
    ["Object", "ExObject", "ex:Object"],
    ["Update", "Update", "ex:Update"],
    ["Ticket", "Ticket", "Ticket"],
    ["TypeResolver", "ExTypeResolver", "TypeResolver"],
    ["植物", "植物", "植物"],
  ])("the class %s is %s, written %s", async (local, name, term) => {
    const { ontology } = await load(`<${EX}${local}> rdfs:subClassOf as:Object .`);
    expect(ontology.classes).toMatchObject([{ name, term }]);
  });

  test.each([
    ["sown-on", "sownOn", "sownOn", "sown-on"],
    ["default", "default", "defaultProperty", "default"],
    ["registry", "registry", "registryProperty", "registry"],
    ["type", "exType", "exType", "ex:type"],
    ["constructor", "exConstructor", "exConstructor", "constructor"],
    ["__proto__", "ex__proto__", "ex__proto__", "ex:__proto__"],
    ["$is", "is", "is", "ex:$is"],
    ["name", "exName", "exName", "ex:name"],
    ["contentMap", "exContentMap", "exContentMap", "ex:contentMap"],
    ["sensitive", "exSensitive", "exSensitive", "sensitive"],
    ["href", "href", "href", "ex:href"],
  ])("the property %s is the field %s, exported as %s, written %s", async (local, name, exportName, term) => {
    const { ontology, terms, parse, serialize } = await load(`
      ex:Plant rdfs:subClassOf as:Object . <${EX}${local}> rdfs:domain ex:Plant ; rdfs:range xsd:int .`);
    expect(ontology.properties).toMatchObject([{ name, exportName, term }]);
    expect(parse(serialize(terms.Plant.create({ [name]: 1, name: "Fern" })))).toMatchObject({
      [name]: [1],
      name: "Fern",
    });
  });

  test("a field is renamed if a subtype of its domain has the name", async () => {
    expect(Object.keys((await load("ex:first rdfs:domain as:Object .")).terms)).toEqual(["exFirst"]);
    expect(Object.keys((await load("ex:first rdfs:domain as:Note .")).terms)).toEqual(["first"]);
  });

  test("a reused name is another type", async () => {
    const { terms, parse, serialize } = await load("ex:Update rdfs:subClassOf as:Activity .");
    const [ours, theirs] = [parse(serialize(terms.Update.create())), parse({ type: "Update" })];
    expect([ours, theirs].map((value) => [terms.Update.is(value), Update.is(value)])).toEqual([
      [true, false],
      [false, true],
    ]);
  });

  test("a vocabulary that builds on nothing keeps its names, inside a bundled value too", async () => {
    const { terms, parse, serialize } = await load("ex:Person a rdfs:Class . ex:name rdfs:range rdf:langString .");
    const person = terms.Person.create({ nameMap: { fr: "Lys" } });
    expect(serialize(person)).toMatchObject({ type: "Person", nameMap: { fr: "Lys" } });
    const note = parse(serialize(Note.create({ nameMap: { fr: "Mot" }, attachment: person })));
    expect([Note.properties.name.text(note), terms.name.text(note.attachment[0])]).toEqual(["Mot", "Lys"]);
  });

  test("clashes are settled alike in any order", async () => {
    const lines = ["ex:Can", "ex:can", "other:Can", "ex:CanInput", "ex:c-an"].map(
      (id) => `${id} rdfs:subClassOf as:Object .`,
    );
    for (const order of [lines, lines.toReversed()]) {
      const { ontology } = await load(order.join("\n"));
      expect(ontology.classes.map(({ name, inputName, term }) => [name, inputName, term])).toEqual([
        ["CAn", "CAnInput", "c-an"],
        ["Can", "CanInput2", "Can"],
        ["CanInput", "CanInputInput", "CanInput"],
        ["ExCan", "ExCanInput", "can"],
        ["OtherCan", "OtherCanInput", "other:Can"],
      ]);
    }
  });

  test("--rename and --name override, and leave the wire alone", async () => {
    const { ontology } = await load("ex:Sow rdfs:subClassOf as:Activity . ex:name rdfs:domain ex:Sow .", {
      name: "garden",
      rename: { Sow: "Plant", "ex:name": "variety" },
    });
    expect(ontology).toMatchObject({
      name: "garden",
      classes: [{ name: "Plant", term: "Sow" }],
      properties: [{ name: "variety", term: "garden:name" }],
    });
  });

  test.each([
    ["https://garden.example/ns#", "garden"],
    ["https://w3id.org/fep/8a8e/", "fep8a8e"],
    ["http://xmlns.com/foaf/0.1/", "foaf"],
    ["https://schema.org/", "schema"],
    ["urn:example:pots:", "pots"],
    ["https://1.example/2/", "ns"],
  ])("%s has the prefix %s if it is given none", (namespace, prefix) => {
    expect(prefixFromIri(namespace)).toBe(prefix);
  });
});

describe("bad input", () => {
  test("gets every error in one run, each with its file, line, term and a suggestion", async () => {
    const mistakes = turtle(`ex:A rdfs:subClassOf ex:B .
      ex:B rdfs:subClassOf ex:A .
      ex:Sow rdfs:subClassOf as:Create ; owl:disjointWith as:Activity .
      ex:Resow rdfs:subClassOf ex:Sow, as:Add .
      ex:Water rdfs:subClassOf as:Actvity .
      ex:Both rdfs:subClassOf as:Note, as:Link .
      ex:Pot a owl:Class ; fedloom:name "Tub" .
      ex:Vat a owl:Class ; fedloom:name "Tub" .
      ex:depth rdfs:domain ex:Watr .
      as:contnet rdfs:domain ex:Pot .
      ex:odd a owl:Class, rdf:Property .`);
    const { ontology, diagnostics } = await link([turtle("ex:Broken a", "broken.ttl"), mistakes]);
    const errors = diagnostics.filter(({ severity }) => severity === "error");
    expect(ontology).toBeUndefined();
    expect(errors.map(({ file, line, code, term }) => `${file}:${line} ${code} ${term?.split("#")[1]}`)).toEqual([
      "broken.ttl:1 syntax-error undefined",
      "ex.ttl:2 subclass-cycle B",
      "ex.ttl:3 disjoint-with-ancestor Sow",
      "ex.ttl:5 unknown-term Actvity",
      "ex.ttl:6 disjoint-with-ancestor Both",
      "ex.ttl:8 name-clash Vat",
      "ex.ttl:9 unknown-term Watr",
      "ex.ttl:10 unknown-term contnet",
      "ex.ttl:11 name-clash odd",
    ]);
    expect(errors.slice(1).map(({ suggestion }) => suggestion)).not.toContain(undefined);
    expect(errors[1].message).toContain("ex:B → ex:A → ex:B");
    expect(errors[3].suggestion).toBe("Did you mean as:Activity?");
  });

  test.each([
    ["ex:A rdfs:subClassOf ex:A .", {}, "subclass-cycle"],
    ["ex:A a owl:Class ; owl:equivalentClass as:Noet .", {}, "unknown-term"],
    ["ex:A rdfs:subClassOf as:Nothinglikeit .", {}, "unknown-term"],
    ['ex:a a rdf:Property ; fedloom:term "x" . ex:b a rdf:Property ; fedloom:term "x" .', {}, "name-clash"],
    ['ex:A a owl:Class ; fedloom:name "A; run()" .', {}, "invalid-name"],
    ['ex:a a rdf:Property ; fedloom:coercion "id" .', {}, "invalid-annotation"],
    ["ex:A a owl:Class .", { rename: { A: "class" } }, "invalid-name"],
    ["ex:a rdfs:domain as:Note .", { rename: { a: "content" } }, "name-clash"],
    ["ex:A a owl:Class .", { rename: { Missing: "B" } }, "unknown-term"],
    ["ex:A a owl:Class .", { only: ["Missing"] }, "unknown-term"],
    ["ex:A a owl:Class .", { with: ["no-such-folder"] }, "unusable-extension"],
    ["<https://ex.example/ns> a owl:Ontology .", {}, "no-definitions"],
  ])("%s %j is refused", async (body, options, code) => {
    const errors = (await diagnosticsOf(body, options)).filter(({ severity }) => severity === "error");
    expect(errors.map((error) => error.code)).toEqual([code]);
  });
});

test("a vocabulary keeps its names when a larger one that builds on it is given too", async () => {
  const base = turtle("other:Water rdfs:subClassOf as:Activity .", "base.ttl");
  const larger = turtle("ex:Water rdfs:subClassOf other:Water . ex:Pot a owl:Class .");
  const { ontology } = await link([larger, base]);
  expect(ontology.classes.map(({ name, term }) => `${name} ${term}`)).toEqual([
    "ExWater ex:Water",
    "Pot Pot",
    "Water Water",
  ]);
});

test("an open type does not take the name of a bundled one", async () => {
  const { terms } = await load("ex:nick rdfs:domain other:Person, other:Gnome .");
  expect(Object.keys(terms)).toEqual(["Gnome", "OtherPerson", "nick"]);
});
