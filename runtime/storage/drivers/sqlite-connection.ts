import Libsql from "libsql";
import { reasonOf, StorageError, type StorageErrorCode } from "../errors.js";
import type { Parameter } from "../sql.js";

const CODES: readonly (readonly [RegExp, StorageErrorCode])[] = [
  [/^SQLITE_(BUSY|LOCKED)/, "database-busy"],
  [/^SQLITE_FULL/, "database-full"],
  [/^SQLITE_NOTADB/, "database-foreign"],
  [/^SQLITE_(IOERR|CANTOPEN|READONLY|PERM)/, "database-unavailable"],
];

/** Respells the few words of PostgreSQL that the statements use. SQLite has one writer, so it needs no row locks. */
function inSqliteDialect(statement: string): string {
  return statement
    .replace(/\$(?=\d)/g, "?")
    .replace(/json_array_elements(_text)?\(/g, "json_each(")
    .replaceAll("greatest(", "max(")
    .replaceAll("FOR UPDATE SKIP LOCKED", "");
}

/** One connection, which prepares each statement once. It never waits for a lock, since that would stop the process. */
export class SqliteConnection {
  readonly #file: string;
  readonly #database: Libsql.Database;
  readonly #statements = new Map<string, Libsql.Statement>();

  constructor(file: string) {
    this.#file = file;
    try {
      this.#database = new Libsql(file, { timeout: 0 });
    } catch (cause) {
      throw new StorageError("database-unavailable", `Cannot open ${file}: ${reasonOf(cause)}.`, { cause });
    }
  }

  run(statement: string, parameters: readonly Parameter[] = []): number {
    try {
      return this.#prepared(statement).run(parameters).changes;
    } catch (cause) {
      throw this.#failure(cause);
    }
  }

  all<Row>(statement: string, parameters: readonly Parameter[] = []): Row[] {
    try {
      return this.#prepared(statement).all(parameters) as Row[];
    } catch (cause) {
      throw this.#failure(cause);
    }
  }

  /** Not prepared: libsql does not reset a statement that found the file locked, and reads would go stale meanwhile. */
  begin(): void {
    try {
      this.#database.exec("BEGIN IMMEDIATE");
    } catch (cause) {
      throw this.#failure(cause);
    }
  }

  /** After some errors, such as a full disk, SQLite has rolled back by itself. */
  rollBack(): void {
    if (this.#database.inTransaction) this.run("ROLLBACK");
  }

  close(): void {
    this.#statements.clear();
    this.#database.close();
  }

  #prepared(statement: string): Libsql.Statement {
    let prepared = this.#statements.get(statement);
    if (prepared === undefined) {
      prepared = this.#database.prepare(inSqliteDialect(statement));
      this.#statements.set(statement, prepared);
    }
    return prepared;
  }

  #failure(cause: unknown): StorageError {
    const { code = "" } = cause as { code?: string };
    const known = CODES.find(([pattern]) => pattern.test(code))?.[1];
    return new StorageError(known ?? "database-failed", `${this.#file}: ${reasonOf(cause)}.`, { cause });
  }
}
