import * as stock from "fedloom";
import { Article, Create, Note, Place } from "fedloom";
import jsonld from "jsonld";
import { describe, expect, it } from "vitest";
import { suggestFallbacks } from "../../generator/ontology/suggestions.js";
import { AS, diagnosticsOf, EX, load } from "./support.js";

const BOOKS = `
  ex:Review a owl:Class ; rdfs:subClassOf as:Note ; fedloom:fallback as:Note .
  ex:Rave a owl:Class ; rdfs:subClassOf ex:Review .
  ex:Draft a owl:Class ; rdfs:subClassOf ex:Review ; fedloom:fallback "none" .
  ex:Book a owl:Class ; rdfs:subClassOf as:Object .
  ex:rating a owl:FunctionalProperty ; rdfs:domain ex:Review ; rdfs:range xsd:integer .`;

const typesOf = (json) => [json.type, json["@type"]];

describe("a type with a fallback", () => {
  it("is written with the fallback as its one type, and is both to a JSON-LD processor", async () => {
    const { terms, diagnostics } = await load(BOOKS);
    expect(diagnostics).toEqual([]);
    const json = stock.serialize(terms.Review.create({ rating: 5 }));
    expect(json).toMatchObject({ type: "Note", "@type": "Review", rating: 5 });
    const context = { type: "@type", Note: `${AS}Note`, xsd: "http://www.w3.org/2001/XMLSchema#" };
    const documentLoader = async (documentUrl) => ({ documentUrl, document: { "@context": context } });
    const [node] = await jsonld.expand(json, { documentLoader });
    expect(node["@type"].sort()).toEqual([`${EX}Review`, `${AS}Note`]);
  });

  it("passes it on to subtypes, unless they say none", async () => {
    const { terms } = await load(BOOKS);
    const written = (name) => typesOf(stock.serialize(terms[name].create()));
    expect(["Rave", "Draft", "Book"].map(written)).toEqual([
      ["Note", "Rave"],
      ["Draft", undefined],
      ["Book", undefined],
    ]);
  });

  it.each([{ type: "Note", "@type": "Review" }, { type: ["Note", "Review"] }, { type: "Review" }])(
    "is read from %j as the value that create gives",
    async (types) => {
      const { terms, parse, serialize } = await load(BOOKS);
      const created = terms.Review.create({ rating: 5 });
      const { "@context": context } = serialize(created);
      const value = parse({ "@context": context, ...types, rating: 5 });
      expect(value).toMatchObject({ $is: created.$is, type: "Review", rating: 5 });
      expect(serialize(value)).toEqual(serialize(created));
    },
  );

  it("is a Note to a program without the vocabulary, which passes it on as it came", async () => {
    const { terms } = await load(BOOKS);
    const json = stock.serialize(Create.create({ object: terms.Review.create({ rating: 5 }) }));
    const activity = stock.parse(json);
    expect(Note.is(activity.object[0])).toBe(true);
    expect(stock.serialize(structuredClone(activity))).toEqual(json);
    expect(stock.validate(json).filter(({ severity }) => severity === "error")).toEqual([]);
  });

  it("leaves an array of types without a fallback as it is", () => {
    const json = { "@context": "https://www.w3.org/ns/activitystreams", type: ["Note", `${EX}Review`] };
    expect(stock.serialize(stock.parse(json))).toEqual(json);
  });

  it("loses the fallback with the type, when it is spread into another", async () => {
    const { terms } = await load(BOOKS);
    expect(typesOf(stock.serialize(Article.create({ ...terms.Review.create() })))).toEqual(["Article", undefined]);
  });
});

describe("the generator", () => {
  it("suggests a fallback for the first class below a type that peers know", async () => {
    const [note, ...rest] = suggestFallbacks((await load(BOOKS.replace("; fedloom:fallback as:Note", ""))).ontology);
    expect(suggestFallbacks((await load(BOOKS)).ontology)).toEqual([]);
    expect(rest).toEqual([]);
    expect(note).toMatchObject({
      severity: "note",
      code: "no-fallback",
      message: expect.stringMatching(/ex:Review\.$/),
    });
    expect(note.suggestion).toContain("ex:Review fedloom:fallback as:Note .");
  });

  it("makes a fallback that is no ancestor a parent, and says so", async () => {
    const { terms, diagnostics } = await load("ex:Recipe rdfs:subClassOf as:Object ; fedloom:fallback as:Article .");
    expect(diagnostics).toMatchObject([{ severity: "warning", code: "fallback-not-ancestor" }]);
    expect(terms.Recipe.parents).toEqual([Article]);
  });

  it.each([
    ["ex:A fedloom:fallback as:Nte .", "unknown-term"],
    ["ex:A fedloom:fallback other:Thing .", "invalid-annotation"],
    ["ex:A fedloom:fallback as:content .", "invalid-annotation"],
    ["ex:A fedloom:fallback as:Note, as:Article .", "invalid-annotation"],
    ["ex:B rdfs:subClassOf ex:A ; fedloom:fallback ex:A .", "invalid-annotation"],
    ['ex:A fedloom:fallback "Note" .', "invalid-annotation"],
    ["as:Question fedloom:fallback as:Note .", "invalid-annotation"],
    ["ex:A fedloom:fallback as:Link .", "disjoint-with-ancestor"],
  ])("refuses %s", async (statement, code) => {
    const diagnostics = await diagnosticsOf(`ex:A rdfs:subClassOf as:Note . ${statement}`);
    expect(diagnostics.filter(({ severity }) => severity === "error")).toMatchObject([{ code }]);
  });
});

describe("create with further types", () => {
  it("gives a value of them all, with the fields of each", async () => {
    const { terms, parse } = await load(BOOKS);
    const value = terms.Book.create({ type: Place, latitude: 1.5, to: "https://a.example/" });
    expect([terms.Book, Place, Note].map((type) => type.is(value))).toEqual([true, true, false]);
    const json = stock.serialize(value);
    expect(json).toMatchObject({ type: ["Book", "Place"], latitude: 1.5 });
    expect(parse(json).$is).toEqual(value.$is);
  });

  it("takes IRIs and names, each once, and keeps a fallback first", async () => {
    const { terms } = await load(BOOKS);
    expect(Note.create({ type: ["Note", `${EX}Other`] }).type).toEqual(["Note", `${EX}Other`]);
    const json = stock.serialize(Note.create({ type: [terms.Review, terms.Book], rating: 4 }));
    expect(typesOf(json)).toEqual(["Note", ["Review", "Book"]]);
  });

  it("replaces the types of a spread value", () => {
    const both = Note.create({ type: Place });
    expect(Article.create({ ...both }).type).toBe("Article");
    expect(Article.create({ ...both, type: Place }).type).toEqual(["Article", "Place"]);
  });
});
