import { StorageError } from "./errors.js";
import { identityOf } from "./migrations.js";
import { openDriver } from "./open.js";
import type { Driver, Parameter, Sql } from "./sql.js";

type Row = Readonly<Record<string, Parameter>>;

/** Every table that holds a server's data, with its primary key. The identity stays each database's own. */
export const TABLES: Readonly<Record<string, readonly string[]>> = {
  actors: ["id"],
  actor_addresses: ["address"],
  documents: ["id"],
  collections: ["id"],
  entries: ["collection", "position"],
  entry_readers: ["collection", "reader", "position"],
  marks: ["key"],
  tasks: ["id"],
  inboxes: ["actor"],
  messages: ["id"],
  deliveries: ["id"],
  hosts: ["host"],
};

const NUMBERED: readonly string[] = ["collections", "messages", "deliveries"];
/** A row of these may hold a megabyte. */
const WIDE: readonly string[] = ["documents", "messages", "tasks"];

function placeholders(count: number, after = 0): string {
  return `(${Array.from({ length: count }, (_, index) => `$${after + index + 1}`).join()})`;
}

async function insertRows(to: Sql, table: string, rows: readonly Row[]): Promise<void> {
  const columns = Object.keys(rows[0] ?? {});
  const tuples = rows.map((_, index) => placeholders(columns.length, index * columns.length));
  const values = rows.flatMap((row) => Object.values(row));
  await to.run(`INSERT INTO fedloom_${table} (${columns.join()}) VALUES ${tuples.join()}`, values);
}

async function copyTable(from: Sql, to: Sql, table: string, key: readonly string[]): Promise<number> {
  const order = `ORDER BY ${key.join()} LIMIT ${WIDE.includes(table) ? 100 : 1000}`;
  let copied = 0;
  let rows = await from.all<Row>(`SELECT * FROM fedloom_${table} ${order}`);
  while (rows.length > 0) {
    await insertRows(to, table, rows);
    copied += rows.length;
    const last = key.map((column) => rows.at(-1)?.[column] as Parameter);
    rows = await from.all(
      `SELECT * FROM fedloom_${table} WHERE (${key.join()}) > ${placeholders(key.length)} ${order}`,
      last,
    );
  }
  return copied;
}

async function copyAll(from: Sql, to: Sql, target: Driver): Promise<Record<string, number>> {
  const copied: Record<string, number> = {};
  for (const [table, key] of Object.entries(TABLES)) {
    if ((await to.all(`SELECT 1 FROM fedloom_${table} LIMIT 1`)).length > 0) {
      throw new StorageError("database-not-empty", `${target.name} already holds a server's data. Nothing was copied.`);
    }
    copied[table] = await copyTable(from, to, table, key);
  }
  for (const table of target.dialect === "postgres" ? NUMBERED : []) {
    await to.all(`SELECT setval(pg_get_serial_sequence($1, 'id'), max(id)) FROM fedloom_${table}`, [
      `fedloom_${table}`,
    ]);
  }
  return copied;
}

/**
 * Copies a whole server into an empty database, in one transaction, and gives the rows of each table. Nobody can
 * write to the source meanwhile, so the copy is of one moment.
 */
export async function copyDatabase(from: string, to: string): Promise<Record<string, number>> {
  const source = await openDriver(from, { create: false });
  let target: Driver | undefined;
  try {
    const opened = await openDriver(to);
    target = opened;
    if ((await identityOf(source)) === (await identityOf(opened))) {
      throw new StorageError(
        "database-not-empty",
        `${opened.name} is the source itself, or already a copy of its file.`,
      );
    }
    return await source.transaction(async (reading) => {
      const tables = Object.keys(TABLES).map((table) => `fedloom_${table}`);
      if (source.dialect === "postgres") await reading.run(`LOCK TABLE ${tables.join()} IN SHARE MODE`);
      return opened.transaction((writing) => copyAll(reading, writing, opened), ["fedloom:copy"]);
    });
  } finally {
    await Promise.all([source.close(), target?.close()]);
  }
}
