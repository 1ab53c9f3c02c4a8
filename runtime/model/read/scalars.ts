import type { Field } from "../field.js";
import { localName, XSD } from "../term.js";
import { isPublic, PUBLIC } from "../value.js";
import { readDateTime } from "./dates.js";
import type { KeyRule } from "./key-rule.js";
import type { Scope } from "./scope.js";

/** What is read of a value that fits no range. An absent one is read as `undefined`. */
export const MISFIT: unique symbol = /*@__PURE__*/ Symbol();

export type Scalar = string | number | boolean;
export type Read<T> = T | typeof MISFIT | undefined;

export function readIri(text: string, field: Field, scope: Scope): string | undefined {
  if (text.startsWith("https://")) return text;
  if (field.takes.node && isPublic(text)) return PUBLIC;
  return text === "" ? undefined : scope.expandIri(text);
}

/** A literal in a string has one meaning only where the field takes no plain string. */
export function readLiteral(value: Scalar, { takes }: Field): Read<Scalar> {
  if (typeof value === "boolean") return takes.boolean ? value : MISFIT;
  if (typeof value === "number") return takes.number || takes.integer ? value : MISFIT;
  if (takes.string) return value;
  if (takes.boolean && (value === "true" || value === "false")) return value === "true";
  // More digits than a double holds would change the number.
  if ((takes.number || takes.integer) && value.length < 17 && /^[+-]?\d{1,15}(?:\.\d+)?$/.test(value)) return +value;
  return (takes.dateTime && readDateTime(value)) || MISFIT;
}

function readString(text: string, { coercion, isExact, record }: KeyRule, field: Field, scope: Scope): Read<Scalar> {
  const { takes } = field;
  if (coercion === "@id" && (takes.iri || takes.string)) return readIri(text, field, scope);
  if (coercion === "@vocab" && takes.iri && field.term.coercion !== "@vocab") {
    const iri = scope.context.term(text)?.iri;
    scope.cache.grow(iri?.length ?? 0);
    return iri ?? readIri(text, field, scope);
  }
  const literal = readLiteral(text, field);
  // A day that the context calls a date must not gain a time.
  if (literal !== text && coercion === `${XSD}date` && takes.dateTime && !isExact) return MISFIT;
  if (literal !== MISFIT || !takes.iri) return literal;
  // The document's own term makes this a string and no IRI, so a prefix in it is not to be expanded.
  if (record && record.coercion?.[0] !== "@" && text !== "" && !isPublic(text) && !takes.dateTime) return text;
  // Where a date may stand too, a bad date must not pass for a relative IRI.
  return takes.dateTime && text !== "" && !/^[a-z][a-z\d+.-]*:/i.test(text) ? MISFIT : readIri(text, field, scope);
}

/** A member of an enumeration may be given by a term: one that the context defines, or else its local name. */
export function checkEnumeration(value: Read<Scalar>, { oneOf, takes }: Field, scope: Scope): Read<Scalar> {
  if (oneOf === undefined || value === undefined || value === MISFIT || oneOf.includes(value)) return value;
  if (typeof value !== "string" || !takes.iri) return MISFIT;
  const declared = scope.context.term(value)?.iri;
  return oneOf.find((iri) => (declared === undefined ? localName(String(iri)) === value : iri === declared)) ?? MISFIT;
}

export function readScalar(value: Scalar, rule: KeyRule, field: Field, scope: Scope): Read<Scalar> {
  const read = typeof value === "string" ? readString(value, rule, field, scope) : readLiteral(value, field);
  return checkEnumeration(read, field, scope);
}
