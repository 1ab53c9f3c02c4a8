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
  let isRefused = false;
  return new Promise((resolve, reject) => {
    const callbacks = {
      // A quad is complete at the punctuation after its object, which may be on a later line.
      onToken(token: { type: string; line: number }): void {
        if (!PUNCTUATION.has(token.type)) line = token.line;
      },
      onPrefix: (prefix: string, { value }: { value: string }): void => put(prefixes, prefix, value),
      onQuad(error: Error | null, quad: Parameters<typeof convert>[0] | null): void {
        if (isRefused) return;
        try {
          if (error) throw syntaxError(document, error);
          if (quad) quads.push(convert(quad, line));
          else resolve({ file, prefixes, quads });
        } catch (refusal) {
          // The parser cannot be stopped, and would let an exception from here end the process.
          isRefused = true;
          reject(refusal);
        }
      },
    };
    new Parser({ baseIRI: UNKNOWN_BASE }).parse(text, callbacks);
  });
}

/** What comes with text pasted from a web page or a word processor, and cannot be seen in an editor or a message. */
const INVISIBLE: RegExp = /(?! )[\p{Z}\p{Cf}]/u;

function suggestionFor(message: string): string | undefined {
  const prefix = /^Undefined prefix "(.*):"/.exec(message)?.[1];
  if (prefix !== undefined) {
    const namespace = prefix === "fedloom" ? FEDLOOM : (own(USUAL_PREFIXES, prefix) ?? "…");
    return `Declare it above: @prefix ${prefix}: <${namespace}> .`;
  }
  if (message.startsWith('Unexpected "“')) return 'Replace the curly quotation marks with straight ones (").';
  if (/^Expected (?:dot|punctuation|declaration to end)/.test(message)) {
    return 'Look just before this place for a missing mark: "." ends a statement, ";" goes before another predicate, and "," before another object.';
  }
  return undefined;
}

/** The parser quotes a token up to the next space of any kind, so a special space is in it or just after it. */
function invisibleCause(message: string, lineText: string): string | undefined {
  const token = /^Unexpected "(.*)"/su.exec(message)?.[1];
  if (token === undefined) return undefined;
  const start = lineText.indexOf(token);
  return INVISIBLE.exec(token === "" ? lineText : lineText.slice(start, start + token.length + 1))?.[0];
}

function explain(message: string, lineText: string): { reason: string; suggestion: string | undefined } {
  const character = invisibleCause(message, lineText);
  if (character === undefined) {
    return { reason: message.replace(/ on line \d+\.$/, "."), suggestion: suggestionFor(message) };
  }
  const code = character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0");
  const name = character === "\u00a0" ? "a no-break space" : "an invisible character";
  return {
    reason: `There is ${name} (U+${code}) in column ${lineText.indexOf(character) + 1}.`,
    suggestion: "Delete it, or type a plain space in its place. Text pasted from a web page often has more of them.",
  };
}

function syntaxError({ file, text }: Document, error: Error & { context?: { line?: number } }): Unreadable {
  const line = error.context?.line;
  const { reason, suggestion } = explain(error.message, text.split("\n")[(line ?? 0) - 1] ?? "");
  const message = `This is not valid Turtle: ${reason}`;
  return new Unreadable({ code: "syntax-error", file, line, message, suggestion });
}
