import fc from "fast-check";
import { EX } from "../generator/support.js";

// Random SHACL shapes over a small vocabulary, and random documents that sometimes meet them.

export const PATHS = ["alpha", "bravo", "charlie"];
const WORDS = ["", "a", "ab", "abc", "B2", "a b", "12"];
const IDS = ["https://a.example/1", "https://a.example/22"];

export const CLASSES = `ex:Thing a owl:Class . ex:Special rdfs:subClassOf ex:Thing . ex:Part a owl:Class .
  ex:Subpart rdfs:subClassOf ex:Part .`;

const one = fc.constantFrom;
const number = fc.integer({ min: -1, max: 4 });
const constant = fc.oneof(number.map(String), one(...WORDS.map((word) => `"${word}"`), "true"));
const some = (arbitrary, minLength: number, maxLength: number) => fc.array(arbitrary, { minLength, maxLength });

/** Statements by parameter, so that no parameter is given twice. */
function joined(statements: string[]) {
  return [...new Map(statements.map((each) => [each.split(" ")[0], each])).values()].join(" ; ");
}

const simpleTest = fc.oneof(
  one("string", "integer", "boolean").map((name) => `sh:datatype xsd:${name}`),
  one("Part", "Subpart", "Thing").map((name) => `sh:class ex:${name}`),
  one("IRI", "BlankNode", "Literal", "BlankNodeOrIRI", "IRIOrLiteral", "BlankNodeOrLiteral").map(
    (kind) => `sh:nodeKind sh:${kind}`,
  ),
  fc
    .tuple(one("minInclusive", "minExclusive", "maxInclusive", "maxExclusive"), one(0, 1, 2, 2.5, 3))
    .map(([name, bound]) => `sh:${name} ${bound}`),
  fc.tuple(one("minLength", "maxLength"), one(0, 1, 2, 19)).map(([name, length]) => `sh:${name} ${length}`),
  one("^a", "b$", "^[a-c]*$", "\\\\d", "^(a|B)(b|2)c?$", "/2+$").map((pattern) => `sh:pattern "${pattern}"`),
  some(constant, 1, 5).map((values) => `sh:in ( ${values.join(" ")} )`),
);

const counts = some(
  fc.oneof(
    one(0, 1, 1, 2).map((count) => `sh:minCount ${count}`),
    one(0, 1, 1, 1, 2).map((count) => `sh:maxCount ${count}`),
  ),
  0,
  2,
);

export const { propertyShape } = fc.letrec((tie) => ({
  test: fc.oneof(
    { maxDepth: 2 },
    { arbitrary: simpleTest, weight: 8 },
    { arbitrary: some(tie("valueShape"), 1, 3).map((shapes) => `sh:or ( ${shapes.join(" ")} )`), weight: 2 },
    { arbitrary: tie("propertyShape").map((shape) => `sh:node [ sh:property ${shape} ]`), weight: 1 },
    { arbitrary: fc.constant("sh:node ex:Shared"), weight: 1 },
  ),
  valueShape: some(tie("test"), 1, 2).map((tests) => `[ ${joined(tests)} ]`),
  propertyShape: fc
    .tuple(one(...PATHS), counts, some(tie("test"), 0, 2), fc.option(constant, { freq: 10 }), fc.nat(7))
    .map(([path, counted, tests, value, dice]) => {
      const hasValue = dice === 0 && value !== null ? [`sh:hasValue ${value}`] : [];
      return `[ ${joined([`sh:path ex:${path}`, ...counted, ...tests, ...hasValue])} ]`;
    }),
}));

/** What a node shape says: mostly a property shape, and sometimes a choice between two. */
export const demand = fc.oneof(
  { arbitrary: propertyShape.map((shape) => `sh:property ${shape}`), weight: 6 },
  { arbitrary: some(propertyShape, 2, 2).map((shapes) => `sh:or ( ${shapes.join(" ")} )`), weight: 1 },
);

export const randomShapes = fc.record({
  Thing: some(demand, 1, 2),
  Special: some(demand, 0, 1),
  Part: some(demand, 0, 1),
  shared: simpleTest,
  // A shape that covers a property's whole domain also decides what its field holds.
  coversDomain: fc.boolean(),
});

export function shapesTurtle({ shared, coversDomain, ...demands }) {
  const shapes = Object.entries(demands).map(
    ([name, statements]) => `ex:${name}Shape ${[`sh:targetClass ex:${name}`, ...statements].join(" ; ")} .`,
  );
  if (coversDomain) shapes.push("ex:ThingShape sh:targetClass ex:Part .");
  return `@prefix sh: <http://www.w3.org/ns/shacl#> . ${CLASSES}
    ${PATHS.map((path) => `ex:${path} rdfs:domain ex:Thing, ex:Part .`).join(" ")}
    ${shapes.join("\n")} ex:Shared a sh:NodeShape ; ${shared} .`;
}

const literal = fc.oneof(number, one(...WORDS.slice(1, -1)), fc.boolean());

const { node } = fc.letrec((tie) => ({
  item: fc.oneof({ maxDepth: 2 }, { arbitrary: literal, weight: 3 }, { arbitrary: tie("node"), weight: 1 }),
  node: fc.record(
    {
      type: one("Part", "Subpart", "Thing"),
      isNamed: fc.boolean(),
      ...Object.fromEntries(PATHS.map((path) => [path, some(tie("item"), 0, 2)])),
    },
    { requiredKeys: ["type"] },
  ),
}));

/** Gives each named node an id of its own, since RDF would merge two nodes that share one. */
function withIds({ isNamed, ...members }, ids: { count: number }) {
  const entries = Object.entries(members).map(([key, values]) => [
    key,
    key === "type" ? values : values.map((item) => (typeof item === "object" ? withIds(item, ids) : item)),
  ]);
  return { ...(isNamed && { id: IDS[ids.count++] ?? `${IDS[0]}/${ids.count}` }), ...Object.fromEntries(entries) };
}

export const randomDocument = fc.tuple(node, one("Thing", "Special")).map(([root, type]) => ({
  "@context": { "@vocab": EX, id: "@id", type: "@type" },
  ...withIds({ ...root, type }, { count: 0 }),
}));
