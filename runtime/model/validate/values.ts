import type { Field } from "../field.js";
import type { KeyRule } from "../read/key-rule.js";
import { MISFIT, readScalar, type Scalar } from "../read/scalars.js";
import type { Scope } from "../read/scope.js";
import { isAbsoluteIri, localName } from "../term.js";
import { isObject, type Members, PUBLIC } from "../value.js";
import { fitsDatatype, isLanguageTag } from "./lexical.js";
import { itemsAt, pathTo, quote, type Report } from "./problem.js";

/** What a field takes, in words. */
export function describeRange({ definition: { classes, datatypes = [], oneOf, text } }: Field): string {
  if (oneOf) return `one of ${oneOf.map(quote).join(", ")}`;
  const objects =
    classes && `an IRI or an object${classes.length > 0 ? ` (${classes.map(localName).join(", ")})` : ""}`;
  const literals = datatypes
    .filter((name) => name !== "anyURI" || !classes)
    .map((name) => (name === "anyURI" ? "an IRI" : `a value of type ${name}`));
  return [...(text ? ["text"] : []), ...(objects ? [objects] : []), ...literals].join(" or ") || "any one value";
}

export function checkIri(report: Report, iri: string, path: string): void {
  if (!isAbsoluteIri(iri)) report.error("relative-iri", path, `${quote(iri)} is not an absolute IRI.`);
}

export function checkLanguageTag(report: Report, tag: string, path: string): void {
  if (!isLanguageTag(tag)) report.error("invalid-language-tag", path, `${quote(tag)} is not a BCP 47 language tag.`);
}

export function checkLanguageMap(report: Report, map: Members, path: string): void {
  for (const [tag, texts] of Object.entries(map)) {
    if (tag !== "@none") checkLanguageTag(report, tag, pathTo(path, tag));
    for (const [text, at] of itemsAt(texts, pathTo(path, tag))) {
      if (typeof text !== "string" && text !== null) report.error("wrong-value", at, `${quote(text)} is not text.`);
    }
  }
}

function checkDate(report: Report, given: string, read: string, path: string): void {
  // Activity Streams lets a date leave out its seconds.
  if (given.replace(/(T\d\d:\d\d)(?=[Z+-])/, "$1:00") === read) return;
  if (/:\d\d(?:[.,]\d+)? ?(?:Z|UTC|GMT|[+-]\d\d)/i.test(given)) {
    report.warning("nonstandard-date", path, `${quote(given)} is not in RFC 3339. It is read as ${read}.`);
  } else report.warning("missing-time-zone", path, `${quote(given)} has no time zone. It is read as ${read}.`);
}

export function checkScalar(report: Report, given: Scalar, rule: KeyRule, scope: Scope, path: string): void {
  const field = rule.field as Field;
  const { takes, definition } = field;
  const read = readScalar(given, rule, field, scope);
  const { datatypes = [] } = definition;
  const isIri = typeof read === "string" && takes.iri && !takes.string && !(takes.dateTime && /^\d/.test(read));
  const isChecked = datatypes.length > 0 && !isIri && !(definition.text && typeof read === "string");
  if (read === undefined) {
    report.warning("empty-iri", path, "An empty string is no IRI. It is read as absent.");
  } else if (read === MISFIT || (isChecked && !datatypes.some((datatype) => fitsDatatype(read, datatype)))) {
    report.error("wrong-value", path, `"${rule.name}" takes ${describeRange(field)}, not ${quote(given)}.`);
  } else if (typeof read !== typeof given) {
    report.warning("quoted-literal", path, `${quote(given)} should be written ${read}, without quotes.`);
  } else if (isIri) {
    if (read !== PUBLIC && !definition.oneOf && rule.term.coercion !== "@vocab") checkIri(report, read, path);
  } else if (takes.dateTime && !takes.string && typeof read === "string") {
    checkDate(report, given as string, read, path);
  }
}

/** The entries of a `@context` are URLs, objects and `null`. */
export function checkContext(report: Report, context: unknown, scope: Scope, path: string): void {
  for (const [entry, at] of itemsAt(context, path)) {
    if (typeof entry === "string") {
      if (scope.cache.dictionary.context(entry) !== undefined) continue;
      report.warning("unknown-context", at, `The context ${quote(entry)} is not known, and is never fetched.`);
    } else if (isObject(entry)) {
      const language = entry["@language"];
      if (typeof language === "string") checkLanguageTag(report, language, pathTo(at, "@language"));
      for (const [name, term] of Object.entries(entry)) {
        if (name[0] === "@" || term === null || typeof term === "string" || isObject(term)) continue;
        report.error(
          "invalid-context",
          pathTo(at, name),
          `A term is defined by an IRI or an object, not ${quote(term)}.`,
        );
      }
    } else if (entry !== null) {
      report.error("invalid-context", at, `A context is a URL or an object, not ${quote(entry)}.`);
    }
  }
}
