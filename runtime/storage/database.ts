import { setImmediate } from "node:timers/promises";
import type { ActorRecord, Database, ListedDocument, StoredDocument, Task, Transaction } from "../pub/database.js";
import type { DeliveryStore } from "../pub/delivery/store.js";
import { expectedIn } from "../pub/store/expected.js";
import { GroupCommitter } from "./group/committer.js";
import { MergedReads } from "./merged-reads.js";
import { identityOf } from "./migrations.js";
import { SqlDeliveryStore } from "./queue/store.js";
import { SqlReader } from "./reader.js";
import { type Driver, type Sql, storable } from "./sql.js";
import { SqlTransaction } from "./transaction.js";

type EntryCount = Awaited<ReturnType<SqlReader["countEntries"]>>;

async function countsOf(sql: Sql, collections: readonly string[]): Promise<Map<string, EntryCount>> {
  const rows = await sql.all<{ name: string; size: number; public_size: number }>(
    "SELECT name, size, public_size FROM fedloom_collections WHERE name IN (SELECT value FROM json_array_elements_text($1))",
    [JSON.stringify(collections)],
  );
  return new Map(rows.map((row) => [row.name, { all: row.size, public: row.public_size }]));
}

/** The store, on either driver. */
export class SqlDatabase extends SqlReader implements Database {
  readonly deliveries: DeliveryStore;
  readonly #driver: Driver;
  readonly #groups: GroupCommitter;
  // These merge concurrent reads into one statement, since every incoming activity makes them. On SQLite only counts
  // are merged: merging reads of documents and actors gains nothing there.
  readonly #counts: MergedReads<EntryCount>;
  readonly #documents: MergedReads<StoredDocument> | undefined;
  readonly #actors: MergedReads<ActorRecord> | undefined;

  constructor(driver: Driver) {
    super(driver);
    this.#driver = driver;
    this.#groups = new GroupCommitter(driver);
    this.deliveries = new SqlDeliveryStore(driver);
    this.#counts = new MergedReads((names) => countsOf(driver, names));
    if (driver.dialect === "sqlite") return;
    this.#actors = new MergedReads((addresses) => this.actorsAt(addresses));
    this.#documents = new MergedReads(async (ids) => {
      return new Map((await super.getDocuments(ids)).map((document) => [document.id, document]));
    });
  }

  transaction<Result>(
    work: (transaction: Transaction) => Promise<Result>,
    locks: readonly string[] = [],
  ): Promise<Result> {
    const expected = expectedIn(locks);
    // Transactions that share a commit run one at a time. That costs nothing on SQLite, which has a single writer. On
    // PostgreSQL only those that just add rows share one, since the others are quicker side by side.
    const isGrouped = expected !== undefined && (expected.onlyAdds || this.#driver.dialect === "sqlite");
    if (isGrouped) return this.#groups.transaction(work, locks, expected.newIds);
    return this.#driver.transaction((sql) => work(new SqlTransaction(sql)), locks);
  }

  override getDocuments(ids: readonly string[]): Promise<StoredDocument[]> {
    return this.#documents?.get(ids.map(storable)) ?? super.getDocuments(ids);
  }

  override async countEntries(collection: string): Promise<EntryCount> {
    return (await this.#counts.get([storable(collection)]))[0] ?? { all: 0, public: 0 };
  }

  override async findActor(address: string): Promise<ActorRecord | undefined> {
    return this.#actors ? (await this.#actors.get([storable(address)]))[0] : super.findActor(address);
  }

  finishTaskSoon(id: string): Promise<void> {
    return this.#groups.finishTask(id);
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

  async close(): Promise<void> {
    await this.#groups.settled();
    await this.#driver.close();
  }
}
