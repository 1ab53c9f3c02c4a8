// Guesses what a property takes, from the kinds of value that were seen.
import { termsOfProperty } from "../../runtime/model/definitions.js";
import { XSD } from "../../runtime/model/term.js";
import { RDF } from "../ontology/iri.js";
import type { ValueKind } from "./tally.js";

/** What a property takes. With no IRI in it and no `takesObjects`, that is anything. */
export interface Range {
  readonly datatypes: readonly string[];
  readonly takesObjects: boolean;
  /** The term's `@type`, where the contexts gave another than the range implies. */
  readonly coercion: string | undefined;
  /** The range in words. */
  readonly description: string;
}

/** Each datatype, in words, with the kinds of value that it holds. Of those for one sort of JSON the first that fits is taken. */
const DATATYPES: readonly (readonly (readonly [datatype: string, words: string, kinds: readonly ValueKind[]])[])[] = [
  [["boolean", "true or false", ["boolean"]]],
  [
    ["integer", "a whole number", ["integer"]],
    ["decimal", "a number", ["integer", "decimal"]],
  ],
  [
    ["anyURI", "a URL", ["url"]],
    ["dateTime", "a time", ["dateTime"]],
    ["date", "a date", ["date"]],
    ["string", "a string", ["url", "dateTime", "date", "string"]],
  ],
];

const STRINGS: readonly ValueKind[] = ["url", "dateTime", "date", "string"];

function literalsOf(kinds: readonly ValueKind[]): (readonly [datatype: string, words: string, ...unknown[]])[] {
  return DATATYPES.flatMap((rows) => {
    const seen = kinds.filter((kind) => rows.some(([, , held]) => held.includes(kind)));
    return seen.length === 0 ? [] : rows.filter(([, , held]) => seen.every((kind) => held.includes(kind))).slice(0, 1);
  });
}

function special(datatype: string | undefined, description: string): Range {
  return { datatypes: datatype ? [RDF + datatype] : [], takesObjects: false, coercion: undefined, description };
}

/** `coercion` is the `@type` that the contexts agree on, `null` if they agree on none, and otherwise absent. */
export function guessRange(seen: ReadonlySet<ValueKind>, coercion: string | null | undefined): Range {
  const kinds = [...seen];
  if (seen.has("json")) return special("JSON", "any JSON");
  if (seen.has("translations") && kinds.every((kind) => kind === "translations" || STRINGS.includes(kind))) {
    return special("langString", "natural language");
  }
  if (seen.has("translations") || seen.has("annotated")) return special(undefined, "of any kind");
  const areReferences = coercion === "@id";
  if (kinds.length === 0 && !areReferences) return special(undefined, "of any kind, since it was always empty");

  // Where objects stand too, a URL is a reference to one.
  const takesObjects = areReferences || seen.has("node");
  const isReference = (kind: ValueKind): boolean => (areReferences ? STRINGS.includes(kind) : kind === "url");
  const literals = literalsOf(kinds.filter((kind) => !(takesObjects && isReference(kind))));
  const datatypes = literals.map(([datatype]) => datatype);
  const definition = { iri: "", name: "", ...(takesObjects && { classes: [] }), ...(literals[0] && { datatypes }) };
  const implied = termsOfProperty(definition)[0]?.[1].coercion ?? null;
  return {
    datatypes: datatypes.map((datatype) => XSD + datatype),
    takesObjects,
    coercion: coercion === undefined || coercion === implied ? undefined : (coercion ?? "none"),
    description: [...literals.map(([, words]) => words), ...(takesObjects ? ["an object or its IRI"] : [])].join(
      " or ",
    ),
  };
}
