import { TAKE_TERMS } from "./iris.js";
import { Unreadable } from "./problem.js";
import type { Quad, Source } from "./source.js";
import { declaresTerm, headerOf, preferredNamespaceOf } from "./statements.js";

const ROOT = "relative://document/";

/** What relative IRIs are first resolved against. A file's own URL would make the output differ between machines. */
export const UNKNOWN_BASE: string = `${ROOT}self`;

function isRelative(node: Quad["object"]): boolean {
  return typeof node === "string" && node.startsWith(ROOT);
}

export function asWritten(iri: string): string {
  return iri.replace(UNKNOWN_BASE, "").replace(ROOT, "");
}

/** The document's address, as far as its header gives it away. */
function baseOf(quads: readonly Quad[]): string | undefined {
  const candidates = [headerOf(quads), preferredNamespaceOf(quads)];
  return candidates.find((iri) => iri !== undefined && !isRelative(iri) && URL.canParse(iri));
}

function refuseRelativeTerms({ quads }: Source): void {
  for (const quad of quads) {
    const { subject, predicate, object, file, line } = quad;
    const term = (TAKE_TERMS.has(predicate) ? [subject, object] : declaresTerm(quad) ? [subject] : []).find(isRelative);
    if (typeof term !== "string") continue;
    const message = `<${asWritten(term)}> is relative, and nothing says where the file is published.`;
    const suggestion = "Give that address with --base, or as @base or xml:base in the file.";
    throw new Unreadable({ code: "relative-iri", file, line, message, suggestion });
  }
}

/** Gives absolute IRIs to the terms of a document that relies on the address where it is published. */
export function resolveRelativeIris<Given extends Source>(source: Given, address: string | undefined): Given {
  if (!source.quads.some(({ subject, object }) => isRelative(subject) || isRelative(object))) return source;
  const base = (address ?? baseOf(source.quads))?.replace(/#.*/s, "");
  if (base === undefined) {
    refuseRelativeTerms(source);
    return source;
  }
  const folder = /^[^/]*\/\/[^/]*$/.test(base) ? `${base}/` : base.slice(0, base.lastIndexOf("/") + 1) || base;
  function resolve(iri: string): string {
    if (!isRelative(iri)) return iri;
    return (iri === UNKNOWN_BASE || iri.startsWith(`${UNKNOWN_BASE}#`) ? base : folder) + asWritten(iri);
  }
  return {
    ...source,
    prefixes: Object.fromEntries(Object.entries(source.prefixes).map(([prefix, iri]) => [prefix, resolve(iri)])),
    quads: source.quads.map((quad) => ({
      ...quad,
      subject: resolve(quad.subject),
      predicate: resolve(quad.predicate),
      object: typeof quad.object === "string" ? resolve(quad.object) : quad.object,
    })),
  };
}
