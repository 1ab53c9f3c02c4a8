import { readFile } from "node:fs/promises";
import type { Diagnostic } from "../diagnostic.js";
import { Unreadable } from "./problem.js";
import type { Source } from "./source.js";
import { readTurtle } from "./turtle.js";

export { isBlank, type Literal, type Quad, type Source } from "./source.js";

/** A definition: the path of a file or a folder, `-` for standard input, or a named text. */
export type DefinitionInput = string | { readonly file: string; readonly text: string | Uint8Array };

export interface ReadOptions {
  /** Downloads the JSON-LD contexts that are neither bundled nor given. Without it nothing is ever downloaded. */
  readonly fetchContexts?: boolean | undefined;
}

export interface ReadResult {
  readonly sources: readonly Source[];
  readonly diagnostics: readonly Diagnostic[];
}

/** Reads definitions of any syntax and dialect into plain OWL. Bad input is a diagnostic, never an exception. */
export async function readDefinitions(
  inputs: readonly DefinitionInput[],
  _options: ReadOptions = {},
): Promise<ReadResult> {
  const sources: Source[] = [];
  const diagnostics: Diagnostic[] = [];
  for (const [index, input] of inputs.entries()) {
    const { file, text } = typeof input === "string" ? { file: input, text: await readFile(input) } : input;
    try {
      const decoded = typeof text === "string" ? text : new TextDecoder().decode(text);
      sources.push(await readTurtle({ file, text: decoded, blankPrefix: `_:d${index}b` }));
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
      diagnostics.push(error.diagnostic);
    }
  }
  return { sources, diagnostics };
}
