import type { ActorRecord, NewEntry, StoredDocument, Task, Transaction } from "../pub/database.js";
import type { Address, Outgoing } from "../pub/delivery/store.js";
import { StorageError } from "./errors.js";
import { enqueue } from "./queue/fan-out.js";
import { SqlReader } from "./reader.js";
import { bounded, type Parameter, storable } from "./sql.js";

const INSERT_DOCUMENT: string = `INSERT INTO fedloom_documents (id, owner, local, public, deleted, audience, body)
  VALUES ($1, $2, $3, $4, $5, $6, $7) ON CONFLICT (id)`;

function columnsOf(document: StoredDocument): Parameter[] {
  const { id, owner, local, deleted, audience, body } = document;
  return [id, owner, Number(local), Number(document.public), Number(deleted), JSON.stringify(audience), body];
}

export class SqlTransaction extends SqlReader implements Transaction {
  async insertDocument(document: StoredDocument): Promise<boolean> {
    return (await this.sql.run(`${INSERT_DOCUMENT} DO NOTHING`, columnsOf(document))) > 0;
  }

  async putDocument(document: StoredDocument): Promise<void> {
    await this.sql.run(
      `${INSERT_DOCUMENT} DO UPDATE SET owner = $2, local = $3, public = $4, deleted = $5, audience = $6, body = $7`,
      columnsOf(document),
    );
  }

  /** Counting comes first, because it locks the collection's row: positions then grow in the order of the commits. */
  async addEntry(collection: string, entry: NewEntry): Promise<boolean> {
    const isPublic = Number(entry.public);
    if (!(await this.#count(collection, 1, isPublic))) {
      await this.sql.run(
        `INSERT INTO fedloom_collections (name, size, public_size, last_position) VALUES ($1, 0, 0, 0)
         ON CONFLICT (name) DO NOTHING`,
        [collection],
      );
      await this.#count(collection, 1, isPublic);
    }
    const added = await this.sql.run(
      `INSERT INTO fedloom_entries (collection, position, item, public, activity)
       SELECT id, last_position, $2, $3, $4 FROM fedloom_collections WHERE name = $1
       ON CONFLICT (collection, item) DO NOTHING`,
      [collection, entry.item, isPublic, entry.activity ?? null],
    );
    if (added === 0) await this.#count(collection, -1, -isPublic);
    return added > 0;
  }

  async removeEntry(collection: string, item: string): Promise<boolean> {
    // The collection is locked before its entry, as in `addEntry`, or the two could deadlock.
    if (!(await this.#count(storable(collection), 0, 0))) return false;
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

  async putTask({ id, payload, failures, dueAt }: Task): Promise<void> {
    await this.sql.run(
      `INSERT INTO fedloom_tasks (id, payload, failures, due_at) VALUES ($1, $2, $3, $4)
       ON CONFLICT (id) DO UPDATE SET payload = $2, failures = $3, due_at = $4`,
      [id, payload, failures, Math.floor(dueAt)],
    );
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
    const statement = `UPDATE fedloom_collections
      SET size = size + $2, public_size = public_size + $3, last_position = last_position + $4 WHERE name = $1`;
    return (await this.sql.run(statement, [collection, all, visible, Math.max(all, 0)])) > 0;
  }
}
