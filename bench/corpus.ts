import { existsSync, readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

export const corpusRoot: string = resolve(
  process.env.FEDLOOM_CORPUS ?? fileURLToPath(new URL("../../shared/corpus", import.meta.url)),
);

export const hasCorpus: boolean = existsSync(join(corpusRoot, "payloads"));

export function corpusPath(...parts: string[]): string {
  return join(corpusRoot, ...parts);
}

/** Every file under a folder of the corpus, sorted; none without the corpus. */
export function corpusFiles(folder: string): string[] {
  if (!hasCorpus) return [];
  return readdirSync(corpusPath(folder), { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name))
    .sort();
}
