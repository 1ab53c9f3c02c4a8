import { randomUUID } from "node:crypto";
import { mkdir, rename, rm, rmdir, writeFile } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { type FolderChanges, unwritable } from "./changes.js";

/** Removes a folder only if it is empty. */
function prune(folder: string): Promise<void> {
  return rmdir(folder).catch(() => undefined);
}

/** Writes and removes files. Every file is written aside before any is replaced, so a failure leaves the folders as they were. */
export async function applyChanges(folders: readonly FolderChanges[]): Promise<void> {
  const staged = new Map<string, string>();
  const created: string[] = [];
  for (const { path, text } of folders.flatMap(({ write }) => write)) {
    const folder = resolve(dirname(path));
    const temporary = join(folder, `.fedloom-${randomUUID()}.tmp`);
    try {
      const top = await mkdir(folder, { recursive: true });
      for (let made = folder; top !== undefined && made.length >= top.length; made = dirname(made)) created.push(made);
      staged.set(temporary, path);
      await writeFile(temporary, text);
    } catch (error) {
      for (const file of staged.keys()) await rm(file, { force: true }).catch(() => undefined);
      for (const made of created.sort((a, b) => b.length - a.length)) await prune(made);
      throw unwritable(path, error);
    }
  }
  for (const [temporary, path] of staged) await rename(temporary, path);
  for (const path of folders.flatMap(({ remove }) => remove)) {
    await rm(path, { force: true });
    await prune(dirname(path));
  }
}
