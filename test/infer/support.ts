import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { registry } from "fedloom";
import { expect } from "vitest";
import { bundledVocabularies } from "../../generated/vocabularies.js";
import { infer } from "../../generator/infer/index.js";
import { loadVocabulary } from "../../generator/load.js";
import { temporaryFolder } from "../support/cli.js";

export const NS = "https://mine.example/ns#";

/** Infers from some paths, and gives the result with what was skipped. */
export async function inferFrom(...paths: string[]) {
  const skipped = [];
  const inference = await infer(paths, { registry, namespace: NS, onSkipped: (each) => skipped.push(each) });
  return { ...inference, skipped };
}

/** Writes files, JSON unless they are text or bytes, into a new folder. */
export function folderWith(files: Record<string, unknown>) {
  const folder = temporaryFolder();
  for (const [name, content] of Object.entries(files)) {
    const isRaw = typeof content === "string" || content instanceof Uint8Array;
    writeFileSync(join(folder, name), isRaw ? content : JSON.stringify(content, undefined, 2));
  }
  return folder;
}

/** Links inferred Turtle, which must give no warning, and gives its terms with a registry that knows them. */
export async function moduleOf(turtle: string) {
  const { vocabulary, diagnostics } = await loadVocabulary(
    [{ file: "inferred.ttl", text: turtle }],
    bundledVocabularies,
  );
  expect(diagnostics.filter(({ severity }) => severity !== "note")).toEqual([]);
  const terms = Object.fromEntries([...vocabulary.types, ...vocabulary.properties].map((term) => [term.name, term]));
  const { parse, serialize } = registry.with(vocabulary);
  return { terms, parse, serialize };
}

/** The path of each key that has a value, arrays and contexts left out. `@id` and `@type` count as their aliases. */
export function keysOf(json: unknown, path = ""): string[] {
  if (Array.isArray(json)) return [...new Set(json.flatMap((item) => keysOf(item, path)))].sort();
  if (typeof json !== "object" || json === null) return [];
  const members = Object.entries(json).filter(([key, content]) => key !== "@context" && content !== null);
  const pathOf = (key: string) => `${path}/${key.replace(/^@(?=(?:id|type)$)/, "")}`;
  return members.flatMap(([key, content]) => [pathOf(key), ...keysOf(content, pathOf(key))]).sort();
}

/** The members of a parsed value at any depth, and which of them are raw JSON or hold values that were left unread. */
export function fieldsOf(value): { name: string; typed: boolean }[] {
  const names = new Set([...Object.keys(value), ...Object.keys(value.$unread ?? {})].filter((key) => key[0] !== "$"));
  return [...names].flatMap((name) => {
    const isRaw = value.$terms?.[name] !== undefined && value.$terms[name].field === undefined;
    if (isRaw) return [name, ...keysOf(value[name])].map((each) => ({ name: each, typed: false }));
    const nested = [value[name]].flat().flatMap((item) => (item?.$is ? fieldsOf(item) : []));
    return [{ name, typed: value.$unread?.[name] === undefined }, ...nested];
  });
}
