import { literalKindOf } from "../../runtime/model/definitions.js";
import { AS } from "../../runtime/model/term.js";
import { compareText } from "../ontology/iri.js";
import type { OntologyProperty } from "../ontology/model.js";
import { impliedClassOf } from "./definitions.js";
import { literal } from "./text.js";
import type { VocabularyModule } from "./vocabulary-module.js";

const PRIMITIVES = {
  string: "string",
  iri: "string",
  dateTime: "string",
  boolean: "boolean",
  integer: "number",
  number: "number",
} as const;

/** The alternatives for one value of a property, as it is read. */
function itemsOf(module: VocabularyModule, { range, coercion }: OntologyProperty): string[] {
  const { classes, datatypes, text, members, closed } = range;
  if (text) return ["string"];
  if (coercion === "@json") return [module.helper("Json")];
  if (closed) return members.map(({ value }) => literal(value));
  if (classes === undefined && datatypes.length === 0)
    return ["string", "number", "boolean", module.helper("Resource"), module.helper("TaggedText")];
  const primitives = new Set([
    ...(classes ? ["string"] : []),
    ...datatypes.map((name) => PRIMITIVES[literalKindOf(name)]),
  ]);
  const suggested = members.filter(({ value }) => typeof value === "string").map(({ value }) => literal(value));
  return [
    ...suggested,
    // A plain `string` would swallow the suggestions, and editors would not offer them.
    ...[...primitives].map((name) => (name === "string" && suggested.length > 0 ? "(string & {})" : name)),
    ...(classes?.length === 0
      ? [module.helper("Resource")]
      : (classes?.map((type) => module.typeOf(type)).sort(compareText) ?? [])),
  ];
}

/**
 * The alternative that admits `{ ...poll, oneOf }`. TypeScript checks the fields written in an object literal against
 * the range, which does not list those of its subtypes.
 */
function editsOf(module: VocabularyModule, { range: { classes, datatypes } }: OntologyProperty): string[] {
  if (classes === undefined && datatypes.length > 0) return [];
  const takesAny = !classes?.length || classes.some(({ iri }) => iri === `${AS}Object`);
  const types = takesAny ? [module.helper("Resource")] : classes.map((type) => module.typeOf(type)).sort(compareText);
  return [`${module.helper("Edited")}<${types.join(" | ")}>`];
}

/** What `create` takes for one value, besides what `parse` gives. */
function convertiblesOf(module: VocabularyModule, property: OntologyProperty): string[] {
  const { classes, datatypes, text, closed } = property.range;
  if (text || closed || property.coercion === "@json") return [];
  const kinds = datatypes.map(literalKindOf);
  const implied = impliedClassOf(property);
  return [
    ...(implied === undefined ? [] : [module.inputOf(implied)]),
    // Where any object may stand, so may whatever `parse` gave, though its type is not known.
    ...(classes?.some(({ iri }) => iri === `${AS}Object`) ? [module.helper("Resource")] : []),
    // An index signature would hide a misspelt field in the plain object that stands for an implied type.
    ...(implied === undefined ? editsOf(module, property) : []),
    ...(classes !== undefined || kinds.length === 0 || kinds.includes("iri") ? [module.global("URL")] : []),
    ...(classes === undefined && datatypes.length === 0 ? [module.helper("TaggedTextInput")] : []),
    ...(kinds.includes("dateTime") || datatypes.includes("date") ? [module.global("Date")] : []),
  ];
}

function isMany({ functional, range }: OntologyProperty): boolean {
  return !functional && !range.text;
}

export function itemType(module: VocabularyModule, property: OntologyProperty): string {
  return itemsOf(module, property).join(" | ");
}

export function fieldType(module: VocabularyModule, property: OntologyProperty): string {
  const items = itemsOf(module, property);
  const union = items.join(" | ");
  return isMany(property) ? `readonly ${items.length > 1 ? `(${union})` : union}[]` : union;
}

export function inputType(module: VocabularyModule, property: OntologyProperty): string {
  const union = [...itemsOf(module, property), ...convertiblesOf(module, property)].join(" | ");
  return isMany(property) ? `${module.helper("OneOrMany")}<${union}>` : union;
}
