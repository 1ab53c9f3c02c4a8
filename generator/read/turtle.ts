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
        if (error) reject(syntaxError(file, error));
        else if (quad) quads.push(convert(quad, line));
        else resolve({ file, prefixes, quads });
      },
    };
    new Parser({ baseIRI: UNKNOWN_BASE }).parse(text, callbacks);
  });
}

function syntaxError(file: string, error: Error & { context?: { line?: number } }): Unreadable {
  const message = `This is not valid Turtle: ${error.message.replace(/ on line \d+\.$/, ".")}`;
  const prefix = /^Undefined prefix "(.*):"/.exec(error.message)?.[1];
  const namespace = prefix === "fedloom" ? FEDLOOM : (own(USUAL_PREFIXES, prefix ?? "") ?? "…");
  const suggestion = prefix === undefined ? undefined : `Declare it above: @prefix ${prefix}: <${namespace}> .`;
  return new Unreadable({ code: "syntax-error", file, line: error.context?.line, message, suggestion });
}
