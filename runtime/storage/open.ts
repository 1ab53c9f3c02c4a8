import { fileURLToPath, pathToFileURL } from "node:url";
import type { Database } from "../pub/database.js";
import type { Logger } from "../pub/delivery/telemetry.js";
import { isPostgresUrl } from "../pub/store/location.js";
import { type BullMqBroker, openBullMq } from "./bullmq.js";
import { SqlDatabase } from "./database.js";
import { StorageError } from "./errors.js";
import type { Driver, OpenOptions } from "./sql.js";

/** The command line's `--db` and `--queue`. */
export interface StorageOptions extends OpenOptions {
  readonly db: string;
  /** A URL for BullMQ, or `direct` for none. The default is `db` if that is PostgreSQL, else `direct`. */
  readonly queue?: string | undefined;
  readonly log?: Logger | undefined;
}

/** A database, and the broker that goes with it. */
export interface Storage {
  readonly database: Database;
  readonly broker: BullMqBroker | undefined;
  close(): Promise<void>;
}

/** Reads a SQLite location: a path, or a `file:` URL, which may be relative and may say `?synchronous=full`. */
function sqliteLocation(location: string): { file: string; synchronous?: "normal" | "full" } {
  const url = location.startsWith("file:") ? URL.parse(location, pathToFileURL("./").href) : null;
  if (url?.host === "") {
    const synchronous = url.searchParams.get("synchronous")?.toLowerCase() ?? "normal";
    if (synchronous === "normal" || synchronous === "full") return { file: fileURLToPath(url), synchronous };
    throw new StorageError("invalid-database-url", '"synchronous" is normal or full.');
  }
  if (location.trim() !== "" && !/^[a-z][\w+.-]+:\/\//i.test(location)) return { file: location };
  throw new StorageError("invalid-database-url", "A database is the path of a SQLite file, or a postgres:// URL.");
}

/** Loads only the driver that the location calls for. */
export async function openDriver(location: string, options: OpenOptions = {}): Promise<Driver> {
  if (isPostgresUrl(location)) return (await import("./drivers/postgres.js")).openPostgresDriver(location, options);
  const { file, synchronous } = sqliteLocation(location);
  return (await import("./drivers/sqlite.js")).openSqliteDriver(file, { ...options, synchronous });
}

/** Opens a SQLite file or a `postgres://` URL. */
export async function openDatabase(location: string, options: OpenOptions = {}): Promise<Database> {
  return new SqlDatabase(await openDriver(location, options));
}

async function openBroker(database: Database, { db, queue, log }: StorageOptions): Promise<BullMqBroker | undefined> {
  if (queue === "direct" || (queue === undefined && !isPostgresUrl(db))) return undefined;
  try {
    return await openBullMq(queue ?? db, database, { log });
  } catch (error) {
    // BullMQ was only the default here, so the workers go on without it and claim rows directly.
    if (queue !== undefined || !(error instanceof StorageError)) throw error;
    log?.({ level: "warn", event: "queue-direct", reason: error.message });
    return undefined;
  }
}

export async function openStorage(options: StorageOptions): Promise<Storage> {
  const database = await openDatabase(options.db, options);
  try {
    const broker = await openBroker(database, options);
    return { database, broker, close: () => Promise.resolve(broker?.close()).finally(() => database.close()) };
  } catch (error) {
    await database.close();
    throw error;
  }
}
