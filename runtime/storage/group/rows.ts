// Rows that are held back, so that those of many activities are written with a few statements.
import type { NewEntry, StoredDocument, Task } from "../../pub/database.js";
import { addReaders } from "../entry-readers.js";
import { StorageError } from "../errors.js";
import type { Parameter, Sql } from "../sql.js";
import {
  ADD_TO_COUNTS,
  COLLECTION_TABLE,
  columnsOf,
  DOCUMENT_TABLE,
  REPLACE_TASK,
  TASK_TABLE,
  taskColumnsOf,
} from "../transaction.js";

type Row = readonly Parameter[];

/** An entry, and the collection that it is for. */
export interface HeldEntry extends NewEntry {
  readonly collection: string;
}

/** SQLite prepares a statement for each number of rows, so there is a greatest one. */
const ROWS_A_STATEMENT = 32;

const placeholderLists: Map<string, string> = new Map();

/** `($1, $2), ($3, $4)` for two rows of two columns. */
function placeholdersFor(rows: number, columns: number): string {
  const key = `${rows} ${columns}`;
  let list = placeholderLists.get(key);
  if (list === undefined) {
    const row = (index: number): string[] => Array.from({ length: columns }, (_, at) => `$${index * columns + at + 1}`);
    list = Array.from({ length: rows }, (_, index) => `(${row(index).join(", ")})`).join(", ");
    placeholderLists.set(key, list);
  }
  return list;
}

/** The statements that insert some rows, each with its parameters. */
function* insertsOf(table: string, rows: readonly Row[], ending: string): Generator<[string, Parameter[]]> {
  for (let start = 0; start < rows.length; start += ROWS_A_STATEMENT) {
    const some = rows.slice(start, start + ROWS_A_STATEMENT);
    const values = placeholdersFor(some.length, some[0]?.length ?? 0);
    yield [`INSERT INTO ${table} VALUES ${values} ${ending}`, ([] as Parameter[]).concat(...some)];
  }
}

/** Inserts rows that were known to be new. One that another process has written since fails the transaction. */
async function insertNew(sql: Sql, table: string, rows: readonly Row[]): Promise<void> {
  let inserted = 0;
  for (const insert of insertsOf(table, rows, "ON CONFLICT DO NOTHING")) inserted += await sql.run(...insert);
  if (inserted < rows.length)
    throw new StorageError("database-failed", "Another transaction wrote the same row first.");
}

/**
 * Counts the entries into their collections, and gives each its position. The count locks a collection's row until the
 * commit, so positions grow in the order of the commits. All groups lock in one order, which spares them deadlocks.
 */
async function entryRowsOf(sql: Sql, entries: readonly HeldEntry[]): Promise<Row[]> {
  const byCollection = new Map<string, HeldEntry[]>();
  for (const entry of entries) {
    if (!byCollection.get(entry.collection)?.push(entry)) byCollection.set(entry.collection, [entry]);
  }
  const counts = [...byCollection]
    .sort(([a], [b]) => (a < b ? 1 : -1))
    .map(([name, added]) => [name, added.length, added.filter((entry) => entry.public).length, added.length]);
  const rows: Row[] = [];
  for (const insert of insertsOf(COLLECTION_TABLE, counts, `${ADD_TO_COUNTS} RETURNING id, name, last_position`)) {
    for (const { id, name, last_position: last } of await sql.all<CountedCollection>(...insert)) {
      const added = byCollection.get(name) ?? [];
      for (const [index, { item, activity = null, public: isPublic }] of added.entries()) {
        rows.push([id, last - added.length + index + 1, item, Number(isPublic), activity]);
      }
    }
  }
  return rows;
}

interface CountedCollection {
  readonly id: number;
  readonly name: string;
  readonly last_position: number;
}

/** New documents, entries for them, and tasks, in the order in which they were added. */
export class HeldRows {
  readonly documents: Map<string, StoredDocument> = new Map();
  readonly entries: HeldEntry[] = [];
  readonly tasks: Map<string, Task> = new Map();

  /** Takes over the rows of another, which is left empty. */
  absorb(other: HeldRows): void {
    for (const [id, document] of other.documents) this.documents.set(id, document);
    for (const entry of other.entries) this.entries.push(entry);
    for (const [id, task] of other.tasks) this.tasks.set(id, task);
    other.#clear();
  }

  /** Writes the rows, and holds none afterwards. Entries come last, so that a busy collection is locked only briefly. */
  async write(sql: Sql): Promise<void> {
    const { documents, entries, tasks } = this;
    for (const insert of insertsOf(TASK_TABLE, Array.from(tasks.values(), taskColumnsOf), REPLACE_TASK))
      await sql.run(...insert);
    await insertNew(sql, DOCUMENT_TABLE, Array.from(documents.values(), columnsOf));
    const entryRows = await entryRowsOf(sql, entries);
    await insertNew(sql, "fedloom_entries (collection, position, item, public, activity)", entryRows);
    // A hidden entry has readers if its item, or the activity that added it, is a private document.
    const hidden = entries.filter(({ item, activity, public: isPublic }) => {
      return !isPublic && (documents.get(item)?.public === false || activity !== undefined);
    });
    for (const item of new Set(hidden.map((entry) => entry.item))) await addReaders(sql, item);
    this.#clear();
  }

  #clear(): void {
    this.documents.clear();
    this.entries.length = 0;
    this.tasks.clear();
  }
}
