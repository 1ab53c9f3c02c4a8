import fc from "fast-check";

// A random vocabulary, the same with a few random edits, and documents that use the first.

const one = fc.constantFrom;
const CLASSES = ["Album", "Record", "Single", "Novelty"];
const PROPERTIES = ["alpha", "bravo", "charlie", "delta"];

/** A rename, with none, some or all of what makes it safe. */
const naming = fc.record({ isRenamed: one(true), hasAlias: one(true, true, false), keepsName: one(true, true, false) });

const classAspects = (index: number) => ({
  parents: fc.subarray(["as:Object", "as:Note", "as:Like", ...CLASSES.slice(0, index)], { maxLength: 2 }),
  disjointWith: one(undefined, undefined, undefined, undefined, "as:Place", ...CLASSES.slice(0, index).slice(-1)),
  isDeprecated: fc.boolean(),
});

const propertyAspects = {
  domain: fc.subarray(CLASSES.slice(0, 3), { maxLength: 2 }),
  range: one(
    "xsd:integer",
    "xsd:integer",
    "xsd:decimal",
    "xsd:string",
    "rdf:langString",
    "Album",
    "as:Object",
    "rdfs:Literal",
    '[ owl:oneOf ( "a" "ab" ) ]',
  ),
  isSingle: fc.boolean(),
  isOrdered: one(false, false, false, true),
  isDeprecated: fc.boolean(),
};

const bound = one(0, 1, 2, 3);
const parameter = fc.oneof(
  fc.tuple(
    one(
      "minCount",
      "maxCount",
      "minInclusive",
      "maxInclusive",
      "minExclusive",
      "maxExclusive",
      "minLength",
      "maxLength",
    ),
    bound,
  ),
  fc.tuple(one("datatype"), one("xsd:integer", "xsd:decimal", "xsd:string", "xsd:positiveInteger")),
  fc.tuple(one("class"), one("Album", "Record")),
  fc.tuple(one("nodeKind"), one("sh:IRI", "sh:Literal", "sh:BlankNodeOrIRI")),
  fc.tuple(one("pattern"), one('"a"', '"^a$"')),
  fc.tuple(one("in"), one("( 1 2 )", "( 1 2 3 )", '( "a" )', '( "a" "ab" 1 )')),
  fc.tuple(one("hasValue"), one("1", '"a"')),
  fc.tuple(
    one("or"),
    one("( [ sh:minInclusive 2 ] [ sh:datatype xsd:string ] )", "( [ sh:in ( 1 ) ] [ sh:minInclusive 1 ] )"),
  ),
);
const constraint = fc.record({ type: one(...CLASSES.slice(0, 3)), path: one(...PROPERTIES.slice(0, 3)), parameter });

const vocabulary = fc.record({
  ...Object.fromEntries(CLASSES.slice(0, 3).map((name, index) => [name, fc.record(classAspects(index))])),
  ...Object.fromEntries(PROPERTIES.slice(0, 3).map((name) => [name, fc.record(propertyAspects)])),
  constraints: fc.array(constraint, { maxLength: 4 }),
});

const aspectEdit = (name: string, aspects: object) =>
  fc
    .oneof(...Object.entries(aspects).map(([aspect, value]) => fc.record({ [aspect]: value })), naming)
    .map((changed) => (given) => ({ ...given, [name]: given[name] && { ...given[name], ...changed } }));

const withConstraints = (change) => (given) => ({ ...given, constraints: change(given.constraints) });

const edit = fc.oneof(
  fc.oneof(...CLASSES.slice(0, 3).map((name, index) => aspectEdit(name, classAspects(index)))),
  fc.oneof(...PROPERTIES.slice(0, 3).map((name) => aspectEdit(name, propertyAspects))),
  fc.oneof(
    fc.record(classAspects(3)).map((Novelty) => (given) => ({ ...given, Novelty })),
    fc.record(propertyAspects).map((delta) => (given) => ({ ...given, delta })),
    one("Single", "charlie").map((name) => (given) => ({ ...given, [name]: undefined })),
  ),
  constraint.map((added) => withConstraints((all) => [...all, added])),
  fc.oneof(
    one(withConstraints((all) => all.slice(1))),
    bound.map((value) =>
      withConstraints((all) =>
        all.map((each, index) =>
          index === 0 && typeof each.parameter[1] === "number"
            ? { ...each, parameter: [each.parameter[0], value] }
            : each,
        ),
      ),
    ),
    parameter.map((changed) =>
      withConstraints((all) => all.map((each, index) => (index === 0 ? { ...each, parameter: changed } : each))),
    ),
  ),
);

