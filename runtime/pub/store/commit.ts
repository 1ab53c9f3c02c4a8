import type { Resource } from "../../model/value.js";
import type { Database, Transaction } from "../database.js";
import type { Outgoing } from "../delivery/store.js";
import type { Server } from "../server.js";
import type { Job, ScheduledJob } from "../tasks/runner.js";
import { type Expected, withExpected } from "./expected.js";
import { LockQueue } from "./lock-queue.js";

/** One open transaction, with the work that is to follow its commit. */
export interface Change {
  readonly tx: Transaction;
  /** Queues a delivery. */
  enqueue(outgoing: Outgoing): Promise<void>;
  /** Stores a job, to be run after the commit. If `parsed` is its activity, the first run need not parse that again. */
  schedule(job: Job, parsed?: Resource): Promise<void>;
  /** Says that the work needs a lock. If the transaction does not hold it, it is rolled back and run again with it. */
  requireLock(lock: string): void;
}

/** What one run of a transaction's work has asked for. */
class OpenChange implements Change {
  readonly tx: Transaction;
  readonly scheduled: ScheduledJob[] = [];
  readonly missingLocks = new Set<string>();
  hasEnqueued = false;
  readonly #server: Server;
  readonly #locks: ReadonlySet<string>;

  constructor(server: Server, tx: Transaction, locks: ReadonlySet<string>) {
    this.#server = server;
    this.tx = tx;
    this.#locks = locks;
  }

  async enqueue(outgoing: Outgoing): Promise<void> {
    this.hasEnqueued = true;
    if (this.#server.options.federating !== false) await this.tx.enqueue(outgoing);
  }

  async schedule(job: Job, parsed?: Resource): Promise<void> {
    const task = this.#server.tasks.create(job, this.#server.chain);
    await this.tx.putTask(task);
    this.scheduled.push({ task, job, parsed });
  }

  requireLock(lock: string): void {
    if (!this.#locks.has(lock)) this.missingLocks.add(lock);
  }
}

const queues: WeakMap<Database, LockQueue> = new WeakMap();

/**
 * Waits in this process for the locks after the first, which are those of accounts that many actors may act on at once.
 * Waiting for them in the store would hold a connection each, until other work found none.
 */
function inTurn<Result>(
  { database }: Server,
  locks: ReadonlySet<string>,
  work: () => Promise<Result>,
): Promise<Result> {
  if (locks.size <= 1) return work();
  const queue = queues.get(database) ?? new LockQueue();
  queues.set(database, queue);
  return queue.run([...locks].slice(1), work);
}

/** Runs `work` until it commits with all the locks that it needs. A store takes locks only when a transaction begins. */
async function transact<Result>(
  server: Server,
  locks: ReadonlySet<string>,
  work: (change: Change) => Promise<Result>,
  expected: Expected | undefined,
): Promise<readonly [Result, OpenChange]> {
  let change: OpenChange | undefined;
  async function attempt(tx: Transaction): Promise<readonly [Result, OpenChange]> {
    change = new OpenChange(server, tx, locks);
    const result = await work(change);
    if (change.missingLocks.size > 0) throw new Error("The transaction is run again, with more locks.");
    return [result, change];
  }
  try {
    return await inTurn(server, locks, () => server.database.transaction(attempt, withExpected(locks, expected)));
  } catch (error) {
    if (!change?.missingLocks.size) throw error;
    return transact(server, new Set([...locks, ...change.missingLocks]), work, expected);
  }
}

/**
 * Runs `work` in a transaction, and then the jobs that it scheduled. Jobs are stored and retried, so a failed job does
 * not fail the commit. `work` may be run more than once.
 */
export async function commit<Result>(
  server: Server,
  locks: readonly string[],
  work: (change: Change) => Promise<Result>,
  expected?: Expected,
): Promise<Result> {
  const [result, { hasEnqueued, scheduled }] = await transact(server, new Set(locks), work, expected);
  if (hasEnqueued) server.worker.wake();
  for (const each of scheduled) await server.tasks.runNow(server, each);
  return result;
}
