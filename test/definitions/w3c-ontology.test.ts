import { Parser, Store, type Term } from "n3";
import { describe, expect, it } from "vitest";
import { localNameOf, modernised, OWL, RDF, RDFS } from "../../generator/ontology/iri.js";
import type { OntologyProperty } from "../../generator/ontology/model.js";
import { hasCorpus } from "../support/corpus.js";
import { classes, listed, ontologies, properties, readCorpus } from "./support.js";

// `+` is a term of ours alone, `-` one of theirs alone. Their deprecated terms predate the Recommendation.
const DELIBERATE = {
  "ActivityPub defines it": [
    "+endpoints",
    "+followers",
    "+following",
    "+inbox",
    "+liked",
    "+likes",
    "+oauthAuthorizationEndpoint",
    "+oauthTokenEndpoint",
    "+outbox",
    "+preferredUsername",
    "+provideClientKey",
    "+proxyUrl",
    "+sharedInbox",
    "+shares",
    "+signClientKey",
    "+source",
    "+streams",
    "+uploadMedia",
  ],
  "the published context has it": ["+alsoKnownAs", "+closed", "+orderedItems"],
  "ActivityPub describes the shape without naming it": [
    "+Endpoints",
    "+Source",
    "content domain: Object|Source, not Object",
    "mediaType domain: Link|Object|Source, not Link|Object",
  ],
  "a list is the property orderedItems, not a class": [
    "-OrderedItems",
    "items range: Link|Object, not Link|Object|OrderedItems",
  ],
  "the Recommendation's text says so": [
    "Page parents: Document, not Object",
    "altitude domain: Object, not Place",
    "formerType functional: false, not true",
    "replies functional: true, not false",
  ],
  "servers give media a size, and PeerTube gives images a rel": [
    "height domain: Document|Link, not Link",
    "width domain: Document|Link, not Link",
    "rel domain: Document|Link, not Link",
  ],
  "servers describe links, tag them and attach to them": [
    "attachment domain: Link|Object, not Object",
    "summary domain: Link|Object, not Object",
    "tag domain: Link|Object, not Object",
  ],
  "servers put next on a collection that is no page": ["next domain: Collection, not CollectionPage"],
  "the value is often a bare name, such as Note or IsContact": [
    "formerType range: Object|string, not Object",
    "relationship range: Object|string, not Property",
  ],
  "the names of units are not held to the six listed": ["units range: anyURI|string, not anyURI"],
  "any resource is written as its IRI": ["url range: Link|anyURI, not Link|Thing"],
};

/** One line for each thing that an ontology says of a term. */
const fact = (iri: string, aspect: string, values: string[]) =>
  [`${localNameOf(iri)} ${aspect}`, [...new Set(values.map(localNameOf))].sort().join("|") || "none"] as const;

/** Read with n3 alone, so that a fault in the generator's reading cannot hide on both sides. */
function published() {
  const store = new Store(new Parser().parse(readCorpus("w3c/activitystreams2.owl")));
  const lists = store.extractLists({ ignoreErrors: true }) as Record<string, Term[]>;
  const objects = (subject: Term, predicate: string) => store.getObjects(subject, predicate, null);
  const named = (node: Term): string[] => {
    if (node.termType === "NamedNode") return [node.value];
    const parts = ["unionOf", "intersectionOf", "onDatatype"].flatMap((name) => objects(node, OWL + name));
    return (lists[node.value] ?? parts).flatMap(named);
  };
  const terms = new Map<string, (readonly [string, string])[]>();
  for (const subject of store.getSubjects(`${RDF}type`, null, null)) {
    const iri = modernised(subject.value);
    const types = objects(subject, `${RDF}type`).map(({ value }) => localNameOf(value));
    const said = (aspect: string, predicate: string) => fact(iri, aspect, objects(subject, predicate).flatMap(named));
    if (!iri.includes("activitystreams#") || iri.endsWith("#") || types.includes("DeprecatedProperty")) continue;
    const functional = fact(iri, "functional", [String(types.includes("FunctionalProperty"))]);
    terms.set(
      iri,
      types.includes("Class")
        ? [said("parents", `${RDFS}subClassOf`), said("disjoint", `${OWL}disjointWith`)]
        : [said("domain", `${RDFS}domain`), said("range", `${RDFS}range`), functional],
    );
  }
  return terms;
}

function ours() {
  const iris = (types: readonly { iri: string }[] = []) => types.map(({ iri }) => iri);
  const rangeOf = ({ range }: OntologyProperty) => [
    ...iris(range.classes),
    ...range.datatypes,
    ...(range.text ? ["langString", "string"] : []),
  ];
  return new Map([
    ...classes.flatMap(({ iri, parents, disjointWith }) => [
      fact(iri, "parents", iris(parents)),
      fact(iri, "disjoint", iris(disjointWith)),
    ]),
    ...properties.flatMap((property) => [
      fact(property.iri, "domain", iris(property.domain)),
      fact(property.iri, "range", rangeOf(property)),
      fact(property.iri, "functional", [String(property.functional)]),
    ]),
  ]);
}

describe.skipIf(!hasCorpus)("the W3C ontology of Activity Streams", () => {
  it("differs from the bundled definition only on purpose", () => {
    const [theirs, facts] = [published(), ours()];
    const own = ontologies.filter(({ name }) => name === "activitystreams");
    const defined = own.flatMap((ontology) => [...ontology.classes, ...ontology.properties]).map(({ iri }) => iri);
    const differences = [
      ...defined.filter((iri) => !theirs.has(iri)).map((iri) => `+${localNameOf(iri)}`),
      ...[...theirs].flatMap(([iri, said]) =>
        defined.includes(iri)
          ? said.flatMap(([key, value]) => (facts.get(key) === value ? [] : `${key}: ${facts.get(key)}, not ${value}`))
          : `-${localNameOf(iri)}`,
      ),
    ];
    expect(theirs.size).toBeGreaterThan(100);
    expect(differences.sort()).toEqual(listed(DELIBERATE));
  });
});
