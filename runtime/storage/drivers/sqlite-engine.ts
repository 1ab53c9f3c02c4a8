import type { DatabaseSyncInstance } from "@photostructure/sqlite";
import { reasonOf, StorageError } from "../errors.js";

/** A build of SQLite. Node's own `node:sqlite` and the package that stands in for it have the same interface. */
export interface SqliteEngine {
  readonly DatabaseSync: new (file: string, options: { timeout: number }) => DatabaseSyncInstance;
}

/** Earlier versions can corrupt a file in write-ahead-log mode that two processes share (the "WAL-reset bug"). */
const OLDEST_SAFE_VERSION: string = "3.51.3";
const FALLBACK_PACKAGE: string = "@photostructure/sqlite";

/** Whether a version of SQLite, such as `3.45.1`, is safe for several processes to share a file. */
export function isSafeVersion(version: string): boolean {
  return version.localeCompare(OLDEST_SAFE_VERSION, "en", { numeric: true }) >= 0;
}

/** Imports the fallback. Its name is a parameter so that bundlers, which cannot bundle a native library, skip it. */
async function importPackage(name: string): Promise<SqliteEngine> {
  try {
    return await import(/* webpackIgnore: true */ /* @vite-ignore */ name);
  } catch (cause) {
    const message =
      `This version of Node has no SQLite from ${OLDEST_SAFE_VERSION} on, and the package "${name}" cannot be loaded ` +
      `(${reasonOf(cause)}). Use the latest Node 24, or: npm install ${name}@1`;
    throw new StorageError("missing-package", message, { cause });
  }
}

/** Gives Node's own SQLite if it is recent enough, and otherwise the one in the fallback package. */
export async function loadSqliteEngine(): Promise<SqliteEngine> {
  const builtInVersion = process.versions.sqlite;
  const isUsable = builtInVersion !== undefined && isSafeVersion(builtInVersion);
  const builtIn = isUsable ? (process.getBuiltinModule("node:sqlite") as SqliteEngine | undefined) : undefined;
  return builtIn ?? importPackage(FALLBACK_PACKAGE);
}
