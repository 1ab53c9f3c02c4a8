import { literalKindOf } from "../../runtime/model/definitions.js";
import { AS_CONTEXT } from "../../runtime/model/term.js";
import { type Json, type JsonObject, put, toArray } from "../../runtime/model/value.js";
import { inheritedConstraintsOf, propertyConstraintsIn } from "../constraints/model.js";
import { fittedSamples } from "../constraints/samples.js";
import { fieldsOf, reachable } from "../ontology/hierarchy.js";
import type { OntologyClass, OntologyProperty } from "../ontology/model.js";
import type { Outline } from "./outline.js";

const MOST_PROPERTIES = 6;

const SAMPLES: Readonly<Record<string, Json>> = {
  date: "2025-04-01",
  time: "09:30:00Z",
  duration: "PT15M",
  language: "en",
  gYear: "2025",
  negativeInteger: -3,
  nonPositiveInteger: -3,
  string: "text",
  iri: "https://example.com/page",
  dateTime: "2025-04-01T09:30:00Z",
  boolean: true,
  integer: 3,
  number: 1.5,
};

function literalSample(datatype: string): Json {
  return SAMPLES[datatype] ?? SAMPLES[literalKindOf(datatype)] ?? null;
}

function sampleOf({ range: { members, classes, datatypes } }: OntologyProperty): Json {
  const [[member], [datatype = "string"]] = [members, datatypes];
  if (member) return member.value;
  if (classes) return `https://example.com/${encodeURIComponent(classes[0]?.term.toLowerCase() ?? "object")}/2`;
  return literalSample(datatype);
}

/** The `@context` of a document that uses the vocabulary. */
export function usageOf({ ontology }: Outline): string[] {
  return [...new Set([AS_CONTEXT, ontology.iri])];
}

/** The members that name a type, as `serialize` writes them: its last fallback as `type`, and the rest as `@type`. */
function typeMembers(type: OntologyClass): JsonObject {
  const [general = "", ...others] = [...reachable([type], ({ fallback }) => toArray(fallback))]
    .map(({ term }) => term)
    .reverse();
  const [only] = others;
  return { type: general, ...(only !== undefined && { "@type": others.length > 1 ? others : only }) };
}

/** A value of a type, with its required properties and the first few others that this vocabulary gives it. */
export function exampleOf(type: OntologyClass, outline: Outline): JsonObject {
  const example: Record<string, Json> = type.typeless
    ? {}
    : { "@context": usageOf(outline), id: "https://example.com/1", ...typeMembers(type) };
  const constraints = propertyConstraintsIn(inheritedConstraintsOf(type));
  const required = constraints.filter(({ minCount, hasValue }) => minCount || hasValue !== undefined);
  const others = [...fieldsOf(type).keys()].filter((property) => outline.has(property) && !property.deprecated);
  for (const property of new Set([...required.map(({ path }) => path), ...others.slice(0, MOST_PROPERTIES)])) {
    const { functional, bare, ordered, range, term } = property;
    const own = [
      ...constraints.filter(({ path }) => path === property),
      ...propertyConstraintsIn(property.constraints),
    ];
    const samples = fittedSamples(sampleOf(property), own, literalSample);
    const isAlone = functional || range.text || (bare && !ordered && samples.length === 1);
    put(example, term, isAlone ? (samples[0] ?? null) : samples);
  }
  return example;
}
