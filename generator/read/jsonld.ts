import { XSD } from "../../runtime/model/term.js";
import { type Members, toArray } from "../../runtime/model/value.js";
import { RDF } from "../ontology/iri.js";
import { expandPrefix, TYPE } from "./iris.js";
import type { JsonLines } from "./lines.js";
import type { Document, Literal, Source } from "./source.js";
import { type RdfValue, Statements } from "./statements.js";

function literalOf({ "@value": value, "@type": type, "@language": language }: Members): Literal {
  if (typeof language === "string") return { value: String(value), datatype: `${RDF}langString`, language };
  if (type === "@json") return { value: JSON.stringify(value), datatype: `${RDF}JSON` };
  const implied = typeof value === "number" ? (Number.isInteger(value) ? "integer" : "double") : typeof value;
  return { value: String(value), datatype: typeof type === "string" ? type : XSD + implied };
}

/** The statements of an expanded document. Unlike `jsonld.toRDF` it keeps the author's order, and finds lines. */
export function statementsOf(
  expanded: readonly Members[],
  { file, blankPrefix }: Document,
  prefixes: Source["prefixes"],
  lines: JsonLines,
): Source {
  const statements = new Statements({ file }, blankPrefix);
  const lineById = new Map(Array.from(lines.ids, ([id, line]) => [expandPrefix(id, prefixes), line]));
  const named = (id: string): string => (id.startsWith("_:") ? `${blankPrefix}-${id.slice(2)}` : id);

  function visit(item: Members): RdfValue {
    if ("@value" in item) return literalOf(item);
    if ("@list" in item) return statements.list((item["@list"] as Members[]).map(visit));
    const id = item["@id"] as string | undefined;
    const subject = id === undefined ? statements.blank() : named(id);
    const outer = statements.place;
    statements.place = { file, line: lineById.get(id ?? "") ?? outer.line };
    for (const type of toArray(item["@type"] as string[])) statements.add(subject, TYPE, named(type));
    for (const [predicate, values] of Object.entries(item)) {
      if (predicate === "@graph" || predicate === "@included") (values as Members[]).forEach(visit);
      if (predicate.startsWith("@")) continue;
      for (const value of values as Members[]) statements.add(subject, predicate, visit(value));
    }
    for (const [predicate, values] of Object.entries((item["@reverse"] ?? {}) as Record<string, Members[]>)) {
      for (const value of values) statements.add(visit(value) as string, predicate, subject);
    }
    statements.place = outer;
    return subject;
  }

  expanded.forEach(visit);
  return { file, prefixes, quads: statements.quads };
}
