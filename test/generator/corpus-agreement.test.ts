import { registry } from "fedloom";
import { describe, expect, test } from "vitest";
import { bundledVocabularies } from "../../generated/vocabularies.js";
import { link } from "../../generator/link.js";
import { loadVocabulary } from "../../generator/load.js";
import { lineageOf } from "../../generator/ontology/hierarchy.js";
import type { OntologyClass } from "../../generator/ontology/model.js";
import { corpusPath, hasCorpus } from "../support/corpus.js";

/** Everything that generated code says about a vocabulary's terms. */
async function descriptorsOf(file: string) {
  const { vocabulary } = await loadVocabulary([corpusPath("vocabularies", file)], bundledVocabularies);
  const types = vocabulary.types.map(({ definition, parents, properties }) => ({
    ...definition,
    parents: parents.map(({ iri }) => iri),
    properties: Object.keys(properties).sort(),
  }));
  return {
    iri: vocabulary.iri,
    prefix: vocabulary.prefix,
    types,
    properties: vocabulary.properties.map(({ definition }) => definition),
  };
}

describe.skipIf(!hasCorpus)("Web Annotation", () => {
  test.each(["oa.rdf", "oa.jsonld"])("in %s gives the types and properties that it gives in Turtle", async (file) => {
    const turtle = await descriptorsOf("other/oa.ttl");
    expect([turtle.types.length, turtle.properties.length]).toEqual([22, 29]);
    expect(await descriptorsOf(`other/${file}`)).toEqual(turtle);
  });
});

/** Each way in which go-fed's definition differs from the bundled one, and why ours is as it is. */
const DIFFERENCES = {
  "sensitive: functional only here": "A post is sensitive or it is not; servers send one boolean, never an array.",
  "preferredUsername: natural language only in go-fed":
    "It is half of a handle, which WebFinger looks up as one string.",
  "Object.object: only in go-fed": "The specification gives `object` to activities and relationships alone.",
  "OrderedCollection.items: only here":
    "`items` and `orderedItems` have one IRI, and real ordered collections use both.",
  "OrderedCollectionPage.items: only here": "As for OrderedCollection.",
};

describe.skipIf(!hasCorpus)("go-fed's Activity Streams, linked as if nothing were bundled,", async () => {
  const file = corpusPath("vocabularies/astool/activitystreams.jsonld");
  const { classes = [], properties = [] } = hasCorpus
    ? ((await link([file], { standalone: true })).ontology ?? {})
    : {};
  const ours = ({ iri }: OntologyClass) => registry.get(iri);
  const pairs = classes.flatMap((a) => classes.map((b) => [a, b]));
  const pairsWhere = (holds) => pairs.filter(([a, b]) => holds(a, b)).map(([a, b]) => `${a.term} ${b.term}`);

  test("has the bundled types' parents", () => {
    const iris = (types) => types.map(({ iri }) => iri).sort();
    expect(classes).toHaveLength(54);
    for (const type of classes) expect(iris(type.parents), type.term).toEqual(iris(ours(type).parents));
  });

  test("has the same disjoint pairs", () => {
    const excludes = (a, b) =>
      [...lineageOf(a)].some(({ disjointWith }) => disjointWith.some((c) => lineageOf(b).has(c)));
    const theirs = pairsWhere((a, b) => excludes(a, b) || excludes(b, a));
    expect(theirs).toContain("Note Mention");
    expect(pairsWhere((a, b) => ours(a).isDisjointWith(ours(b)))).toEqual(theirs);
  });

  test("has the same properties, but for the differences listed", () => {
    const bundled = new Map(bundledVocabularies.flatMap((each) => each.properties).map((p) => [p.name, p.definition]));
    const differences = properties.flatMap(({ term, iri, orderedFormOf, functional, ordered, range }) => {
      const here = bundled.get(term);
      expect(here?.iri, term).toBe(orderedFormOf ?? iri);
      const traits = {
        functional: [functional, here.functional],
        ordered: [ordered, here.ordered],
        "natural language": [range.text, here.text],
      };
      return Object.entries(traits)
        .filter(([, [theirs, mine = false]]) => theirs !== mine)
        .map(([trait, [theirs]]) => `${term}: ${trait} only ${theirs ? "in go-fed" : "here"}`);
    });
    for (const type of classes) {
      const withheld = type.without.filter(({ term }) => term in ours(type).properties);
      const missing = type.properties.filter(({ term }) => !(term in ours(type).properties));
      differences.push(...withheld.map(({ term }) => `${type.term}.${term}: only here`));
      differences.push(...missing.map(({ term }) => `${type.term}.${term}: only in go-fed`));
    }
    expect(properties).toHaveLength(73);
    expect(differences.sort()).toEqual(Object.keys(DIFFERENCES).sort());
  });
});
