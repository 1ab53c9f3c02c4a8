import { type Dirent, readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import type { GenerateOptions } from "../../generator/index.js";
import { SNAPSHOT } from "../../generator/ontology/snapshot.js";
import { MANIFEST } from "../../generator/write/manifest.js";
import { textOrNothing } from "../files.js";
import { objectIn } from "../traffic/exchange.js";

/** One use of `fedloom generate`. */
export interface Generation {
  readonly definitions: readonly string[];
  readonly options: GenerateOptions;
}

const DEEPEST_FOLDER = 4;
const ONTOLOGY: RegExp = /\.(?:ttl|turtle|n3|rdf|rdfs|owl|jsonld)$/i;
const NOT_SOURCE: RegExp = /^(?:\..*|node_modules|dist|build|out|coverage)$/;

/** The arguments of each `fedloom generate` in the scripts of this folder's package.json. */
export function scriptedArguments(): string[][] {
  const scripts = Object.values(objectIn(textOrNothing("package.json"))?.scripts ?? {});
  const commands = scripts.flatMap((script) => [...String(script).matchAll(/\bfedloom generate ([^&|;]+)/g)]);
  const wordsOf = (text: string): string[] =>
    [...text.matchAll(/"([^"]*)"|'([^']*)'|(\S+)/g)].map(([, double, single, bare]) => double ?? single ?? bare ?? "");
  return commands.map(([, text = ""]) => wordsOf(text));
}

/** Adds the generated modules and the hand-written ontologies below a folder to `found`. */
function survey(folder: string, depth: number, found: { modules: string[]; ontologies: string[] }): void {
  let entries: Dirent[];
  try {
    entries = readdirSync(folder, { withFileTypes: true });
  } catch {
    return;
  }
  if (depth > 0 && entries.some(({ name }) => name === MANIFEST)) {
    if (entries.some(({ name }) => name === SNAPSHOT)) found.modules.push(folder);
    return;
  }
  for (const entry of entries) {
    const path = join(folder, entry.name);
    if (entry.isFile() && ONTOLOGY.test(entry.name)) found.ontologies.push(path);
    else if (entry.isDirectory() && depth < DEEPEST_FOLDER && !NOT_SOURCE.test(entry.name))
      survey(path, depth + 1, found);
  }
}

/**
 * Finds the ontology of each generated module that no script names: the one file that mentions the module's namespace.
 * A module for which there is no such file, or several, is listed in `unmatched`.
 */
export function guessGenerations(known: readonly Generation[]): { guessed: Generation[]; unmatched: string[] } {
  const found = { modules: [] as string[], ontologies: [] as string[] };
  survey(".", 0, found);
  const guessed: Generation[] = [];
  const unmatched: string[] = [];
  for (const out of found.modules) {
    if (known.some(({ options }) => resolve(options.out) === resolve(out))) continue;
    const namespace = String(objectIn(textOrNothing(join(out, SNAPSHOT)))?.namespace);
    const definitions = found.ontologies.filter((file) => textOrNothing(file).includes(namespace));
    if (definitions.length === 1) guessed.push({ definitions, options: { out } });
    else unmatched.push(out);
  }
  return { guessed, unmatched };
}
