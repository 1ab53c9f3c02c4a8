import { mkdir, readFile, realpath, rename, writeFile } from "node:fs/promises";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";

function isMissing(error: unknown): boolean {
  return (error as NodeJS.ErrnoException).code === "ENOENT";
}

export async function readIfPresent(file: string): Promise<string | undefined> {
  return readFile(file, "utf8").catch((error) => (isMissing(error) ? undefined : Promise.reject(error)));
}

/** Writes a file atomically: a reader, or the next run after a crash, sees the old text or the new. */
export async function replaceFile(file: string, text: string, { secret = false } = {}): Promise<void> {
  await mkdir(dirname(file), { recursive: true, ...(secret && { mode: 0o700 }) });
  const draft = `${file}.${process.pid}.tmp`;
  await writeFile(draft, text, secret ? { mode: 0o600, flush: true } : {});
  await rename(draft, file);
}

/** Where a path leads once links are followed, whether or not its last parts exist yet. */
async function locate(path: string): Promise<string> {
  try {
    return await realpath(path);
  } catch (error) {
    if (!isMissing(error) || dirname(path) === path) throw error;
    return join(await locate(dirname(path)), basename(path));
  }
}

export async function isWithin(folder: string, path: string): Promise<boolean> {
  const route = relative(await locate(resolve(folder)), await locate(resolve(path)));
  return route.split(sep)[0] !== ".." && !isAbsolute(route);
}
