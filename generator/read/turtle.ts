import { Parser } from "n3";
import { own, put } from "../../runtime/model/value.js";
import { FEDLOOM } from "../ontology/iri.js";
import { UNKNOWN_BASE } from "./base.js";
import { USUAL_PREFIXES } from "./iris.js";
import { Unreadable } from "./problem.js";
import { quadConverter } from "./rdfjs.js";
import type { Document, Quad, Source } from "./source.js";

const PUNCTUATION: ReadonlySet<string> = new Set([".", ";", ",", "]", ")", "}"]);

/** Reads Turtle, TriG, N-Triples and N-Quads, which one permissive grammar covers. */
export function readTurtle(document: Document): Promise<Source> {
  const { file, text } = document;
  const convert = quadConverter(document);
  const prefixes: Record<string, string> = {};
  const quads: Quad[] = [];
  let line = 1;
  return new Promise((resolve, reject) => {
    const callbacks = {
      // A quad is complete at the punctuation after its object, which may be on a later line.
      onToken(token: { type: string; line: number }): void {
        if (!PUNCTUATION.has(token.type)) line = token.line;
      },
      onPrefix: (prefix: string, { value }: { value: string }): void => put(prefixes, prefix, value),
      onQuad(error: Error | null, quad: Parameters<typeof convert>[0] | null): void {
        if (error) reject(syntaxError(document, error));
        else if (quad) quads.push(convert(quad, line));
        else resolve({ file, prefixes, quads });
      },
    };
    new Parser({ baseIRI: UNKNOWN_BASE }).parse(text, callbacks);
  });
}

function suggestionFor(message: string, lineText: string): string | undefined {
  const prefix = /^Undefined prefix "(.*):"/.exec(message)?.[1];
  if (prefix !== undefined) {
    const namespace = prefix === "fedloom" ? FEDLOOM : (own(USUAL_PREFIXES, prefix) ?? "…");
    return `Declare it above: @prefix ${prefix}: <${namespace}> .`;
  }
  // Text pasted from a web page or a word processor.
  if (message.startsWith('Unexpected "“')) return 'Replace the curly quotation marks with straight ones (").';
  const space = message.startsWith('Unexpected ""') ? /[^\S \t]/.exec(lineText)?.[0] : undefined;
  const codePoint = space?.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0");
  return codePoint && `The line has a no-break or other special space (U+${codePoint}). Replace it with a plain one.`;
}

function syntaxError({ file, text }: Document, error: Error & { context?: { line?: number } }): Unreadable {
  const line = error.context?.line;
  const message = `This is not valid Turtle: ${error.message.replace(/ on line \d+\.$/, ".")}`;
  const suggestion = suggestionFor(error.message, text.split("\n")[(line ?? 0) - 1] ?? "");
  return new Unreadable({ code: "syntax-error", file, line, message, suggestion });
}
