import { setImmediate } from "node:timers/promises";
import type { Database, ListedDocument, Task, Transaction } from "../pub/database.js";
import type { DeliveryStore } from "../pub/delivery/store.js";
import { identityOf } from "./migrations.js";
import { SqlDeliveryStore } from "./queue/store.js";
import { SqlReader } from "./reader.js";
import type { Driver } from "./sql.js";
import { SqlTransaction } from "./transaction.js";

/** The store, on either driver. */
export class SqlDatabase extends SqlReader implements Database {
  readonly deliveries: DeliveryStore;
  readonly #driver: Driver;

  constructor(driver: Driver) {
    super(driver);
    this.#driver = driver;
    this.deliveries = new SqlDeliveryStore(driver);
  }

  transaction<Result>(work: (transaction: Transaction) => Promise<Result>, locks?: readonly string[]): Promise<Result> {
    return this.#driver.transaction((sql) => work(new SqlTransaction(sql)), locks);
  }

  async takeTasks(now: number, until: number, limit: number): Promise<Task[]> {
    const due = `SELECT id, payload, failures FROM fedloom_tasks WHERE due_at <= $1 ORDER BY due_at LIMIT $2`;
    const dueAt = Math.ceil(until);
    // Polling mostly finds nothing, and then takes no lock.
    if ((await this.sql.all(due, [Math.floor(now), 1])).length === 0) return [];
    return this.#driver.transaction(async (sql) => {
      const tasks = await sql.all<Omit<Task, "dueAt">>(`${due} FOR UPDATE SKIP LOCKED`, [Math.floor(now), limit]);
      await sql.run(
        "UPDATE fedloom_tasks SET due_at = $1 WHERE id IN (SELECT value FROM json_array_elements_text($2))",
        [dueAt, JSON.stringify(tasks.map(({ id }) => id))],
      );
      return tasks.map((task) => ({ ...task, dueAt }));
    });
  }

  async listDocuments(after: string, limit: number): Promise<ListedDocument[]> {
    const rows = await this.sql.all<{ id: string; local: number; deleted: number; stored_at: number }>(
      `SELECT id, local, deleted, coalesce(stored_at, (SELECT dated_since FROM fedloom_identity)) AS stored_at
       FROM fedloom_documents WHERE id > $1 ORDER BY id LIMIT $2`,
      [after, limit],
    );
    return rows.map(({ id, local, deleted, stored_at: storedAt }) => {
      return { id, local: local === 1, deleted: deleted === 1, storedAt };
    });
  }

  /** Walks the marks a piece at a time. An index by time would spare the walk, but each activity would pay for it. */
  async prune(now: number): Promise<void> {
    for (let after = ""; ; await setImmediate()) {
      const [piece] = await this.sql.all<{ last: string | null; earliest: number }>(
        `SELECT max(key) AS last, min(expires_at) AS earliest
         FROM (SELECT key, expires_at FROM fedloom_marks WHERE key > $1 ORDER BY key LIMIT 2000) piece`,
        [after],
      );
      if (!piece?.last) return;
      if (piece.earliest < now) {
        const statement = "DELETE FROM fedloom_marks WHERE key > $1 AND key <= $2 AND expires_at < $3";
        await this.sql.run(statement, [after, piece.last, Math.ceil(now)]);
      }
      after = piece.last;
    }
  }

  /** Names this database's queue, so that those which share a broker never get each other's deliveries. */
  identity(): Promise<string> {
    return identityOf(this.sql);
  }

  close(): Promise<void> {
    return this.#driver.close();
  }
}
