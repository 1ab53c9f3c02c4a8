import { termOfType, termsOfProperty } from "../../runtime/model/definitions.js";
import { declarationsOf, type Term } from "../../runtime/model/term.js";
import type { JsonObject } from "../../runtime/model/value.js";
import { localNameOf } from "../ontology/iri.js";
import type { Ontology } from "../ontology/model.js";
import { propertyDefinitionOf, typeDefinitionOf } from "./definitions.js";
import { formerTermsOf } from "./former-names.js";

/** The JSON-LD context to publish. It names no other context, so a processor has nothing more to fetch. */
export function contextOf(ontology: Ontology): JsonObject {
  const { prefix, namespace, classes } = ontology;
  const properties = [...ontology.properties, ...ontology.restated];
  const terms: Term[] = [
    { name: "id", iri: "@id" },
    { name: "type", iri: "@type" },
    { name: prefix, iri: namespace },
    ...classes.map((type) => termOfType(typeDefinitionOf(type))),
    ...properties.flatMap((property) => termsOfProperty(propertyDefinitionOf(property)).map(([, term]) => term)),
    ...formerTermsOf(ontology),
  ];
  const entries = new Map(terms.flatMap(declarationsOf));
  for (const { range } of properties.filter(({ coercion }) => coercion === "@vocab")) {
    for (const { value } of range.members.filter(({ individual }) => individual)) {
      const name = localNameOf(String(value));
      if (/^\p{L}[^:]*$/u.test(name) && !entries.has(name)) entries.set(name, String(value));
    }
  }
  return { "@context": Object.fromEntries(entries) };
}
