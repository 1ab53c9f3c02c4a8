import { XSD } from "../../runtime/model/term.js";
import { localNameOf, namespaceOf } from "../ontology/iri.js";

/** schema.org's namespace, also as Mastodon and PeerTube misspell it. */
const SCHEMA: RegExp = /^https?:\/\/(?:www\.)?schema\.org[/#]$/;

const SCHEMA_DATATYPES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    Boolean: "boolean",
    CssSelectorType: "string",
    Date: "date",
    DateTime: "dateTime",
    Distance: "string",
    Duration: "duration",
    Energy: "string",
    Float: "double",
    Integer: "integer",
    Mass: "string",
    Number: "decimal",
    Quantity: "string",
    Text: "string",
    Time: "time",
    URL: "anyURI",
    XPathType: "string",
  }),
);

export function isSchemaOrg(namespace: string): boolean {
  return SCHEMA.test(namespace);
}

/** The XML Schema datatype that an IRI stands for: its own under `http:` or `https:`, or one of schema.org's. */
export function standardDatatypeOf(iri: string): string | undefined {
  const [namespace, name] = [namespaceOf(iri), localNameOf(iri)];
  if (namespace.replace(/^https:/, "http:") === XSD) return XSD + name;
  const known = isSchemaOrg(namespace) ? SCHEMA_DATATYPES.get(name) : undefined;
  return known && XSD + known;
}
