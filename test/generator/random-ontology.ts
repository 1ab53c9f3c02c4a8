import fc from "fast-check";

const NAMES = ["Plant", "plant", "Update", "Object", "Date", "Type", "water-can", "WaterCan", "PlantInput", "3D", "É"];
const FIELDS = ["size", "name", "nameMap", "type", "default", "registry", "Plant", "to", "a-b", "aB", "first"];
const RANGES = ["xsd:string", "xsd:dateTime", "xsd:integer", "rdf:langString", "rdfs:Literal", "as:Note", "rdf:List"];
const BASES = ["Object", "Activity", "Arrive", "Collection", "Link"];

const indices = fc.uniqueArray(fc.nat(30), { maxLength: 3 });

/** Classes whose parents come before them, pairs that may be disjoint, and properties, under awkward names. */
export const randomOntology = fc
  .record({
    classes: fc.array(fc.record({ parents: indices, base: fc.option(fc.constantFrom(...BASES), { freq: 2 }) }), {
      minLength: 1,
      maxLength: 14,
      size: "max",
    }),
    pairs: fc.array(fc.tuple(fc.nat(30), fc.nat(30)), { maxLength: 4 }),
    properties: fc.array(
      fc.record({ domain: indices, droppedBy: fc.option(fc.nat(30)), range: fc.constantFrom(...RANGES) }),
      { maxLength: 12 },
    ),
  })
  .map(({ classes, pairs, properties }) => {
    const id = (index: number) => `ex:${NAMES[index] ?? `C${index}`}`;
    const pick = (index: number) => id(index % classes.length);
    return {
      classes: classes.map(({ parents, base }, index) => ({
        id: id(index),
        parents: [...(index > 0 ? parents.map((parent) => id(parent % index)) : []), ...(base ? [`as:${base}`] : [])],
      })),
      pairs: pairs.map((pair) => pair.map(pick)),
      properties: properties.map(({ domain, droppedBy, range }, index) => ({
        id: `other:${FIELDS[index] ?? `p${index}`}`,
        domain: domain.map(pick),
        droppedBy: droppedBy === null || domain.length === 0 ? undefined : pick(droppedBy),
        range,
      })),
    };
  });

export function turtleOf({ classes, pairs, properties }) {
  return [
    ...classes.flatMap(({ id, parents }) => [
      `${id} a owl:Class ; rdfs:comment "A class." .`,
      ...parents.map((parent) => `${id} rdfs:subClassOf ${parent} .`),
    ]),
    ...pairs.map(([a, b]) => `${a} owl:disjointWith ${b} .`),
    ...properties.flatMap(({ id, domain, droppedBy, range }) => [
      `${id} a rdf:Property ; rdfs:range ${range} .`,
      ...(domain.length > 0 ? [`${id} rdfs:domain [ owl:unionOf ( ${domain.join(" ")} ) ] .`] : []),
      ...(droppedBy ? [`${droppedBy} rdfs:subClassOf [ owl:onProperty ${id} ; owl:maxCardinality 0 ] .`] : []),
    ]),
  ].join("\n");
}

/** The relations of a random ontology, worked out the slow and obvious way. */
export function naiveClosure({ classes, pairs }) {
  const edges = [
    ...classes.flatMap(({ id, parents }) => parents.map((parent) => [id, parent])),
    ["as:Activity", "as:Object"],
    ["as:Arrive", "as:Activity"],
    ["as:Collection", "as:Object"],
  ];
  const isA = (a, b) => a === b || edges.some(([child, parent]) => child === a && isA(parent, b));
  const declared = [...pairs, ["as:Link", "as:Object"]];
  const disjoint = (a, b) => declared.some(([x, y]) => (isA(a, x) && isA(b, y)) || (isA(a, y) && isA(b, x)));
  return { isA, disjoint, consistent: classes.every(({ id }) => !disjoint(id, id)) };
}
