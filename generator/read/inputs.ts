import { createReadStream } from "node:fs";
import { readdir, readFile, stat } from "node:fs/promises";
import { join, resolve } from "node:path";
import { decodeText } from "../../runtime/model/text.js";
import type { Diagnostic } from "../diagnostic.js";
import { MANIFEST, readManifest } from "../write/manifest.js";
import { diagnose } from "./problem.js";
import { SizeLimit } from "./size-limit.js";
import type { Document } from "./source.js";

/** A definition: the path of a file or a folder, `-` for standard input, or a named text. */
export type DefinitionInput = string | { readonly file: string; readonly text: string | Uint8Array };

export interface LoadedDocument extends Document {
  /** The folder that it was found in, unless the user named the file itself. */
  readonly folder: string | undefined;
}

const EXTENSION: RegExp = /\.(?:ttl|turtle|n3|nt|nq|trig|rdf|rdfs|owl|xml|jsonld|json)$/i;

/** A folder may also hold JSON and XML that has nothing to do with RDF, and need not even be valid. */
function isUnrelated({ file, text }: Pick<Document, "file" | "text">): boolean {
  return /\.(?:json|xml)$/i.test(file) && !/"@(?:context|id)"|rdf-syntax-ns#/.test(text);
}

/** Lists the files below a folder that may be definitions. Links to folders are not followed, so it always ends. */
async function walk(folder: string): Promise<{ path: string; isGenerated: boolean }[]> {
  const generated = readManifest(await readFile(join(folder, MANIFEST), "utf8").catch(() => undefined));
  const files = [];
  for (const entry of await readdir(folder, { withFileTypes: true })) {
    const { name } = entry;
    const path = join(folder, name);
    if (name.startsWith(".") || name === "node_modules") continue;
    if (entry.isDirectory()) files.push(...(await walk(path)));
    else if (EXTENSION.test(name) && (entry.isFile() || entry.isSymbolicLink()))
      files.push({ path, isGenerated: generated.has(name) });
  }
  return files;
}

/**
 * The definitions in a folder. The generator's own output is skipped, since it would bring deleted terms back, unless
 * there is nothing else: then the folder is a published vocabulary.
 */
async function filesIn(folder: string): Promise<string[]> {
  const files = await walk(folder);
  const written = files.filter(({ isGenerated }) => !isGenerated);
  return (written.length > 0 ? written : files).map(({ path }) => path).sort();
}

/** Decodes a file as Unicode, or in the encoding that its XML declaration names. */
function decode(content: string | Uint8Array): string {
  if (typeof content === "string") return decodeText(content);
  const opening = Buffer.from(content.subarray(0, 200)).toString("latin1");
  const declared = /^<\?xml[^>]*encoding\s*=\s*["'](?!utf)([\w-]+)/i.exec(opening)?.[1];
  try {
    if (declared !== undefined) return new TextDecoder(declared, { fatal: true }).decode(content);
  } catch {
    // An unknown or mistaken declaration: the text may still be Unicode.
  }
  return decodeText(content);
}

/** The text of every file that the inputs name, each once. */
export async function loadDocuments(
  inputs: readonly DefinitionInput[],
  report: (diagnostic: Diagnostic) => void,
  maxBytes?: number,
): Promise<LoadedDocument[]> {
  const limit = new SizeLimit(maxBytes);
  const documents: LoadedDocument[] = [];
  const seen = new Set<string>();

  async function attempt(file: string, step: () => Promise<void>): Promise<void> {
    await step().catch((error: unknown) => report(diagnose(error, file)));
  }

  async function add(file: string, content: string | Uint8Array, folder?: string): Promise<void> {
    const bytes = Buffer.byteLength(content);
    limit.check(file, bytes);
    const decoded = decode(content).replace(/\r\n?/g, "\n");
    // Kept as an empty file, so that a folder with nothing else is still reported.
    const text = folder !== undefined && isUnrelated({ file, text: decoded }) ? "" : decoded;
    if (text !== "") limit.use(bytes);
    documents.push({ file, text, folder, blankPrefix: `_:d${documents.length}b` });
  }

  async function addPath(path: string, folder?: string): Promise<void> {
    if (seen.has(resolve(path))) return;
    seen.add(resolve(path));
    if (path === "-") return add("<stdin>", await limit.read("<stdin>", process.stdin));
    if (folder !== undefined || !(await stat(path)).isDirectory())
      return add(path, await limit.read(path, createReadStream(path)), folder);
    const files = await filesIn(path);
    if (files.length === 0) {
      report({ severity: "error", code: "no-definitions", file: path, message: "The folder has no definition." });
    }
    for (const file of files) await attempt(file, () => addPath(file, path));
  }

  for (const input of inputs) {
    if (typeof input !== "string") await attempt(input.file, () => add(input.file, input.text));
    else if (!/^https?:\/\//.test(input)) await attempt(input === "-" ? "<stdin>" : input, () => addPath(input));
    else {
      const message = "Definitions are read from files, and never downloaded.";
      report({
        severity: "error",
        code: "unreadable-file",
        file: input,
        message,
        suggestion: "Save it, and name the file.",
      });
    }
  }
  return documents;
}
