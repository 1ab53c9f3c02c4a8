import type { DatabaseSyncInstance, StatementSyncInstance } from "@photostructure/sqlite";
import { reasonOf, StorageError, type StorageErrorCode } from "../errors.js";
import type { Parameter } from "../sql.js";
import type { SqliteEngine } from "./sqlite-engine.js";

/** What SQLite's primary result codes mean to a caller. Any other is `database-failed`. */
const ERROR_CODES: Readonly<Record<number, StorageErrorCode>> = {
  3: "database-unavailable", // SQLITE_PERM
  5: "database-busy", // SQLITE_BUSY
  6: "database-busy", // SQLITE_LOCKED
  8: "database-unavailable", // SQLITE_READONLY
  10: "database-unavailable", // SQLITE_IOERR
  13: "database-full", // SQLITE_FULL
  14: "database-unavailable", // SQLITE_CANTOPEN
  26: "database-foreign", // SQLITE_NOTADB
};

/** Respells the few words of PostgreSQL that the statements use. SQLite has one writer, so it needs no row locks. */
function inSqliteDialect(statement: string): string {
  return statement
    .replace(/LIMIT (\$\d+)/g, "LIMIT ($1 + 0)") // With a bare parameter there, SQLite compiles the statement for each run.
    .replace(/\$(?=\d)/g, "?")
    .replace(/json_array_elements(_text)?\(/g, "json_each(")
    .replaceAll("::json", "")
    .replaceAll("greatest(", "max(")
    .replaceAll("FOR UPDATE SKIP LOCKED", "");
}

/** One connection, which prepares each statement once. It never waits for a lock, since that would stop the process. */
export class SqliteConnection {
  readonly #file: string;
  readonly #database: DatabaseSyncInstance;
  readonly #statements = new Map<string, StatementSyncInstance>();

  constructor(engine: SqliteEngine, file: string) {
    this.#file = file;
    try {
      this.#database = new engine.DatabaseSync(file, { timeout: 0 });
    } catch (cause) {
      throw new StorageError("database-unavailable", `Cannot open ${file}: ${reasonOf(cause)}.`, { cause });
    }
  }

  run(statement: string, parameters: readonly Parameter[] = []): number {
    try {
      return Number(this.#prepared(statement).run(...parameters).changes);
    } catch (cause) {
      throw this.#failure(cause);
    }
  }

  all<Row>(statement: string, parameters: readonly Parameter[] = []): Row[] {
    try {
      return this.#prepared(statement).all(...parameters) as Row[];
    } catch (cause) {
      throw this.#failure(cause);
    }
  }

  /** After some errors, such as a full disk, SQLite has rolled back by itself. */
  rollBack(): void {
    if (this.#database.isTransaction) this.run("ROLLBACK");
  }

  close(): void {
    this.#statements.clear();
    this.#database.close();
  }

  #prepared(statement: string): StatementSyncInstance {
    let prepared = this.#statements.get(statement);
    if (prepared === undefined) {
      prepared = this.#database.prepare(inSqliteDialect(statement));
      this.#statements.set(statement, prepared);
    }
    return prepared;
  }

  #failure(cause: unknown): StorageError {
    const { errcode = 0 } = cause as { errcode?: number };
    // An extended result code has the primary one in its lowest byte.
    const known = ERROR_CODES[errcode & 0xff];
    return new StorageError(known ?? "database-failed", `${this.#file}: ${reasonOf(cause)}.`, { cause });
  }
}
