import { setTimeout } from "node:timers/promises";
import type { Pool, PoolClient, QueryResult } from "pg";
import { reasonOf, StorageError, type StorageErrorCode, transactionEnded } from "../errors.js";
import { migrate } from "../migrations.js";
import { importPg } from "../optional-packages.js";
import { type Driver, type OpenOptions, type Parameter, type Sql, storable } from "../sql.js";
import { type PostgresLocation, postgresLocation } from "./postgres-location.js";

/** How a PostgreSQL database is opened. */
export interface PostgresOptions extends OpenOptions {
  /** The most connections that this process keeps. The default is 10. */
  readonly poolSize?: number | undefined;
}

const QUERY_TIMEOUT_MS: number = 60_000;
const NO_TIMEOUT: number = 0;
const MAX_ATTEMPTS: number = 8;
/** Begins a transaction with a time-out, so that a machine which vanishes inside it does not keep its locks. */
const BEGIN: string = "BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL idle_in_transaction_session_timeout = '30s'";
/** Takes the locks whose names follow as JSON. Advisory locks are shared by the whole database, so each name includes the schema. */
const LOCK: string = `SELECT pg_advisory_xact_lock(hashtextextended(concat(current_schema(), ' ', value), 0))
  FROM json_array_elements_text`;

/** Sorts an error by its SQLSTATE. One with no severity did not come from the server. */
function codeOf(cause: unknown): StorageErrorCode {
  const { code = "", severity } = cause as { code?: string; severity?: string };
  if (code === "40001" || code === "40P01") return "database-busy";
  if (code === "53100") return "database-full";
  return severity === undefined || /^(08|25006|25P03|28|3D|53|57)/.test(code)
    ? "database-unavailable"
    : "database-failed";
}

function sqlOver(query: (statement: string, parameters?: readonly Parameter[]) => Promise<QueryResult>): Sql {
  return {
    run: async (statement, parameters) => (await query(statement, parameters)).rowCount ?? 0,
    all: async (statement, parameters) => (await query(statement, parameters)).rows,
  };
}

