import type { Database } from "../pub/database.js";
import { SqlDatabase } from "./database.js";
import { openSqliteDriver, type SqliteOptions } from "./drivers/sqlite.js";

export { StorageError, type StorageErrorCode } from "./errors.js";
export type { SqliteOptions };

/**
 * Opens a SQLite file, or `":memory:"`, and brings its schema up to date. Several processes on one machine may share
 * the file. One that a later release wrote, or another program, is refused and left as it is.
 */
export async function openSqlite(file: string, options: SqliteOptions = {}): Promise<Database> {
  return new SqlDatabase(await openSqliteDriver(file, options));
}
