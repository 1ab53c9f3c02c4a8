import { createHash } from "node:crypto";
import { isObject } from "../../runtime/model/value.js";
import { compareText } from "../ontology/iri.js";
import { jsonText, type OutputFile } from "./output.js";

/** Lists what the generator wrote in a folder, which is all that it will ever remove there. */
export const MANIFEST = ".fedloom.json";

/** Git may check files out with other line ends, and they are no more stale for that. */
export function digestOf(text: string): string {
  return createHash("sha256").update(text.replaceAll("\r\n", "\n")).digest("hex");
}

export function manifestOf(files: readonly OutputFile[]): OutputFile {
  const digests = files.map(({ path, text }) => [path, digestOf(text)] as const).sort(([a], [b]) => compareText(a, b));
  return { path: MANIFEST, text: jsonText({ version: 1, files: Object.fromEntries(digests) }) };
}

/** Digests by path. A manifest that is damaged, as by a merge conflict, vouches for nothing. */
export function readManifest(text: string | undefined): ReadonlyMap<string, unknown> {
  try {
    const { files } = JSON.parse(text ?? "{}");
    return new Map(isObject(files) ? Object.entries(files) : []);
  } catch {
    return new Map();
  }
}
