import { OWL, TYPE, VANN } from "./iris.js";
import { Unreadable } from "./problem.js";
import type { Quad, Source } from "./source.js";
import { declaresTerm } from "./statements.js";

const ROOT = "relative://document/";

/** What relative IRIs are first resolved against. A file's own URL would make the output differ between machines. */
export const UNKNOWN_BASE: string = `${ROOT}self`;

function isRelative(iri: string): boolean {
  return iri.startsWith(ROOT);
}

export function asWritten(iri: string): string {
  return iri.replace(UNKNOWN_BASE, "").replace(ROOT, "");
}

/** The document's address, as far as its header gives it away. */
function baseOf(quads: readonly Quad[]): string | undefined {
  const declared = quads.find(({ predicate }) => predicate === `${VANN}preferredNamespaceUri`)?.object;
  const header = quads.find(({ predicate, object }) => predicate === TYPE && object === `${OWL}Ontology`)?.subject;
  return [header, typeof declared === "object" ? declared.value : declared]
    .find((iri) => iri !== undefined && !isRelative(iri) && URL.canParse(iri))
    ?.replace(/#.*/s, "");
}

/** Gives absolute IRIs to the terms of a document that relies on the address where it is published. */
export function resolveRelativeIris<Given extends Source>(source: Given): Given {
  const relative = source.quads.find((quad) => isRelative(quad.subject) && declaresTerm(quad));
  if (relative === undefined) return source;
  const base = baseOf(source.quads);
  if (base === undefined) {
    throw new Unreadable({
      code: "relative-iri",
      file: relative.file,
      line: relative.line,
      message: `<${asWritten(relative.subject)}> is relative, and nothing says where the file is published.`,
      suggestion: 'Give that address as @base in Turtle, xml:base in RDF/XML or "@base" in a JSON-LD context.',
    });
  }
  const folder = base.slice(0, base.lastIndexOf("/") + 1);
  function resolve(iri: string): string {
    if (!isRelative(iri)) return iri;
    const isSelf = iri === UNKNOWN_BASE || iri.startsWith(`${UNKNOWN_BASE}#`);
    return isSelf ? base + iri.slice(UNKNOWN_BASE.length) : folder + iri.slice(ROOT.length);
  }
  return { ...source, ...mapIris(source, resolve) };
}

function mapIris({ file, prefixes, quads }: Source, map: (iri: string) => string): Source {
  return {
    file,
    prefixes: Object.fromEntries(Object.entries(prefixes).map(([prefix, iri]) => [prefix, map(iri)])),
    quads: quads.map((quad) => ({
      ...quad,
      subject: map(quad.subject),
      predicate: map(quad.predicate),
      object: typeof quad.object === "string" ? map(quad.object) : quad.object,
    })),
  };
}
