import { callbackify } from "node:util";
import type { ClientConfig, QueryResult } from "pg";
import type { PostgresLocation } from "./drivers/postgres-location.js";

// BullMQ chooses its schema with the `options` start-up parameter. A pooler such as PgBouncer refuses that parameter
// or drops it, and in transaction mode it keeps no setting from one statement to the next either.

type Pg = Pick<typeof import("pg"), "Client">;
type PoolSettings = PostgresLocation["connection"] & { readonly Client: Pg["Client"] };
type QueryCallback = (error: Error | null, result: QueryResult) => void;

/** PgBouncer's answer to a start-up parameter that it does not support. */
const PROTOCOL_VIOLATION: string = "08P01";

/** Finds out whether a pooler keeps start-up parameters from the database, by connecting once with one. */
export async function isBehindPooler(pg: Pg, { connection }: PostgresLocation): Promise<boolean> {
  const client = new pg.Client({ ...connection, options: "-c search_path=fedloom_probe" }).on("error", () => {});
  try {
    await client.connect();
    const { rows } = await client.query<{ search_path: string }>("SHOW search_path");
    return rows[0]?.search_path !== "fedloom_probe";
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === PROTOCOL_VIOLATION) return true;
    throw error;
  } finally {
    await client.end();
  }
}

/** Settings for BullMQ's pool that send no `options`, and choose the schema in a transaction around each statement. */
export function poolerSettings(pg: Pg, { connection }: PostgresLocation, schema: string): PoolSettings {
  class ClientInSchema extends pg.Client {
    constructor(config?: string | ClientConfig) {
      super(config);
      const query: (text: string, values?: unknown[]) => Promise<QueryResult> = this.query.bind(this);
      // After a failure the pool closes the connection, which rolls the transaction back.
      const queryInSchema = callbackify(async (text: string, values: unknown[] | undefined): Promise<QueryResult> => {
        await query(`BEGIN; SET LOCAL search_path = "${schema}"`);
        const result = await query(text, values);
        await query("COMMIT");
        return result;
      });
      // The pool passes a callback. BullMQ's migrations pass none, and have a transaction and a schema of their own.
      this.query = ((text: string, values?: unknown[], callback?: QueryCallback) =>
        callback ? queryInSchema(text, values, callback) : query(text, values)) as typeof this.query;
    }
  }
  // `pg` prefers what the URL says, even if that is empty, to the `options` that BullMQ adds.
  const url = new URL(connection.connectionString);
  url.searchParams.set("options", "");
  return { ...connection, connectionString: url.href, Client: ClientInSchema };
}
