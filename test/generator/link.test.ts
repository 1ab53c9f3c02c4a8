import { Activity, ASObject, Note, Person } from "fedloom";
import { describe, expect, test } from "vitest";
import { AS, EX, load } from "./support.js";

const keysOf = (type) => Object.keys(type.properties).filter((key) => !(key in ASObject.properties));
const messagesOf = (diagnostics, code) =>
  diagnostics.filter((each) => each.code === code).map(({ message }) => message);

describe("classes", () => {
  test("have several parents, given directly or in an intersection", async () => {
    const { terms } = await load(`
      ex:Plant a rdfs:Class .
      ex:Diary rdfs:subClassOf as:Note, ex:Plant .
      ex:Sow owl:equivalentClass [ owl:intersectionOf ( as:Activity ex:Plant ) ] ; a owl:Class .`);
    expect(terms.Plant.parents).toEqual([]);
    expect(terms.Diary.parents).toEqual([Note, terms.Plant]);
    expect(terms.Sow.parents).toEqual([Activity, terms.Plant]);
  });

  test("are disjoint however that is said", async () => {
    const { terms } = await load(`
      ex:A a owl:Class . ex:B a owl:Class . ex:C a owl:Class .
      ex:D rdfs:subClassOf [ owl:complementOf ex:A ] .
      [] a owl:AllDisjointClasses ; owl:members ( ex:A ex:B ex:C ) .
      as:Activity owl:disjointWith ex:D .`);
    const { A, B, C, D } = terms;
    expect([A, B, C, D, Activity].map((type) => [C, D].map((other) => type.isDisjointWith(other)))).toEqual([
      [true, true],
      [true, false],
      [false, false],
      [false, false],
      [false, true],
    ]);
  });

  test("that are a named union are the parent of its members", async () => {
    const { terms } = await load(`
      ex:Tree a owl:Class . ex:Owner a owl:Class ; owl:unionOf ( ex:Tree as:Person ) .
      ex:age rdfs:domain ex:Owner .`);
    expect(keysOf(terms.Tree)).toEqual(["age"]);
    expect(terms.age.values(terms.age.set(Person.create(), 3)).next().value.value).toBe(3);
  });

  test("that are equivalent are read alike", async () => {
    const { terms, parse } = await load(`
      ex:Plant a owl:Class ; owl:equivalentClass other:Vegetal .
      ex:Post a owl:Class ; owl:equivalentClass as:Note .
      ex:kind rdfs:domain ex:Plant ; rdfs:range xsd:string ; owl:equivalentProperty other:sort .`);
    const value = parse({ "@context": { "@vocab": "https://other.example/terms/" }, "@type": "Vegetal", sort: "fern" });
    expect([terms.Plant.is(value), value.kind, terms.Post.extends(Note)]).toEqual([true, ["fern"], true]);
    expect(terms.Post.is(Note.create())).toBe(true);
  });

  test.each([
    "ex:Book owl:equivalentClass ex:Tome . ex:Tome owl:equivalentClass ex:Volume .",
    "ex:Volume owl:equivalentClass ex:Tome, ex:Book . ex:Book owl:equivalentClass ex:Volume .",
    "ex:Book rdfs:subClassOf ex:Volume . ex:Volume owl:equivalentClass ex:Book, ex:Tome .",
  ])("that are defined and equivalent are each other, and have the same: %s", async (statements) => {
    const { terms } = await load(`${statements}
      ex:Book rdfs:subClassOf as:Note . ex:isbn rdfs:domain ex:Book .
      ex:Tome a owl:Class ; owl:disjointWith as:Activity .
      ex:Volume rdfs:subClassOf ex:Bound . ex:spine rdfs:domain ex:Volume . ex:Bound a owl:Class .`);
    const types = [terms.Book, terms.Tome, terms.Volume];
    for (const type of types) {
      expect([type.extends(Note), type.extends(terms.Bound), type.isDisjointWith(Activity)]).toEqual([
        true,
        true,
        true,
      ]);
      expect(Object.keys(type.properties)).toEqual(expect.arrayContaining(["isbn", "spine"]));
      expect(types.map((other) => other.is(type.create()))).toEqual([true, true, true]);
      expect([type.is(Note.create()), type.create().type]).toEqual([false, type.name]);
    }
  });

  test("that an editor declares only because they are mentioned are not generated", async () => {
    const { terms } = await load(`
      as:Note a owl:Class . other:Thing a owl:Class .
      ex:Diary rdfs:subClassOf as:Note ; owl:equivalentClass other:Thing .`);
    expect(Object.keys(terms)).toEqual(["Diary"]);
  });
});

