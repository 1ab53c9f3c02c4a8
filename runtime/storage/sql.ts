export type Parameter = string | number | Uint8Array | null;

const MAX_KEY_BYTES: number = 2300;

/**
 * Runs statements. They are written once, in PostgreSQL's dialect with `$1` placeholders, and keep to what the SQLite
 * driver can respell. Truth is stored as 0 or 1, and a list is passed as one parameter of JSON text.
 */
export interface Sql {
  /** Gives the number of rows changed. */
  run(statement: string, parameters?: readonly Parameter[]): Promise<number>;
  all<Row>(statement: string, parameters?: readonly Parameter[]): Promise<Row[]>;
}

/** All that differs between SQLite and PostgreSQL. Outside a transaction, `all` is for reading alone. */
export interface Driver extends Sql {
  readonly dialect: "sqlite" | "postgres";
  /** The file, or the URL without its secrets. */
  readonly name: string;
  /** See `Database.transaction`. Once a statement has failed, the transaction cannot commit. */
  transaction<Result>(work: (sql: Sql) => Promise<Result>, locks?: readonly string[]): Promise<Result>;
  /** How many migrations have been applied. */
  version(sql: Sql): Promise<number>;
  setVersion(sql: Sql, version: number): Promise<void>;
  close(): Promise<void>;
}

/** What the drivers have in common when they open a database. */
export interface OpenOptions {
  /** Whether to start an empty database where there is none. The default is `true`. */
  readonly create?: boolean | undefined;
}

/**
 * Makes a list of arrays, passed as JSON, a table. Each column is given as `"name TYPE"`.
 * @example `SELECT id FROM ${rowsOf("$1", "id BIGINT", "host TEXT")} given`
 */
export function rowsOf(placeholder: string, ...columns: string[]): string {
  const selected = columns.map((column, index) => {
    const [name, type] = column.split(" ");
    return `CAST(value ->> ${index} AS ${type}) AS ${name}`;
  });
  return `(SELECT ${selected.join(", ")} FROM json_array_elements(${placeholder}))`;
}

/** Replaces what a text column cannot hold: NUL, and half a surrogate pair. */
export function storable(text: string): string {
  return text.replace(/[\0\p{Cs}]/gu, "\uFFFD");
}

/** Makes a remote server's text storable, and cuts it to what an index takes. */
export function bounded(text: string): string {
  if (Buffer.byteLength(text) <= MAX_KEY_BYTES) return storable(text);
  return `${storable(text.slice(0, MAX_KEY_BYTES / 4))}\uFFFD`;
}
