import { append } from "../ontology/graph.js";
import { FEDLOOM, localNameOf, namespaceOf, OWL, RDFS } from "../ontology/iri.js";
import { isSchemaOrg, standardDatatypeOf } from "./datatype-names.js";
import { TYPE } from "./iris.js";
import type { Quad, Source } from "./source.js";
import { type RdfValue, Statements, TRUE } from "./statements.js";

/** Dublin Core has `domainIncludes` and `rangeIncludes` too. */
const DCAM = "http://purl.org/dc/dcam/";
const INCLUDES: ReadonlyMap<string, string> = new Map([
  ["domainIncludes", `${RDFS}domain`],
  ["rangeIncludes", `${RDFS}range`],
]);

function schemaName(node: RdfValue): string | undefined {
  return typeof node === "string" && isSchemaOrg(namespaceOf(node)) ? localNameOf(node) : undefined;
}

function includes({ predicate }: Quad): string | undefined {
  const namespace = namespaceOf(predicate);
  return isSchemaOrg(namespace) || namespace === DCAM ? INCLUDES.get(localNameOf(predicate)) : undefined;
}

/** The XML Schema datatype that one of schema.org's datatype classes, or a subclass of one, stands for. */
function datatypeFinder(statements: Statements): (node: RdfValue) => string | undefined {
  const found = new Map<string, string | undefined>();
  return function datatypeOf(node: RdfValue): string | undefined {
    if (typeof node !== "string") return undefined;
    if (found.has(node)) return found.get(node);
    const known = schemaName(node) && standardDatatypeOf(node);
    // Set before the parents are asked, so that a cycle ends.
    found.set(node, known);
    if (!known) found.set(node, statements.objects(node, `${RDFS}subClassOf`).map(datatypeOf).find(Boolean));
    return found.get(node);
  };
}

/** schema.org's descriptions spell a line break `\n` and a link `[[Term]]`. */
function tidied(text: string): string {
  return text.replaceAll("\\n", "\n").replace(/\[\[([\w/]+)\]\]/g, "`$1`");
}

/** Rewrites the conventions of schema.org, which other vocabularies borrow, as OWL. */
export function translateSchemaOrg(source: Source, blankPrefix: string): Source {
  if (!source.quads.some((quad) => includes(quad) || schemaName(quad.predicate) || schemaName(quad.object)))
    return source;
  const given = new Statements(source, blankPrefix, source.quads);
  const out = new Statements(source, blankPrefix);
  const datatypeOf = datatypeFinder(given);
  const domains = new Set(
    source.quads.filter((quad) => includes(quad) === `${RDFS}domain`).map(({ object }) => object),
  );
  // `PronounceableText` is text and has properties, so it is both a datatype and a class.
  const isLiteral = (node: RdfValue): boolean =>
    schemaName(node) === "DataType" || (!!datatypeOf(node) && !domains.has(node));
  const rangeOf = (node: string): string[] => [datatypeOf(node) ?? node, ...(isLiteral(node) ? [] : [node])];
  const unions = new Map<string, Quad[]>();

  for (const quad of source.quads) {
    const { subject, predicate, object } = quad;
    const strict = includes(quad);
    out.place = quad;
    if (isLiteral(subject) || given.objects(subject, TYPE).some(isLiteral)) continue;
    if (strict !== undefined) {
      if (given.objects(subject, strict).length === 0)
        append(unions, `${strict} ${subject}`, { ...quad, predicate: strict });
    } else if (schemaName(predicate) === "supersededBy") {
      out.add(subject, `${OWL}deprecated`, TRUE);
    } else if (typeof object === "object") {
      out.add(subject, predicate, schemaName(subject) ? { ...object, value: tidied(object.value) } : object);
    } else if (predicate === `${FEDLOOM}coercion`) {
      out.keep(quad);
    } else if (predicate !== `${RDFS}subClassOf` || !isLiteral(object)) {
      out.add(subject, predicate, isLiteral(object) ? (datatypeOf(object) ?? object) : object);
    }
  }
  for (const quads of unions.values()) {
    const [first] = quads as [Quad];
    const members = quads.map(({ object }) => object).filter((object) => typeof object === "string");
    out.place = first;
    out.addUnion(
      first.subject,
      first.predicate,
      first.predicate === `${RDFS}range` ? members.flatMap(rangeOf) : members,
    );
  }
  return { ...source, quads: out.quads };
}