describe("properties", () => {
  test.each([
    ["rdfs:range [ owl:unionOf ( as:Note xsd:boolean ) ]", { classes: [`${AS}Note`], datatypes: ["boolean"] }],
    ["a owl:FunctionalProperty ; rdfs:range xsd:date", { datatypes: ["date"], functional: true }],
    ["owl:maxCardinality 1 ; rdfs:range rdfs:Resource", { classes: [], functional: true }],
    ["a owl:ObjectProperty", { classes: [] }],
    ["a owl:DatatypeProperty", { datatypes: ["boolean", "decimal", "string"] }],
    ["a rdf:Property", {}],
    ["rdfs:range rdf:List, xsd:int ; a owl:FunctionalProperty", { datatypes: ["int"], ordered: true }],
    ["fedloom:ordered true ; rdfs:range as:Note", { classes: [`${AS}Note`], ordered: true }],
    ["rdfs:range rdf:langString, xsd:string", { text: true }],
    ["rdfs:range rdf:JSON", { functional: true, coercion: "@json" }],
    ["rdfs:range [ a rdfs:Datatype ; owl:onDatatype xsd:float ]", { datatypes: ["float"] }],
    ['rdfs:range [ owl:oneOf ( "low" 2 ) ]', { datatypes: ["integer", "string"], oneOf: ["low", 2] }],
    ['rdfs:range [ owl:unionOf ( [ owl:oneOf ( "cm" ) ] xsd:anyURI ) ]', { datatypes: ["anyURI", "string"] }],
    ["rdfs:range [ owl:oneOf ( ex:Red ex:Green ) ]", { datatypes: ["anyURI"], oneOf: [`${EX}Red`, `${EX}Green`] }],
    ["a owl:DeprecatedProperty", { deprecated: true }],
    [
      "rdfs:subPropertyOf as:published",
      { foreignDomain: [`${AS}Object`], datatypes: ["dateTime"], functional: true, subPropertyOf: [`${AS}published`] },
    ],
  ])("%s", async (statements, expected) => {
    const { terms } = await load(`ex:p ${statements} .`);
    expect(terms.p.definition).toEqual({ iri: `${EX}p`, name: "p", foreignDomain: [], ...expected });
  });

  test("take a named enumeration or datatype", async () => {
    const { terms } = await load(`
      ex:Colour a owl:Class ; owl:oneOf ( ex:Red ) . ex:colour rdfs:range ex:Colour .
      ex:Percent a rdfs:Datatype ; owl:equivalentClass [ owl:onDatatype xsd:integer ] . ex:damp rdfs:range ex:Percent .`);
    expect([terms.colour.definition.oneOf, terms.damp.definition.datatypes]).toEqual([[`${EX}Red`], ["integer"]]);
    expect(terms.Percent).toBeUndefined();
  });

  test("that specialise a functional one are functional", async () => {
    const { terms } = await load(`
      ex:sown rdfs:subPropertyOf as:published . ex:resown rdfs:subPropertyOf ex:sown . ex:by rdfs:subPropertyOf as:actor .`);
    expect(["sown", "resown", "by"].map((name) => terms[name].definition.functional)).toEqual([true, true, undefined]);
  });

  test("read an enumeration's short names as its IRIs", async () => {
    const { terms, parse } = await load(`
      ex:Pot rdfs:subClassOf as:Object .
      ex:glaze rdfs:domain ex:Pot ; rdfs:range [ owl:oneOf ( ex:Red ex:Green ) ] ; fedloom:coercion "@vocab" .`);
    const pot = parse({ "@context": [AS, EX], type: "Pot", glaze: ["Red", `${EX}Green`, "Blue"] });
    expect(terms.glaze.get(pot)).toEqual([`${EX}Red`, `${EX}Green`]);
  });

  test("with no domain are on every type, and one on a bundled type is on its subtypes here", async () => {
    const { terms } = await load(`
      ex:Plant a owl:Class . ex:Diary rdfs:subClassOf as:Profile .
      ex:mood a rdf:Property . ex:depicts rdfs:domain as:Object . as:href rdfs:domain ex:Plant .`);
    expect([keysOf(terms.Plant), keysOf(terms.Diary)]).toEqual([
      ["href", "mood"],
      ["depicts", "mood", "describes"],
    ]);
  });

  test("follow cardinality restrictions", async () => {
    const { terms, diagnostics } = await load(`
      ex:Rest rdfs:subClassOf as:Activity, [ owl:onProperty as:target ; owl:cardinality 0 ] .
      ex:Pot rdfs:subClassOf [ owl:onProperty ex:volume ; owl:maxQualifiedCardinality 1 ; owl:onDataRange xsd:int ] ,
        [ owl:onProperty ex:hole ; owl:maxCardinality 1 ] .
      ex:volume a owl:DatatypeProperty . ex:hole rdfs:domain ex:Pot, ex:Rest .`);
    expect(terms.Rest.properties.target).toBeUndefined();
    expect(terms.volume.definition).toMatchObject({ functional: true, datatypes: ["int"] });
    expect(terms.hole.definition.functional).toBeUndefined();
    expect(messagesOf(diagnostics, "unmodelled")).toEqual([]);
  });
});

