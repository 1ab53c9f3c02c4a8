import type { Constraints } from "./constraints/inspection.js";
import type { ContextDocuments } from "./kept-scope.js";
import type { AnyProperty } from "./property.js";
import { AS, type Term, XSD } from "./term.js";
import type { AnyType } from "./type.js";

/** What a type and a property have in common. */
export interface TermDefinition {
  readonly iri: string;
  /** The name in TypeScript: a type's export, or a property's field. */
  readonly name: string;
  /** The name on the wire, where it is not `name`. It may have a prefix, as in `garden:Update`. */
  readonly term?: string;
  /** Other IRIs that are read as this one. */
  readonly aliases?: readonly string[];
  readonly deprecated?: boolean;
  /** What `valid` and `validate` ask of a value that is of this type, or that has this property. */
  readonly constraints?: () => Constraints;
  /** The contexts that its vocabulary is published with. A value names those that it needs when it is written. */
  readonly contexts?: ContextDocuments;
}

/** What generated code says about a property. With neither `classes` nor `datatypes` it takes any value. */
export interface PropertyDefinition extends TermDefinition {
  /** It takes IRIs and objects of these types; of any type, when the list is empty. */
  readonly classes?: readonly string[];
  /** It takes literals of these XML Schema datatypes, by local name: `string`, `dateTime`, `anyURI`. */
  readonly datatypes?: readonly string[];
  /** The only literals or IRIs that it takes. */
  readonly oneOf?: readonly (string | number | boolean)[];
  /** It has one value at most, and its field is no array. */
  readonly functional?: boolean;
  /** Its values are a JSON-LD list. */
  readonly ordered?: boolean;
  /** It is natural language, read into the fields `name` (one string) and `nameMap`. */
  readonly text?: boolean;
  /** The name on the wire of its language map, where that is not its own with `Map`. */
  readonly mapTerm?: string;
  /** A lone value is written without an array around it. */
  readonly bare?: boolean;
  /** The term's `@type` (`@id`, `@vocab`, `@json`, an IRI, or `null` for none), where the range does not imply it. */
  readonly coercion?: string | null;
  /** The IRIs of the properties that this one specialises. */
  readonly subPropertyOf?: readonly string[];
  /** The IRIs of other vocabularies' types that it is for, though they have no field for it. Empty for any type. */
  readonly foreignDomain?: readonly string[];
  /** The typeless type that `create` makes of a plain object given for this property. */
  readonly implied?: () => AnyType;
  /** The descriptors of `classes`, where `valid` needs them to check an embedded object. */
  readonly rangeTypes?: () => readonly AnyType[];
}

/** What generated code says about a type. References are functions, so that modules may import each other. */
export interface TypeDefinition extends TermDefinition {
  readonly parents?: () => readonly AnyType[];
  /** The IRI of the ancestor that it is equivalent to: a value of that type is of this one too. */
  readonly equivalentTo?: string;
  /** The properties that it adds to those of its parents. */
  readonly properties?: () => readonly AnyProperty[];
  /** The names of its parents' properties that it does not inherit. */
  readonly without?: readonly string[];
  /** The IRIs of the types that it is declared disjoint with. */
  readonly disjointWith?: readonly string[];
  /** Its values go without a `type` member, as `endpoints` and `source` do. */
  readonly typeless?: boolean;
  /** The ancestor that a peer without this vocabulary sees. */
  readonly fallback?: () => AnyType;
}

/** A generated vocabulary, for `registry.with` and `registry.register`. */
export interface Vocabulary {
  readonly name: string;
  /** The ontology's IRI. A payload may name it in `@context`, which then stands for the vocabulary's terms. */
  readonly iri: string;
  readonly namespace: string;
  readonly prefix: string;
  readonly types: readonly AnyType[];
  readonly properties: readonly AnyProperty[];
  /** The contexts that it is published with, by URL. Documents that name one are read under it exactly. */
  readonly contexts?: ContextDocuments;
  /** The terms of its context that stand for aliases: the names that some terms had before. */
  readonly formerTerms?: readonly Term[];
  /** The extensions that it builds on, which are registered with it. */
  readonly imports?: readonly Vocabulary[];
}

/** The other IRIs that are read as a term. Web Annotation and other contexts have Activity Streams under `http:`. */
export function aliasesOf({ iri, aliases = [] }: TermDefinition): readonly string[] {
  return iri.startsWith(AS) ? [...aliases, iri.replace("https:", "http:")] : aliases;
}

/** How a datatype's values are held in JavaScript. */
export type LiteralKind = "string" | "iri" | "dateTime" | "boolean" | "integer" | "number";

export function literalKindOf(datatype: string): LiteralKind {
  if (datatype === "anyURI") return "iri";
  if (datatype === "boolean") return "boolean";
  if (datatype === "dateTime" || datatype === "dateTimeStamp") return "dateTime";
  if (datatype === "decimal" || datatype === "float" || datatype === "double") return "number";
  return /(?:integer|int|long|short|byte)$/i.test(datatype) ? "integer" : "string";
}

/** A string means an IRI only where it could mean nothing else; one datatype is spelt out unless JSON implies it. */
function coercionOf({ coercion, classes, datatypes = [], text }: PropertyDefinition): string | undefined {
  if (coercion !== undefined) return coercion ?? undefined;
  const kinds = datatypes.map(literalKindOf);
  if (text) return undefined;
  if (classes !== undefined || kinds.includes("iri")) {
    return kinds.includes("string") || kinds.includes("dateTime") ? undefined : "@id";
  }
  const [only, another] = datatypes;
  return only === undefined || another !== undefined || only === "string" || only === "boolean"
    ? undefined
    : XSD + only;
}

export function termOfType({ iri, name, term = name, fallback }: TypeDefinition): Term {
  return { name: term, iri, ...(fallback && { fallback: termOfType(fallback().definition) }) };
}

/** A property's terms by field: its own, and for natural language that of the map. */
export function termsOfProperty(definition: PropertyDefinition): [field: string, term: Term][] {
  const { iri, name, term = name, ordered, text } = definition;
  const coercion = coercionOf(definition);
  const own: Term = { name: term, iri, ...(coercion && { coercion }), ...(ordered && { container: "@list" }) };
  // A name with a prefix must expand to its IRI, so the map cannot extend it.
  const { mapTerm = `${term.includes(":") ? name : term}Map` } = definition;
  const map: Term = { name: mapTerm, iri, container: "@language" };
  return text
    ? [
        [name, own],
        [`${name}Map`, map],
      ]
    : [[name, own]];
}
