import { registry } from "fedloom";
import { describe, expect, test } from "vitest";
import { diff } from "../../generator/diff/index.js";
import { contextOf } from "../../generator/emit/context.js";
import { EX, load } from "../generator/support.js";
import { projectRoot } from "../support/cli.js";
import { adviceIn, changesOf, SH, summaryOf } from "./support.js";

const BOOKS = `
  ex:Book rdfs:subClassOf as:Object . ex:Review rdfs:subClassOf as:Note . ex:Rave rdfs:subClassOf ex:Review .
  ex:rating a owl:FunctionalProperty ; rdfs:domain ex:Review ; rdfs:range xsd:integer .
  ex:book rdfs:domain ex:Review ; rdfs:range ex:Book .
  ex:blurb rdfs:domain ex:Book ; rdfs:range rdf:langString .
  ex:mood rdfs:domain as:Note ; rdfs:range [ owl:oneOf ( "glad" "sad" ) ] .
  [] sh:targetClass ex:Review ; sh:property [ sh:path ex:rating ; sh:minCount 1 ; sh:minInclusive 1 ; sh:maxInclusive 5 ] .`;

const edited = (from: string, to: string) => BOOKS.replaceAll(from, to);
const shape = (type: string, demand: string) => `${BOOKS} [] sh:targetClass ${type} ; sh:property [ ${demand} ] .`;

test.each([
  ["nothing", BOOKS, []],
  [
    "a new class and property",
    `${BOOKS} ex:Film a owl:Class . ex:mins rdfs:domain ex:Film .`,
    ["added-term", "added-term"],
  ],
  ["a deprecation", `${BOOKS} ex:book owl:deprecated true .`, ["changed-deprecation"]],
  ["a comment", `${BOOKS} ex:book rdfs:comment "What it is about." .`, ["changed-description"]],
  ["a new parent", `${BOOKS} ex:Book rdfs:subClassOf as:Document .`, ["added-parent"]],
  [
    "a class put between",
    edited("ex:Review rdfs:subClassOf", "ex:Review rdfs:subClassOf ex:Post . ex:Post rdfs:subClassOf"),
    ["added-parent", "added-term"],
  ],
  ["a looser bound", edited("maxInclusive 5", "maxInclusive 10"), ["looser-constraint"]],
  ["the same bound in other words", edited("minInclusive 1", "minExclusive 0"), []],
  [
    "a constraint that the range makes already",
    shape("ex:Rave", "sh:path ex:rating ; sh:maxCount 1 ; sh:datatype xsd:decimal"),
    [],
  ],
  ["a constraint on a new property", shape("ex:Book", "sh:path ex:pages ; sh:minInclusive 1"), ["added-term"]],
  [
    "a removed property",
    edited("ex:book rdfs:domain ex:Review ; rdfs:range ex:Book .", ""),
    ["removed-term documents code"],
  ],
  ["a removed class", edited("ex:Rave rdfs:subClassOf ex:Review .", ""), ["removed-term documents code"]],
  ["a renamed property", edited("ex:rating", "ex:score"), ["renamed-term documents code"]],
  ["a renamed class", edited("ex:Book", "ex:Volume"), ["renamed-term documents code"]],
  [
    "a rename with an alias",
    `${edited("ex:rating", "ex:score")} ex:score owl:equivalentProperty ex:rating .`,
    ["renamed-term code"],
  ],
  ["another name in TypeScript", `${BOOKS} ex:rating fedloom:name "stars" .`, ["renamed-term code"]],
  [
    "another name on the wire",
    `${BOOKS} ex:rating fedloom:term "stars" ; fedloom:name "rating" .`,
    ["renamed-term documents"],
  ],
  [
    "a lost parent",
    edited("as:Note . ex:Rave", "as:Article . ex:Rave"),
    ["lost-parent documents code", "lost-field documents code", "added-parent"],
  ],
  [
    "a field moved down",
    edited("ex:book rdfs:domain ex:Review", "ex:book rdfs:domain ex:Rave"),
    ["lost-field documents code"],
  ],
  ["another range", edited("range ex:Book", "range as:Image"), ["changed-range documents code"]],
  ["a wider range", edited("xsd:integer", "xsd:decimal"), ["changed-range code"]],
  ["a member fewer", edited(' "sad"', ""), ["changed-range documents code"]],
  ["many to one", `${BOOKS} ex:book a owl:FunctionalProperty .`, ["changed-count documents code"]],
  ["one to many", edited("owl:FunctionalProperty", "rdf:Property"), ["changed-count code"]],
  ["a list", `${BOOKS} ex:book fedloom:ordered true .`, ["changed-form documents"]],
  ["disjointness", `${BOOKS} ex:Book owl:disjointWith ex:Review .`, ["added-disjointness documents"]],
  ["a tighter bound", edited("maxInclusive 5", "maxInclusive 4"), ["tighter-constraint documents"]],
  ["a pattern", shape("ex:Book", 'sh:path ex:blurb ; sh:pattern "^A"'), ["tighter-constraint documents"]],
  [
    "a new required property",
    shape("ex:Book", "sh:path ex:pages ; sh:minCount 1"),
    ["tighter-constraint documents code", "added-term"],
  ],
  [
    "a constraint on a bundled class",
    shape("as:Image", "sh:path as:name ; sh:maxLength 9"),
    ["tighter-constraint documents", "added-term"],
  ],
  ["a field that is no longer required", edited("sh:minCount 1 ;", ""), ["looser-constraint code"]],
])("%s", async (_name, after, expected) => {
  expect(summaryOf(await changesOf(BOOKS, after))).toEqual(expected);
});

