import type { BOUNDS, Constant } from "../../runtime/model/constraints/constraint.js";
import { definePattern } from "../../runtime/model/constraints/pattern.js";
import { instantOf } from "../../runtime/model/constraints/tests.js";
import { XSD } from "../../runtime/model/term.js";
import { looksPublished } from "../ontology/annotations.js";
import { valueOfLiteral } from "../ontology/datatypes.js";
import { localNameOf } from "../ontology/iri.js";
import type { Linker } from "../ontology/linker.js";
import { reportUnmodelled } from "../ontology/unmodelled.js";
import { isBlank, type Quad } from "../read/source.js";
import type { OntologyConstraint } from "./model.js";

// The parameters that OWL's facets and SHACL share. Each reader takes the statement, and the term that it is about.

/** A constraint that cannot be enforced stops the run, unless the ontology is published and so not the user's to mend. */
export function reportBadConstraint(linker: Linker, code: string, at: Quad, message: string, suggestion: string): void {
  const isMendable = !looksPublished(linker.graph);
  const finding = { code, at, message: isMendable ? message : `${message} It is left out.`, suggestion };
  linker.report.add(isMendable ? "error" : "warning", finding);
}

function textOf({ object }: Quad): string {
  return typeof object === "string" ? object : object.value;
}

export function readCount(linker: Linker, quad: Quad): number | undefined {
  if (/^\+?\d{1,15}$/.test(textOf(quad))) return Number(textOf(quad));
  const message = `${linker.graph.show(quad.predicate)} cannot be ${JSON.stringify(textOf(quad))}.`;
  reportBadConstraint(linker, "invalid-constraint", quad, message, "Give a whole number, from 0.");
  return undefined;
}

/** The literals and IRIs among the objects of some statements. No document can name an ontology's blank node. */
export function constantsOf(quads: readonly Quad[]): Constant[] {
  const named = quads.filter(({ object }) => !isBlank(object));
  return [...new Set(named.map(({ object }) => (typeof object === "string" ? object : valueOfLiteral(object).value)))];
}

export function readBound(linker: Linker, quad: Quad, subject: string): OntologyConstraint {
  const name = localNameOf(quad.predicate) as (typeof BOUNDS)[number];
  const text = textOf(quad).trim();
  const isYear = typeof quad.object === "object" && quad.object.datatype === `${XSD}gYear`;
  if (text !== "" && Number.isFinite(Number(text)) && !isYear) return { [name]: Number(text) };
  if (!Number.isNaN(instantOf(text))) return { [name]: text };
  reportUnmodelled(
    linker,
    `${linker.graph.show(quad.predicate)} with a bound that is no number or date`,
    subject,
    quad,
  );
  return {};
}

export function readLength(linker: Linker, quad: Quad): OntologyConstraint {
  const [name, count] = [localNameOf(quad.predicate), readCount(linker, quad)];
  if (count === undefined) return {};
  return name === "length" ? { minLength: count, maxLength: count } : { [name]: count };
}

/** The pieces of a pattern that other dialects spell in their own way: classes, escapes, and single characters. */
const PIECES: RegExp = /\[(?:[^\\\]]|\\.)*\]|\\[pPu]\{[^}]*\}|\\.|./gsu;

/** Other dialects let any punctuation be escaped, and JavaScript's `u` flag does not. */
function withoutNeedlessEscapes(piece: string): string {
  const isClass = piece.startsWith("[");
  if (isClass && /[^\\[]-\[/.test(piece)) throw new Error("it subtracts one class of characters from another");
  return piece.replace(/\\(.)/gsu, (escaped, character: string) =>
    /[a-z\d^$\\.*+?()[\]{}|/]/i.test(character) || (isClass && character === "-") ? escaped : character,
  );
}

/** XML Schema matches the whole text, and has no anchors. Authors write them all the same, so the outer ones are let be. */
function anchored(pieces: readonly string[]): string {
  const inner = pieces.slice(pieces[0] === "^" ? 1 : 0, pieces.at(-1) === "$" ? -1 : undefined);
  const source = inner.map((piece) => (piece === "^" || piece === "$" ? `\\${piece}` : piece)).join("");
  return inner.includes("|") ? `^(?:${source})$` : `^${source}$`;
}

/** Reads `xsd:pattern` or `sh:pattern`, and refuses one that could take more than linear time. */
export function readPattern(linker: Linker, quad: Quad, flags = ""): OntologyConstraint {
  try {
    const [unknownFlag] = flags.replace(/[is]/g, "");
    if (unknownFlag !== undefined) throw new Error(`it has the flag ${JSON.stringify(unknownFlag)}`);
    const pieces = (textOf(quad).match(PIECES) ?? []).map(withoutNeedlessEscapes);
    const source = quad.predicate.startsWith(XSD) ? anchored(pieces) : pieces.join("");
    // Making a RegExp checks the syntax, and runs nothing.
    const distinctFlags = new RegExp(source, `u${[...new Set(flags)].join("")}`).flags.replace("u", "");
    const pattern = { source, ...(distinctFlags && { flags: distinctFlags }) };
    definePattern(pattern);
    return { pattern };
  } catch (error) {
    const { message } = error as Error;
    const reason = error instanceof SyntaxError ? message.slice(message.lastIndexOf(": ") + 2).toLowerCase() : message;
    reportBadConstraint(
      linker,
      "unsupported-pattern",
      quad,
      `The pattern ${JSON.stringify(textOf(quad))} cannot be used: ${reason}.`,
      "A pattern runs on remote text, in linear time. Use characters, classes, groups, |, repeats, ^ and $.",
    );
    return {};
  }
}