describe("what cannot be typed", () => {
  test("an ontology that was not given is a warning and an open type", async () => {
    const { terms, diagnostics, parse, serialize } = await load(`
      ex:Plant rdfs:subClassOf other:Organism . ex:soil rdfs:domain ex:Plant ; rdfs:range other:Soil .`);
    expect(messagesOf(diagnostics, "unknown-ontology")).toEqual([
      expect.stringMatching(/other:Organism and other:Soil/),
    ]);
    const plant = parse(serialize(terms.Plant.create({ soil: Note.create() })));
    expect([terms.Organism.is(plant), Note.is(plant.soil[0])]).toEqual([true, true]);
  });

  test("as:Actor, and a class that differs from a property only by case, are no misspellings", async () => {
    const { ontology, diagnostics } = await load("ex:author rdfs:domain as:Actor ; rdfs:range ex:Author .");
    expect(ontology.properties[0].domain.map(({ name }) => name)).toEqual(["ASObject"]);
    expect(diagnostics.map(({ code }) => code)).toEqual(["unknown-ontology", "unknown-term"]);
  });

  test("a class that is its own subclass beside others, and a parent in quotes, are warnings", async () => {
    const { diagnostics } = await load('ex:A rdfs:subClassOf ex:A, owl:Thing, "as:Note" .');
    expect(diagnostics.map(({ code }) => code)).toEqual(["wrong-kind", "subclass-cycle"]);
  });

  test("a near miss and a pun are only warnings in a published ontology", async () => {
    const { terms, diagnostics } = await load(`
      ex:RSAKey a owl:Class, rdf:Property ; rdfs:isDefinedBy ex: . ex:p rdfs:domain ex:DSAKey .`);
    expect(Object.keys(terms)).toEqual(["DSAKey", "RSAKey", "p"]);
    expect(diagnostics.map(({ code }) => code)).toEqual(["unknown-ontology", "name-clash"]);
    expect(diagnostics[0].message).toContain("ex:DSAKey (did you mean ex:RSAKey?)");
  });

  test("each construct that is not modelled is named once, with the terms that use it", async () => {
    const { diagnostics } = await load(`
      ex:near a owl:SymmetricProperty ; owl:inverseOf ex:far . ex:far a owl:SymmetricProperty .
      ex:Pot rdfs:subClassOf [ owl:onProperty ex:near ; owl:hasValue ex:home ] ; rdfs:subclassOf as:Place .`);
    expect(diagnostics.map(({ severity, message, suggestion }) => [severity, message, suggestion])).toEqual([
      ["warning", "owl:inverseOf is not modelled, and is left out of: ex:near.", undefined],
      ["warning", "owl:SymmetricProperty is not modelled, and is left out of: ex:near and ex:far.", undefined],
      ["warning", "There is no rdfs:subclassOf, so it is left out of: ex:Pot.", "Did you mean rdfs:subClassOf?"],
    ]);
  });
});

test("a bundled type that is defined again extends the bundled one", async () => {
  const { terms, parse, diagnostics } = await load(`
    as:Note a owl:Class ; rdfs:comment "Ours." . as:content a rdf:Property ; rdfs:range xsd:int .
    ex:mood a owl:FunctionalProperty ; rdfs:domain as:Note ; rdfs:range xsd:string .`);
  const note = parse({ "@context": [AS, { mood: `${EX}mood` }], type: "Note", content: "1", mood: "calm" });
  expect([Note.is(note), terms.Note.is(note), note.content, note.mood]).toEqual([true, true, "1", "calm"]);
  expect(keysOf(terms.Note)).toContain("mood");
  expect(messagesOf(diagnostics, "already-defined")).toEqual([expect.stringContaining("as:Note and as:content")]);
});

test("descriptions are taken in English where there is a choice", async () => {
  const { ontology } = await load(
    `ex:Plant a owl:Class ; rdfs:comment "Pflanze"@de, "Plant"@en-GB ; rdfs:label "Plante"@fr .`,
  );
  expect(ontology.classes[0]).toMatchObject({ description: "Plant", label: "Plante" });
});

test("--only keeps what its types need, under the names that they have in the whole", async () => {
  const { terms } = await load(
    `ex:Plant a owl:Class . ex:Tree rdfs:subClassOf ex:Plant . ex:Oak rdfs:subClassOf ex:Tree . ex:Pot a owl:Class .
     ex:soil a owl:Class . ex:Soil a owl:Class .
     ex:standsIn rdfs:domain ex:Plant, ex:Pot ; rdfs:range ex:soil . ex:volume rdfs:domain ex:Pot .`,
    { only: ["Tree"] },
  );
  expect(Object.keys(terms)).toEqual(["ExSoil", "Plant", "Tree", "standsIn"]);
});