test("a parent brings its constraints, and shapes that recur are compared", async () => {
  const follow = await changesOf("ex:Watch rdfs:subClassOf as:Activity .", "ex:Watch rdfs:subClassOf as:Follow .");
  expect(summaryOf(follow)).toEqual([...Array(2).fill("tighter-constraint documents code"), "added-parent"]);
  const chain = (most: number) => `ex:Link a owl:Class . ex:S sh:targetClass ex:Link ;
    sh:property [ sh:path ex:onward ; sh:node ex:S ], [ sh:path ex:weight ; sh:maxInclusive ${most} ] .`;
  expect(await changesOf(chain(5), chain(5))).toEqual([]);
  expect(new Set(summaryOf(await changesOf(chain(5), chain(6))))).toEqual(new Set(["looser-constraint"]));
  expect(summaryOf(await changesOf(chain(5), chain(4)))).toContain("tighter-constraint documents");
});

describe("the safe way that a rename names", () => {
  const members = { type: "Review", rating: 5, book: [{ type: "Book", blurb: "Tea", blurbMap: { de: "Tee" } }] };

  test.each([
    ["ex:rating", "ex:score"],
    ["ex:blurb", "ex:teaser"],
    ["ex:Book", "ex:Volume"],
    ["ex:Review", "other:Critique"],
  ])("from %s to %s is compatible, and reads what was stored", async (from, to) => {
    const [change] = await changesOf(BOOKS, edited(from, to));
    const mended = `${edited(from, to)}\n${adviceIn(change)}`;
    expect(summaryOf(await changesOf(BOOKS, mended))).toEqual(["renamed-term"]);

    const [before, after] = [await load(SH + BOOKS), await load(SH + mended)];
    const as = "https://www.w3.org/ns/activitystreams";
    const linked = { "@context": [as, "https://ex.example/ns"], ...members };
    const hosted = { "@context": [as, contextOf(after.ontology)["@context"]], ...members };
    for (const json of [linked, hosted, before.serialize(before.parse(linked))]) {
      const review = after.parse(json);
      expect([after.terms.Review.is(review), after.terms.Book.is(review.book[0])]).toEqual([true, true]);
      expect(review).toMatchObject({ rating: 5, book: [{ blurb: "Tea", blurbMap: { de: "Tee" } }] });
      expect(registry.with(after.vocabulary).validate(json)).toEqual([]);
      expect(before.parse(after.serialize(review))).toMatchObject({ rating: 5, book: [{ blurb: "Tea" }] });
    }
    const tooHigh = registry.with(after.vocabulary).validate({ ...linked, rating: 99 });
    expect(tooHigh).toMatchObject([{ code: "above-maximum", path: "$.rating" }]);
  });

  test("must stay: to drop the alias later breaks documents", async () => {
    const renamed = edited("ex:rating", "ex:score");
    const changes = await changesOf(`${renamed} ex:score owl:equivalentProperty ex:rating .`, renamed);
    expect(changes).toMatchObject([{ code: "removed-alias", term: `${EX}score`, breaks: ["documents"] }]);
  });
});

test("a folder that the first release generated is the same as its definition", async () => {
  const folder = `${projectRoot}test/fixtures/frozen-extension/library`;
  expect(await diff(folder, `${folder}.ttl`)).toMatchObject({ changes: [] });
  expect(await diff(`${folder}.ttl`, `${folder}/terms.json`)).toMatchObject({ changes: [] });
});
