import type { ActorRecord, NewEntry, StoredDocument, Task, Transaction } from "../pub/database.js";
import type { Address, Outgoing } from "../pub/delivery/store.js";
import { isActivityIndex } from "../pub/store/collections.js";
import { addReaders, removeReaders } from "./entry-readers.js";
import { StorageError } from "./errors.js";
import { enqueue } from "./queue/fan-out.js";
import { SqlReader } from "./reader.js";
import { bounded, type Parameter, storable } from "./sql.js";

export const DOCUMENT_TABLE = "fedloom_documents (id, owner, local, public, deleted, audience, body, stored_at)";
export const TASK_TABLE = "fedloom_tasks (id, payload, failures, due_at)";
export const REPLACE_TASK =
  "ON CONFLICT (id) DO UPDATE SET payload = excluded.payload, failures = excluded.failures, due_at = excluded.due_at";

export const COLLECTION_TABLE = "fedloom_collections (name, size, public_size, last_position)";
/** With it, one statement makes a collection or counts new entries into it. */
export const ADD_TO_COUNTS = `ON CONFLICT (name) DO UPDATE SET size = fedloom_collections.size + excluded.size,
  public_size = fedloom_collections.public_size + excluded.public_size,
  last_position = fedloom_collections.last_position + excluded.size`;

const INSERT_DOCUMENT: string = `INSERT INTO ${DOCUMENT_TABLE} VALUES ($1, $2, $3, $4, $5, $6, $7, $8) ON CONFLICT (id)`;

export function taskColumnsOf({ id, payload, failures, dueAt }: Task): Parameter[] {
  return [id, payload, failures, Math.floor(dueAt)];
}

export function columnsOf(document: StoredDocument): Parameter[] {
  const { id, owner, local, deleted, audience, body, storedAt = Date.now() } = document;
  const flags = [local, document.public, deleted].map(Number);
  return [id, owner, ...flags, JSON.stringify(audience), body, Math.floor(storedAt)];
}

export class SqlTransaction extends SqlReader implements Transaction {
  async insertDocument(document: StoredDocument): Promise<boolean> {
    const [inserted] = await this.sql.all<{ is_listed: number | null }>(
      `${INSERT_DOCUMENT} DO NOTHING RETURNING (SELECT 1 FROM fedloom_entries WHERE item = $1 LIMIT 1) AS is_listed`,
      columnsOf(document),
    );
    if (inserted?.is_listed && !document.public) await addReaders(this.sql, document.id);
    return inserted !== undefined;
  }

  async putDocument(document: StoredDocument): Promise<void> {
    await removeReaders(this.sql, document.id);
    await this.sql.run(
      `${INSERT_DOCUMENT} DO UPDATE
       SET owner = $2, local = $3, public = $4, deleted = $5, audience = $6, body = $7, stored_at = $8`,
      columnsOf(document),
    );
    if (!document.public) await addReaders(this.sql, document.id);
  }

  async removeDocument(id: string): Promise<void> {
    await removeReaders(this.sql, id);
    await this.sql.run("DELETE FROM fedloom_documents WHERE id = $1", [id]);
  }

  /** Adds an entry. Counting comes first and locks the collection's row, so positions grow in the order of commits. */
  async addEntry(collection: string, entry: NewEntry): Promise<boolean> {
    const isPublic = Number(entry.public);
    await this.sql.run(`INSERT INTO ${COLLECTION_TABLE} VALUES ($1, 1, $2, 1) ${ADD_TO_COUNTS}`, [
      collection,
      isPublic,
    ]);
    const [added] = await this.sql.all<{ is_public: number | null }>(
      `INSERT INTO fedloom_entries (collection, position, item, public, activity)
       SELECT id, last_position, $2, $3, $4 FROM fedloom_collections WHERE name = $1
       ON CONFLICT (item, collection) DO NOTHING
       RETURNING (SELECT min(d.public) FROM fedloom_documents d WHERE d.id IN ($2, $4)) AS is_public`,
      [collection, entry.item, isPublic, entry.activity ?? null],
    );
    if (added === undefined) await this.#count(collection, -1, -isPublic);
    const hasReaders = !entry.public && added?.is_public === 0 && !isActivityIndex(collection);
    if (hasReaders) await addReaders(this.sql, entry.item, collection);
    return added !== undefined;
  }

  async removeEntry(collection: string, item: string): Promise<boolean> {
    // The collection is locked before its entry, as in `addEntry`, or the two could deadlock.
    if (!(await this.#count(storable(collection), 0, 0))) return false;
    await removeReaders(this.sql, storable(item), collection);
    const [removed] = await this.sql.all<{ public: number }>(
      `DELETE FROM fedloom_entries WHERE collection = (SELECT id FROM fedloom_collections WHERE name = $1) AND item = $2
       RETURNING public`,
      [collection, storable(item)],
    );
    return removed !== undefined && this.#count(collection, -1, -removed.public);
  }

  async putActor({ id, addresses, keys, tokenHash }: ActorRecord): Promise<void> {
    await this.sql.run(
      `INSERT INTO fedloom_actors (id, addresses, keys, token_hash) VALUES ($1, $2, $3, $4)
       ON CONFLICT (id) DO UPDATE SET addresses = $2, keys = $3, token_hash = $4`,
      [id, JSON.stringify(addresses), JSON.stringify(keys), tokenHash ?? null],
    );
    await this.sql.run("DELETE FROM fedloom_actor_addresses WHERE actor = $1", [id]);
    for (const address of new Set([id, ...Object.values(addresses)])) {
      const statement = "INSERT INTO fedloom_actor_addresses (address, actor) VALUES ($1, $2) ON CONFLICT DO NOTHING";
      if ((await this.sql.run(statement, [address, id])) === 0) {
        throw new StorageError("address-taken", `${address} belongs to another actor.`);
      }
    }
  }

  async mark(key: string, expiresAt: number): Promise<boolean> {
    const statement = "INSERT INTO fedloom_marks (key, expires_at) VALUES ($1, $2) ON CONFLICT DO NOTHING";
    return (await this.sql.run(statement, [key, Math.ceil(expiresAt)])) > 0;
  }

  async putTask(task: Task): Promise<void> {
    await this.sql.run(`INSERT INTO ${TASK_TABLE} VALUES ($1, $2, $3, $4) ${REPLACE_TASK}`, taskColumnsOf(task));
  }

  async finishTask(id: string): Promise<boolean> {
    return (await this.sql.run("DELETE FROM fedloom_tasks WHERE id = $1", [id])) > 0;
  }

  enqueue(outgoing: Outgoing): Promise<void> {
    return enqueue(this.sql, outgoing);
  }

  async saveAddress({ actor, inbox, sharedInbox, checkedAt }: Address): Promise<void> {
    await this.sql.run(
      `INSERT INTO fedloom_inboxes (actor, inbox, shared_inbox, checked_at) VALUES ($1, $2, $3, $4)
       ON CONFLICT (actor) DO UPDATE SET inbox = $2, shared_inbox = $3, checked_at = $4`,
      [
        actor,
        bounded(inbox),
        sharedInbox === undefined ? null : bounded(sharedInbox),
        checkedAt === undefined ? null : Math.floor(checkedAt),
      ],
    );
  }

  /** Changes a collection's counts, and says whether it exists. */
  async #count(collection: string, all: number, visible: number): Promise<boolean> {
    const statement = "UPDATE fedloom_collections SET size = size + $2, public_size = public_size + $3 WHERE name = $1";
    return (await this.sql.run(statement, [collection, all, visible])) > 0;
  }
}