export const editedVocabulary = fc
  .tuple(vocabulary, fc.array(edit, { minLength: 1, maxLength: 2 }))
  .map(([old, edits]) => ({ old, next: edits.reduce((given, apply) => apply(given), old) }));

export function turtleOf(given) {
  const isPresent = (name) => ![...CLASSES, ...PROPERTIES].includes(name) || given[name] !== undefined;
  const iri = (name) => (given[name] ? `ex:${name}${given[name].isRenamed ? "Revised" : ""}` : name);
  const each = (predicate: string, names) =>
    names.filter((name) => name && isPresent(name)).map((name) => `${predicate} ${iri(name)}`);
  const term = (name: string, kind: string, statements) => {
    const { isRenamed, hasAlias, keepsName, isDeprecated } = given[name];
    const common = [
      isRenamed && hasAlias && `owl:equivalent${kind} ex:${name}`,
      isRenamed && keepsName && `fedloom:name "${name}"`,
      isDeprecated && "owl:deprecated true",
    ];
    return `${iri(name)} ${[...statements, ...common].filter(Boolean).join(" ; ")} .`;
  };
  const classes = CLASSES.filter(isPresent).map((name) => {
    const { parents, disjointWith } = given[name];
    return term(name, "Class", [
      "a owl:Class",
      ...each("rdfs:subClassOf", parents),
      ...each("owl:disjointWith", [disjointWith]),
    ]);
  });
  const properties = PROPERTIES.filter(isPresent).map((name) => {
    const { domain, range, isSingle, isOrdered } = given[name];
    const kind = isSingle ? "a owl:FunctionalProperty" : "a rdf:Property";
    return term(name, "Property", [
      kind,
      ...each("rdfs:domain", domain),
      ...each("rdfs:range", [range]),
      isOrdered && "fedloom:ordered true",
    ]);
  });
  const shapes = given.constraints
    .filter(({ type, path }) => isPresent(type) && isPresent(path))
    .map(
      ({ type, path, parameter: [name, value] }) =>
        `[] sh:targetClass ${iri(type)} ; sh:property [ sh:path ${iri(path)} ; sh:${name} ${iri(value)} ] .`,
    );
  return ["@prefix sh: <http://www.w3.org/ns/shacl#> .", ...classes, ...properties, ...shapes].join("\n");
}

/** Documents whose values mostly suit the vocabulary's ranges, so that many of them are valid. */
export function documentsOf(given) {
  const type = fc.oneof(
    { arbitrary: one(...CLASSES.slice(0, 3)), weight: 9 },
    { arbitrary: one(["Album", "Record"], ["Single", "Place"]), weight: 1 },
  );
  const [whole, text] = [one(-1, 0, 1, 2, 3, 4), one("a", "ab", "bcde")];
  const embedded = fc.oneof(
    one("https://a.example/1"),
    fc.record({ type, id: one("https://a.example/2") }, { requiredKeys: ["type"] }),
  );
  const items = {
    "xsd:integer": whole,
    "xsd:decimal": fc.oneof(whole, one(0.5, 2.5)),
    "rdfs:Literal": fc.oneof(whole, text),
    Album: embedded,
    "as:Object": embedded,
  };
  const members = PROPERTIES.slice(0, 3).map((name) => {
    const item = items[given[name].range] ?? text;
    return [name, fc.oneof(item, fc.array(item, { minLength: 1, maxLength: given[name].isSingle ? 1 : 3 }))];
  });
  const context = one(["https://www.w3.org/ns/activitystreams", "https://ex.example/ns"]);
  return fc.record(
    { "@context": context, type, ...Object.fromEntries(members) },
    { requiredKeys: ["@context", "type"] },
  );
}
