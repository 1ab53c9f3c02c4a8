// A context may name properties that are bundled, or that come from `--with`. Its own types get them as fields.
import { literalKindOf } from "../../runtime/model/definitions.js";
import { AS } from "../../runtime/model/term.js";
import { fieldsOf } from "../ontology/hierarchy.js";
import { localNameOf, RDFS } from "../ontology/iri.js";
import type { OntologyClass, OntologyProperty } from "../ontology/model.js";
import type { ContextTerm } from "./context-terms.js";
import { standardDatatypeOf } from "./datatype-names.js";
import type { Statements } from "./statements.js";

/** What a JSON value is to JavaScript, for a datatype's local name. */
function primitiveOf(datatype: string): string {
  const kind = literalKindOf(datatype);
  return kind === "integer" || kind === "number" ? "number" : kind === "boolean" ? kind : "string";
}

/** Whether a property's field can hold the values that a context's `@type` announces. */
function takesValuesOf({ range }: OntologyProperty, { coercion }: ContextTerm): boolean {
  const { classes, datatypes, text } = range;
  if (coercion === undefined || (classes === undefined && datatypes.length === 0 && !text)) return true;
  if (coercion === "@id") return classes !== undefined || datatypes.includes("anyURI");
  const announced = primitiveOf(localNameOf(standardDatatypeOf(coercion) ?? "string"));
  const strings = text || classes !== undefined ? ["string"] : [];
  return [...strings, ...datatypes.map(primitiveOf)].includes(announced);
}

/**
 * Whether the definitions use an earlier property in a way of their own: under another name, for other values, or with
 * a range stated beside the context.
 */
function isUsedOtherwise(out: Statements, term: ContextTerm, earlier: OntologyProperty): boolean {
  const isRenamed = term.name !== earlier.term && !term.name.includes(":");
  const isRefined = term.iri === earlier.iri ? out.objects(term.iri, `${RDFS}range`) : out.about(term.iri);
  return isRenamed || isRefined.length > 0 || !takesValuesOf(earlier, term);
}

/**
 * Whether a context's own types get a property of their own in place of an earlier one with the same IRI. Activity
 * Streams keeps its definitions, and so does a property of one of `types`, the earlier types that the context relies on.
 */
export function isOverridden(
  out: Statements,
  term: ContextTerm,
  earlier: OntologyProperty,
  types: readonly OntologyClass[],
): boolean {
  const isRelied = earlier.ontology.namespace === AS || types.some((type) => fieldsOf(type).has(earlier));
  return !isRelied && isUsedOtherwise(out, term, earlier);
}
