import { printable } from "../runtime/model/printable.js";

/** Where something was written. */
export interface Place {
  readonly file: string;
  /** Counted from 1. */
  readonly line?: number | undefined;
}

/** One finding about a definition. Stages collect them instead of throwing, so that one run reports them all. */
export interface Diagnostic {
  /** An error stops generation. A warning says what was left out, and a note what was guessed. */
  readonly severity: "error" | "warning" | "note";
  /** Stable across releases. */
  readonly code: string;
  readonly message: string;
  readonly file?: string | undefined;
  /** Counted from 1. */
  readonly line?: number | undefined;
  /** The IRI of the term concerned. */
  readonly term?: string | undefined;
  /** What to do about it. It may have several lines. */
  readonly suggestion?: string | undefined;
}

export function hasErrors(diagnostics: readonly Diagnostic[]): boolean {
  return diagnostics.some(({ severity }) => severity === "error");
}

/** A diagnostic as compilers print one: `file:line: severity: message [code]`, and the suggestion below it. */
export function formatDiagnostic({ severity, code, message, file, line, suggestion }: Diagnostic): string {
  const place = file === undefined ? "" : line === undefined ? `${file}: ` : `${file}:${line}: `;
  const advice = suggestion?.split("\n").map((text) => `  ${text}`) ?? [];
  return [`${place}${severity}: ${message} [${code}]`, ...advice].map(printable).join("\n");
}
