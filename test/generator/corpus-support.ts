import { deepStrictEqual, ok } from "node:assert/strict";
import type { PropertyDefinition } from "../../runtime/model/definitions.js";
import { literalKindOf } from "../../runtime/model/definitions.js";
import { expand } from "../support/oracle.js";

const LITERALS = {
  string: "text",
  iri: "https://sample.example/page",
  dateTime: "2024-05-01T10:00:00Z",
  boolean: true,
  integer: 1,
  number: 1.5,
};

function sampleOf({ name, oneOf, text, classes, datatypes, functional }: PropertyDefinition) {
  if (text) return "text";
  const open = classes ? `https://sample.example/${name}` : "text";
  const one = oneOf?.[0] ?? (datatypes ? LITERALS[literalKindOf(datatypes[0])] : open);
  return functional ? one : [one];
}

/** All but `proof`, which is a graph: JSON-LD drops one that is only an IRI. */
function propertiesOf(type) {
  return Object.entries(type.properties).filter(([, { iri }]) => iri !== "https://w3id.org/security#proof");
}

/** An input for `create` with a value for every property of a type. */
function sampleInput(type) {
  const fields = propertiesOf(type).map(([key, { definition }]) => [
    key,
    key === definition.name ? sampleOf(definition) : { fr: "texte" },
  ]);
  return { id: "https://sample.example/1", ...Object.fromEntries(fields) };
}

/** Takes a full value of a generated module's type through create, serialize and parse, and has jsonld.js read it. */
export async function assertRoundTrip({ parse, serialize }, type) {
  const input = sampleInput(type);
  const json = serialize(type.create(input));
  const parsed = parse(JSON.stringify(json));
  ok(type.definition.typeless || type.is(parsed), `${type.name} is not read back as itself`);
  deepStrictEqual(serialize(parsed), json);
  if (!type.definition.typeless) {
    deepStrictEqual(Object.fromEntries(Object.keys(input).map((key) => [key, parsed[key]])), input);
  }
  const [{ "@id": _, "@type": types = [], ...expanded }] = await expand(json);
  const iris = new Set(propertiesOf(type).map(([, { iri }]) => iri));
  deepStrictEqual(types, type.definition.typeless ? [] : [type.iri]);
  deepStrictEqual(Object.keys(expanded).sort(), [...iris].sort());
}

/** The types that a generated module exports. */
export function typesOf(module: object) {
  return Object.values(module).filter((each) => typeof each.create === "function" && "iri" in each);
}