/** Puts a schema before each of our tables in a statement. Quoted text, and names that have a schema, are left alone. */
function qualified(statement: string, schema: string | undefined): string {
  return schema === undefined ? statement : statement.replace(/(?<![\w'".])fedloom_\w/g, `"${schema}".$&`);
}

/**
 * Runs statements and transactions on a pool. Each transaction sets the schema for itself, and any other statement
 * names it, because a pooler such as PgBouncer would refuse a connection's setting or share it with other clients.
 */
class PostgresDriver implements Driver {
  readonly dialect = "postgres";
  readonly name: string;
  readonly run: Sql["run"];
  readonly all: Sql["all"];
  readonly #pool: Pool;
  readonly #schema: string | undefined;
  readonly #begin: string;
  #closing: Promise<void> | undefined;

  constructor(pool: Pool, { name, schema }: PostgresLocation) {
    this.name = name;
    this.#pool = pool;
    this.#schema = schema;
    this.#begin = schema === undefined ? BEGIN : `${BEGIN}; SET LOCAL search_path = "${schema}"`;
    const sql = sqlOver((statement, parameters) => this.#query(pool, qualified(statement, schema), parameters));
    this.run = sql.run;
    this.all = sql.all;
  }

  async transaction<Result>(work: (sql: Sql) => Promise<Result>, locks: readonly string[] = []): Promise<Result> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await this.#attempt(work, locks);
      } catch (error) {
        const deadlocked = error instanceof StorageError && error.code === "database-busy";
        if (!deadlocked || attempt === MAX_ATTEMPTS) throw error;
        await setTimeout(Math.random() * 10 * 2 ** attempt);
      }
    }
  }

  async version(sql: Sql): Promise<number> {
    const tables = await sql.all(
      "SELECT 1 FROM pg_tables WHERE schemaname = coalesce($1, current_schema()) AND tablename = 'fedloom_schema'",
      [this.#schema ?? null],
    );
    if (tables.length === 0) return 0;
    return (await sql.all<{ version: number }>("SELECT version FROM fedloom_schema"))[0]?.version ?? 0;
  }

  async setVersion(sql: Sql, version: number): Promise<void> {
    await sql.run("CREATE TABLE IF NOT EXISTS fedloom_schema (version INTEGER NOT NULL); DELETE FROM fedloom_schema");
    await sql.run("INSERT INTO fedloom_schema VALUES ($1)", [version]);
  }

  close(): Promise<void> {
    this.#closing ??= this.#pool.end();
    return this.#closing;
  }

  async #attempt<Result>(work: (sql: Sql) => Promise<Result>, locks: readonly string[]): Promise<Result> {
    const client = await this.#pool.connect().catch((cause) => Promise.reject(this.#failure(cause)));
    let refusal: (() => unknown) | undefined;
    let broken = false;
    const sql = sqlOver(async (statement, parameters) => {
      if (refusal) throw refusal();
      return this.#query(client, statement, parameters).catch((error: StorageError) => {
        refusal ??= () => error;
        broken ||= error.code === "database-unavailable";
        throw error;
      });
    });
    try {
      // The lock names are sorted, so that two transactions cannot deadlock over them. They are sent as an escaped
      // literal, which lets them share the round trip of BEGIN.
      const names = client.escapeLiteral(JSON.stringify(locks.map(storable).sort()));
      await sql.run(locks.length === 0 ? this.#begin : `${this.#begin}; ${LOCK}(${names})`);
      const result = await work(sql);
      await sql.run("COMMIT");
      return result;
    } catch (error) {
      broken ||= await client.query("ROLLBACK").then(
        () => false,
        () => true,
      );
      throw error;
    } finally {
      refusal = transactionEnded;
      client.release(broken);
    }
  }

  async #query(on: Pool | PoolClient, statement: string, parameters: readonly Parameter[] = []): Promise<QueryResult> {
    try {
      return await on.query(statement, [...parameters]);
    } catch (cause) {
      throw this.#failure(cause);
    }
  }

  #failure(cause: unknown): StorageError {
    if (this.#closing) return new StorageError("database-closed", `${this.name} has been closed.`, { cause });
    return new StorageError(codeOf(cause), `${this.name}: ${reasonOf(cause)}.`, { cause });
  }
}

async function createPool({ connection }: PostgresLocation, size: number, timeoutMs: number): Promise<Pool> {
  const pg = await importPg();
  const types = new pg.TypeOverrides();
  types.setTypeParser(pg.types.builtins.INT8, Number);
  const pool = new pg.Pool({ ...connection, types, max: size, query_timeout: timeoutMs });
  // A lost connection is also an event, which would end the process if nobody listened. Its queries report it.
  return pool.on("error", () => {}).on("connect", (client) => client.on("error", () => {}));
}

async function ensureSchema(driver: Driver, schema: string): Promise<void> {
  if ((await driver.all("SELECT 1 FROM pg_namespace WHERE nspname = $1", [schema])).length > 0) return;
  await driver.transaction(async (sql) => {
    await sql.run("SELECT pg_advisory_xact_lock(hashtextextended($1, 0))", [`fedloom:schema ${schema}`]);
    await sql.run(`CREATE SCHEMA IF NOT EXISTS "${schema}"`);
  });
}

export async function openPostgresDriver(url: string, options: PostgresOptions): Promise<Driver> {
  const location = postgresLocation(url);
  // A migration may index every row, so it gets a connection of its own, on which no statement is timed out.
  const migrator = new PostgresDriver(await createPool(location, 1, NO_TIMEOUT), location);
  try {
    if (location.schema !== undefined && options.create !== false) await ensureSchema(migrator, location.schema);
    await migrate(migrator, options);
  } finally {
    await migrator.close();
  }
  return new PostgresDriver(await createPool(location, options.poolSize ?? 10, QUERY_TIMEOUT_MS), location);
}
