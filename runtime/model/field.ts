import { aliasesOf, type LiteralKind, literalKindOf, type PropertyDefinition, termsOfProperty } from "./definitions.js";
import type { Term } from "./term.js";

/** One member of a value, as the codec sees it. A natural-language property has two: the string and the map. */
export interface Field {
  readonly key: string;
  readonly term: Term;
  readonly definition: PropertyDefinition;
  /** A bundled field's term is known to every writer, so values need not carry it. */
  readonly bundled: boolean;
  readonly many: boolean;
  readonly isMap: boolean;
  readonly oneOf: PropertyDefinition["oneOf"];
  readonly takes: Readonly<Record<LiteralKind | "node" | "taggedText", boolean>>;
}

export function fieldsOf(definition: PropertyDefinition, bundled: boolean): Field[] {
  const { classes, datatypes, functional, ordered, text, bare } = definition;
  const kinds = datatypes?.map(literalKindOf) ?? [];
  const open = !classes && !datatypes && !text;
  const takes: Field["takes"] = {
    taggedText: open,
    node: open || classes !== undefined,
    iri: classes !== undefined || kinds.includes("iri"),
    string: open || text === true || kinds.includes("string"),
    boolean: open || kinds.includes("boolean"),
    number: open || kinds.includes("number"),
    integer: kinds.includes("integer"),
    dateTime: kinds.includes("dateTime"),
  };
  const many = !functional && !text;
  return termsOfProperty(definition).map(([key, term], index) => ({
    key,
    term: { ...term, field: many && (ordered || !bare) ? "array" : "bare" },
    definition,
    bundled,
    many,
    isMap: index > 0,
    oneOf: definition.oneOf,
    takes,
  }));
}

/** Whether a term names a field's property, by its IRI or by an alias. */
export function denotes({ iri }: Term, { definition }: Field): boolean {
  return iri === definition.iri || (iri !== null && aliasesOf(definition).includes(iri));
}
