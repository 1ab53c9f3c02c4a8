import type { Database } from "../pub/database.js";
import { SqlDatabase } from "./database.js";
import { openPostgresDriver, type PostgresOptions } from "./drivers/postgres.js";

export { type BullMqBroker, openBullMq } from "./bullmq.js";
export { StorageError, type StorageErrorCode } from "./errors.js";
export type { PostgresOptions };

/**
 * Connects to PostgreSQL through the package `pg`, and brings the schema up to date; any number of processes may do
 * so at once. The tables go in the schema that `?schema=NAME` names, or else in the first on the search path.
 */
export async function openPostgres(url: string, options: PostgresOptions = {}): Promise<Database> {
  return new SqlDatabase(await openPostgresDriver(url, options));
}
