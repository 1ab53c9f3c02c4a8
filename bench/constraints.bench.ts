import { Create, type Resource, registry, type Type, valid } from "fedloom";
import { bundledVocabularies } from "../generated/vocabularies.js";
import { loadVocabulary } from "../generator/load.js";
import { type Figure, sideBySide } from "./measure.js";

const BOOKS = `
  @prefix as: <https://www.w3.org/ns/activitystreams#> . @prefix books: <https://books.example/ns#> .
  @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix sh: <http://www.w3.org/ns/shacl#> .
  @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
  books:Book rdfs:subClassOf as:Object . books:Review rdfs:subClassOf as:Note .
  [] sh:targetClass books:Book ; sh:property [ sh:path as:name ; sh:minCount 1 ],
    [ sh:path books:isbn ; sh:datatype xsd:string ; sh:maxCount 1 ; sh:pattern "^97[89][0-9]{10}$" ] .
  [] sh:targetClass books:Review ; sh:property [ sh:path as:content ; sh:maxLength 5000 ],
    [ sh:path books:book ; sh:class books:Book ; sh:minCount 1 ; sh:maxCount 1 ],
    [ sh:path books:rating ; sh:datatype xsd:integer ; sh:minCount 1 ; sh:maxCount 1 ; sh:minInclusive 1 ; sh:maxInclusive 5 ] .`;

const CONTEXT: readonly string[] = ["https://www.w3.org/ns/activitystreams", "https://books.example/ns"];
const ADA = "https://a.example/users/ada";

/** Short documents, in which most members have constraints: the longer a document, the more `parse` outweighs the check. */
const DOCUMENTS: Readonly<Record<string, (index: number) => object>> = {
  "a review that names its book": (index) => ({
    type: "Review",
    id: `${ADA}/reviews/${index}`,
    attributedTo: ADA,
    content: "A fine read.",
    book: `https://books.example/${index}`,
    rating: 1 + (index % 5),
  }),
  "a review with its book, whose ISBN has a pattern": (index) => ({
    type: "Review",
    id: `${ADA}/reviews/${index}`,
    attributedTo: ADA,
    content: "A fine read.",
    book: { type: "Book", id: `https://books.example/${index}`, name: "Emma", isbn: `${9780000000000 + index * 7919}` },
    rating: 1 + (index % 5),
  }),
  "a Create": (index) => ({ type: "Create", id: `${ADA}/${index}`, actor: ADA, object: `${ADA}/notes/${index}` }),
};

export async function run(): Promise<Figure[]> {
  const { vocabulary } = await loadVocabulary([{ file: "books.ttl", text: BOOKS }], bundledVocabularies);
  const known = vocabulary ? registry.with(vocabulary) : registry;
  const figures: Figure[] = [];
  for (const [name, make] of Object.entries(DOCUMENTS)) {
    const texts = Array.from({ length: 200 }, (_, index) => JSON.stringify({ "@context": CONTEXT, ...make(index) }));
    const values = texts.map((text) => known.parse(text));
    const type = known.get(name === "a Create" ? Create.iri : "https://books.example/ns#Review");
    const { is } = valid(type as Type<Resource, object>);
    // A value that fails would end its check early, and flatter the figure.
    if (!values.every(is)) throw new Error(`Not every value is valid in: ${name}.`);
    const { parsing, checking } = await sideBySide({
      parsing: () => texts.every((text) => known.parse(text)),
      checking: () => values.every(is),
    });
    const [check, parse] = [checking, parsing].map((time) => `${((time * 1000) / texts.length).toFixed(2)} µs`);
    figures.push({
      name: `valid(T).is / parse, ${name}`,
      value: checking / parsing,
      atMost: 0.5,
      detail: `${check} against ${parse}`,
    });
  }
  return figures;
}
