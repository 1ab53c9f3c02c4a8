// Commits concurrent transactions together. A commit costs much the same for one activity as for twenty, and the
// rows of all are written with a few statements. Each transaction still resolves only after the commit.
import { AsyncResource } from "node:async_hooks";
import { setImmediate, setTimeout } from "node:timers/promises";
import type { Transaction } from "../../pub/database.js";
import { StorageError } from "../errors.js";
import { type Driver, type Sql, storable } from "../sql.js";
import { SqlTransaction } from "../transaction.js";
import { type Group, MemberTransaction } from "./member.js";
import { HeldRows } from "./rows.js";

/** A transaction that waits for its group. */
interface Member {
  readonly work: (transaction: Transaction) => Promise<unknown>;
  readonly locks: readonly string[];
  readonly newIds: readonly string[];
  readonly resolve: (result: never) => void;
  readonly reject: (error: unknown) => void;
}

/** The ids of tasks to finish, and who waits for that. */
interface Finishing {
  readonly ids: string[];
  readonly done: Promise<void>;
  readonly settle: (outcome: Promise<void>) => void;
}

const LARGEST_GROUP = 32;
/** A group takes no further member after this long, so that slow work delays few others and the event loop goes on. */
const LONGEST_GROUP_MS = 25;
/** How long a finished task waits for a group to join, before it gets a commit of its own. */
const FINISH_WAIT_MS = 5;
/** On PostgreSQL a group that takes this long, perhaps waiting for a lock, no longer holds up the next. */
const PATIENCE_MS = 50;

/** Those of the ids `$1` that a document or an entry has. */
const USED_IDS = `SELECT given.value AS id FROM json_array_elements_text($1) given WHERE coalesce(
  (SELECT 1 FROM fedloom_documents d WHERE d.id = given.value),
  (SELECT 1 FROM fedloom_entries e WHERE e.item = given.value LIMIT 1)) = 1`;
const FINISH_TASKS = "DELETE FROM fedloom_tasks WHERE id IN (SELECT value FROM json_array_elements_text($1))";

/** With the database out of reach, each member alone would only wait for the same failure. */
function isOutage(error: unknown): boolean {
  return (
    error instanceof StorageError && ["database-unavailable", "database-closed", "database-busy"].includes(error.code)
  );
}

async function groupOf(sql: Sql, members: readonly Member[]): Promise<Group> {
  const unused = new Set(members.flatMap(({ newIds }) => newIds).filter((id) => storable(id) === id));
  const used = unused.size === 0 ? [] : await sql.all<{ id: string }>(USED_IDS, [JSON.stringify([...unused])]);
  for (const { id } of used) unused.delete(id);
  return { sql, unused, taken: new Set(), rows: new HeldRows() };
}

/** Runs members one after the other, and gives for each that had its turn the function that tells it its outcome. */
async function runMembers(sql: Sql, members: readonly Member[]): Promise<(() => void)[]> {
  const group = await groupOf(sql, members);
  const deadline = performance.now() + LONGEST_GROUP_MS;
  const outcomes: (() => void)[] = [];
  for (const { work, resolve, reject } of members) {
    const transaction = new MemberTransaction(group);
    let isKept = false;
    try {
      const result = await work(transaction);
      isKept = true;
      outcomes.push(() => resolve(result as never));
    } catch (error) {
      outcomes.push(() => reject(error));
    }
    await transaction.end(isKept);
    if (performance.now() > deadline) break;
  }
  await group.rows.write(sql);
  return outcomes;
}

export class GroupCommitter {
  readonly #driver: Driver;
  readonly #waiting: Member[] = [];
  readonly #running = new Set<Promise<void>>();
  #finishing: Finishing | undefined;
  #isLooping = false;

  constructor(driver: Driver) {
    this.#driver = driver;
  }

  /** Like `Database.transaction`, for work that expects `newIds` to be new. */
  transaction<Result>(
    work: (transaction: Transaction) => Promise<Result>,
    locks: readonly string[],
    newIds: readonly string[],
  ): Promise<Result> {
    // The work must see its own caller's AsyncLocalStorage, and not that of whoever started the group.
    const caller = new AsyncResource("fedloom.transaction");
    const inContext: Member["work"] = (transaction) => caller.runInAsyncScope(work, undefined, transaction);
    return new Promise((resolve, reject) => {
      this.#waiting.push({ work: inContext, locks, newIds, resolve, reject });
      this.#wake();
    });
  }

  /** Removes a task with the next group, and resolves once that is committed. */
  finishTask(id: string): Promise<void> {
    if (this.#finishing === undefined) {
      let settle: Finishing["settle"] = () => {};
      const done = new Promise<void>((resolve) => {
        settle = resolve;
      });
      const finishing = { ids: [], done, settle };
      this.#finishing = finishing;
      this.#track(setTimeout(FINISH_WAIT_MS).then(() => void (this.#finishing === finishing && this.#wake())));
    }
    this.#finishing.ids.push(id);
    return this.#finishing.done;
  }

  /** Resolves when all that has been handed over is settled. */
  async settled(): Promise<void> {
    while (this.#running.size > 0) await Promise.all(this.#running);
  }

  #track(work: Promise<void>): Promise<void> {
    const tracked = work.finally(() => this.#running.delete(tracked));
    this.#running.add(tracked);
    return tracked;
  }

  #wake(): void {
    if (this.#isLooping) return;
    this.#isLooping = true;
    this.#track(this.#loop());
  }

  async #loop(): Promise<void> {
    do {
      await this.#gather();
      const committing = this.#track(this.#commit(this.#waiting.splice(0, LARGEST_GROUP)));
      const isAlone = this.#driver.dialect === "sqlite";
      await (isAlone ? committing : Promise.race([committing, setTimeout(PATIENCE_MS, undefined, { ref: false })]));
    } while (this.#waiting.length > 0 || this.#finishing !== undefined);
    this.#isLooping = false;
  }

  /** Lets the event loop turn for as long as each turn brings more members. It never waits for one that may not come. */
  async #gather(): Promise<void> {
    let before: number;
    do {
      before = this.#waiting.length;
      // One turn reads the requests that have come, and the next answers their reads of the store.
      await setImmediate();
      await setImmediate();
    } while (this.#waiting.length > before && this.#waiting.length < LARGEST_GROUP);
  }

  /** Commits one group. It never rejects: each member hears its own outcome. */
  async #commit(members: readonly Member[]): Promise<void> {
    const finishing = this.#finishing;
    this.#finishing = undefined;
    const finish = async (sql: Sql): Promise<void> => {
      if (finishing !== undefined) await sql.run(FINISH_TASKS, [JSON.stringify(finishing.ids)]);
    };
    const locks = [...new Set(members.flatMap((member) => member.locks))];
    try {
      const outcomes = await this.#driver.transaction((sql) => finish(sql).then(() => runMembers(sql, members)), locks);
      finishing?.settle(Promise.resolve());
      for (const tell of outcomes) tell();
      this.#waiting.unshift(...members.slice(outcomes.length));
      if (this.#waiting.length > 0) this.#wake();
    } catch (error) {
      finishing?.settle(isOutage(error) ? Promise.reject(error) : this.#driver.transaction(finish));
      await Promise.all(members.map((member) => (isOutage(error) ? member.reject(error) : this.#commitAlone(member))));
    }
  }

  /** A statement of one member has failed its group, or met another process's row. Alone, only that member fails. */
  #commitAlone({ work, locks, resolve, reject }: Member): Promise<void> {
    const committing = this.#driver.transaction((sql) => work(new SqlTransaction(sql)), locks);
    return committing.then((result) => resolve(result as never), reject);
  }
}
