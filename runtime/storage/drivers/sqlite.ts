import { closeSync, existsSync, mkdirSync, openSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { setTimeout } from "node:timers/promises";
import { reasonOf, StorageError, transactionEnded } from "../errors.js";
import { checkVersion, migrate } from "../migrations.js";
import type { Driver, OpenOptions, Parameter, Sql } from "../sql.js";
import { SqliteConnection } from "./sqlite-connection.js";
import { loadSqliteEngine, type SqliteEngine } from "./sqlite-engine.js";

/** How a SQLite file is opened. */
export interface SqliteOptions extends OpenOptions {
  /**
   * With `"normal"`, the default, a commit survives any crash of the process, and a power cut may undo the last few.
   * With `"full"` each commit waits for the disk, and survives both.
   */
  readonly synchronous?: "normal" | "full" | undefined;
  /** How long to wait while another process writes. The default is 10 seconds. */
  readonly busyTimeoutMs?: number | undefined;
}

const IN_MEMORY: string = ":memory:";
/** "fedl" in ASCII: marks a file as ours. */
const APPLICATION_ID: number = 0x6665646c;

/** Runs one transaction's statements, and refuses all after a failure, which may have rolled the transaction back. */
class TransactionSql implements Sql {
  readonly #connection: SqliteConnection;
  #refusal: (() => unknown) | undefined;

  constructor(connection: SqliteConnection) {
    this.#connection = connection;
  }

  async run(statement: string, parameters?: readonly Parameter[]): Promise<number> {
    return this.#guarded(() => this.#connection.run(statement, parameters));
  }

  async all<Row>(statement: string, parameters?: readonly Parameter[]): Promise<Row[]> {
    return this.#guarded(() => this.#connection.all<Row>(statement, parameters));
  }

  end(): void {
    this.#refusal = transactionEnded;
  }

  #guarded<Result>(execute: () => Result): Result {
    if (this.#refusal) throw this.#refusal();
    try {
      return execute();
    } catch (error) {
      this.#refusal = () => error;
      throw error;
    }
  }
}

class SqliteDriver implements Driver {
  readonly dialect = "sqlite";
  readonly name: string;
  readonly #engine: SqliteEngine;
  readonly #busyTimeoutMs: number;
  readonly #writer: SqliteConnection;
  /** Serves reads while the writer is inside a transaction. Otherwise the writer does, as its cache is warm. */
  #reader: SqliteConnection | undefined;
  #writing = false;
  #migrated = false;
  #closed = false;
  #lastTurn: Promise<unknown> = Promise.resolve();

  constructor(engine: SqliteEngine, file: string, { busyTimeoutMs = 10_000 }: SqliteOptions) {
    this.name = file;
    this.#engine = engine;
    this.#busyTimeoutMs = busyTimeoutMs;
    this.#writer = new SqliteConnection(engine, file);
  }

  run(statement: string, parameters?: readonly Parameter[]): Promise<number> {
    return this.transaction((sql) => sql.run(statement, parameters));
  }

  all<Row>(statement: string, parameters?: readonly Parameter[]): Promise<Row[]> {
    if (this.#writing && this.name === IN_MEMORY) return this.transaction((sql) => sql.all<Row>(statement, parameters));
    return this.#whenFree(() => {
      if (!this.#writing) return this.#writer.all<Row>(statement, parameters);
      this.#reader ??= new SqliteConnection(this.#engine, this.name);
      return this.#reader.all<Row>(statement, parameters);
    });
  }

  transaction<Result>(work: (sql: Sql) => Promise<Result>): Promise<Result> {
    const deadline = Date.now() + this.#busyTimeoutMs;
    return this.#inTurn(async () => {
      await this.#whenFree(() => {
        this.#writer.run("BEGIN IMMEDIATE");
        this.#writing = true;
      }, deadline);
      const sql = new TransactionSql(this.#writer);
      try {
        const result = await work(sql);
        await sql.run("COMMIT");
        return result;
      } catch (error) {
        this.#writer.rollBack();
        throw error;
      } finally {
        sql.end();
        this.#writing = false;
      }
    });
  }

  async version(sql: Sql): Promise<number> {
    const [file] = await sql.all<{ version: number; application: number; tables: number }>(
      `SELECT user_version AS version, application_id AS application, (SELECT count(*) FROM sqlite_master) AS tables
       FROM pragma_user_version, pragma_application_id`,
    );
    if (file && (file.application === APPLICATION_ID || file.tables === 0)) return file.version;
    throw new StorageError("database-foreign", `${this.name} is another program's database.`);
  }

  async setVersion(sql: Sql, version: number): Promise<void> {
    await sql.run(`PRAGMA application_id = ${APPLICATION_ID}`);
    await sql.run(`PRAGMA user_version = ${version}`);
  }

  close(): Promise<void> {
    return this.#inTurn(async () => {
      if (this.#closed) return;
      this.#closed = true;
      this.#reader?.close();
      try {
        // The fallback package keeps the file open until its statements are garbage-collected, so SQLite's own last
        // checkpoint may not run.
        if (this.#migrated) this.#writer.all("PRAGMA wal_checkpoint(TRUNCATE)");
      } catch {
        // Nothing is lost: the log is still there for the next opening.
      }
      this.#writer.close();
    });
  }

  async prepare(options: SqliteOptions): Promise<void> {
    await checkVersion(this, this, options);
    await this.all("PRAGMA journal_mode = WAL");
    await this.all(`PRAGMA synchronous = ${options.synchronous === "full" ? "FULL" : "NORMAL"}`);
    // A checkpoint waits for the disk, so they are made rarer than by default: one for each 16 MB of log.
    await this.all("PRAGMA wal_autocheckpoint = 4000");
    await this.all("PRAGMA journal_size_limit = 33554432");
    await this.all("PRAGMA cache_size = -8000");
    await migrate(this, options);
    this.#migrated = true;
  }

  #inTurn<Result>(task: () => Promise<Result>): Promise<Result> {
    const result = this.#lastTurn.then(task);
    this.#lastTurn = result.catch(() => {});
    return result;
  }

  /** Tries again while another process holds the lock, and lets this one go on with other work meanwhile. */
  async #whenFree<Result>(attempt: () => Result, deadline = Date.now() + this.#busyTimeoutMs): Promise<Result> {
    for (;;) {
      if (this.#closed) throw new StorageError("database-closed", `${this.name} has been closed.`);
      try {
        return attempt();
      } catch (error) {
        if ((error as StorageError).code !== "database-busy" || Date.now() >= deadline) throw error;
        await setTimeout(1 + Math.random() * 4);
      }
    }
  }
}

/** Creates a missing file that only its owner can read, since it holds private keys. Its log gets the same mode. */
function ensureFile(file: string, { create = true }: OpenOptions): void {
  if (existsSync(file)) return;
  if (!create) throw new StorageError("database-missing", `There is no database at ${file}.`);
  try {
    mkdirSync(dirname(file), { recursive: true });
    closeSync(openSync(file, "a", 0o600));
  } catch (cause) {
    throw new StorageError("database-unavailable", `Cannot create ${file}: ${reasonOf(cause)}.`, { cause });
  }
}

export async function openSqliteDriver(path: string, options: SqliteOptions): Promise<Driver> {
  const engine = await loadSqliteEngine();
  // SQLite never takes an absolute path for a `file:` URL with settings of its own.
  const file = path === IN_MEMORY ? path : resolve(path);
  if (file !== IN_MEMORY) ensureFile(file, options);
  const driver = new SqliteDriver(engine, file, options);
  try {
    await driver.prepare(options);
    return driver;
  } catch (error) {
    await driver.close();
    throw error;
  }
}
