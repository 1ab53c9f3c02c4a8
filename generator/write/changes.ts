import { readFile, realpath } from "node:fs/promises";
import { isAbsolute, join, relative, sep } from "node:path";
import { FedloomError } from "../../runtime/model/errors.js";
import type { Diagnostic } from "../diagnostic.js";
import { digestOf, MANIFEST, manifestOf, readManifest } from "./manifest.js";
import { BANNER, type OutputFile } from "./output.js";

/** What it takes to bring a folder up to date. Paths here include the folder. */
export interface FolderChanges {
  readonly write: readonly OutputFile[];
  readonly remove: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
}

export function isWithin(folder: string, path: string): boolean {
  const route = relative(folder, path);
  return route.split(sep)[0] !== ".." && !isAbsolute(route);
}

const OBSTACLES: Readonly<Record<string, string>> = {
  EISDIR: "it is a folder",
  ENOTDIR: "a file stands where its folder should be",
  EEXIST: "a file stands where its folder should be",
  EACCES: "permission is denied",
  ENOSPC: "the disk is full",
};

export function unwritable(path: string, cause: unknown): FedloomError {
  const { code = "", message } = cause as NodeJS.ErrnoException;
  return new FedloomError("unwritable-output", `Cannot write ${path}: ${OBSTACLES[code] ?? message}.`, { cause });
}

async function contentOf(path: string): Promise<string | undefined> {
  try {
    return await readFile(path, "utf8");
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return undefined;
    throw unwritable(path, error);
  }
}

/** Compares a folder with the files that it should hold, and touches nothing. */
export async function compareFolder(folder: string, files: readonly OutputFile[]): Promise<FolderChanges> {
  const all = [...files, manifestOf(files)];
  const present = new Map<string, string | undefined>();
  for (const { path } of all) present.set(path, await contentOf(join(folder, path)));
  const written = readManifest(present.get(MANIFEST));
  // A folder that lost its manifest is still known by its modules, which carry the banner.
  const adopted = written.size === 0 && [...present.values()].some((text) => text?.startsWith(BANNER));

  const write: OutputFile[] = [];
  const diagnostics: Diagnostic[] = [];
  for (const { path, text, onlyIfAbsent } of all) {
    const [file, current] = [join(folder, path), present.get(path)];
    if (current !== undefined && (onlyIfAbsent || digestOf(current) === digestOf(text))) continue;
    write.push({ path: file, text });
    const ours =
      path === MANIFEST || written.has(path) || (path.endsWith(".ts") ? current?.startsWith(BANNER) : adopted);
    if (current === undefined || ours) continue;
    const message = "This file is in the way: the generator did not write it, and will not replace it.";
    const suggestion = "Move it, or choose another folder.";
    diagnostics.push({ severity: "error", code: "foreign-file", file, message, suggestion });
  }

  const remove: string[] = [];
  for (const [path, digest] of written) {
    const file = join(folder, path);
    const current = present.has(path) ? undefined : await leftoverContent(folder, file);
    if (current === undefined) continue;
    if (digestOf(current) === digest) remove.push(file);
    else {
      const message = "This file is no longer generated, but it was edited, so it stays.";
      diagnostics.push({ severity: "warning", code: "foreign-file", file, message });
    }
  }
  return { write, remove, diagnostics };
}

/** The text of a file that the manifest lists. Anyone can edit a manifest, so a file outside the folder is ignored. */
async function leftoverContent(folder: string, file: string): Promise<string | undefined> {
  try {
    return isWithin(await realpath(folder), await realpath(file)) ? await readFile(file, "utf8") : undefined;
  } catch {
    return undefined;
  }
}
