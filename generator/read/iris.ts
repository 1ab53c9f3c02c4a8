import { AS, XSD } from "../../runtime/model/term.js";
import { OWL, RDF, RDFS } from "../ontology/iri.js";

export const TYPE: string = `${RDF}type`;

export const TAKE_CLASS_LISTS: readonly string[] = ["disjointUnionOf", "intersectionOf", "unionOf"].map(
  (name) => OWL + name,
);

/** The predicates whose objects are classes or properties, and end up in generated code. */
export const TAKE_TERMS: ReadonlySet<string> = new Set([
  ...["domain", "range", "subClassOf", "subPropertyOf"].map((name) => RDFS + name),
  ...["disjointWith", "equivalentClass", "equivalentProperty", "onProperty"].map((name) => OWL + name),
  ...TAKE_CLASS_LISTS,
]);

/** Prefixes that fediverse documents often use without declaring them. */
export const USUAL_PREFIXES: Readonly<Record<string, string>> = {
  as: AS,
  ldp: "http://www.w3.org/ns/ldp#",
  owl: OWL,
  rdf: RDF,
  rdfs: RDFS,
  sec: "https://w3id.org/security#",
  toot: "http://joinmastodon.org/ns#",
  vcard: "http://www.w3.org/2006/vcard/ns#",
  xsd: XSD,
};

export function expandPrefix(name: string, prefixes: Readonly<Record<string, string>>): string {
  const colon = name.indexOf(":");
  const prefix = name.slice(0, colon);
  return colon >= 0 && Object.hasOwn(prefixes, prefix) ? prefixes[prefix] + name.slice(colon + 1) : name;
}
