import type { Task, Transaction } from "../database.js";
import type { Outgoing } from "../delivery/store.js";
import type { Server } from "../server.js";
import type { Job } from "../tasks/runner.js";

/** One transaction, with the work that is to follow its commit. */
export interface Unit {
  readonly tx: Transaction;
  enqueue(outgoing: Outgoing): Promise<void>;
  schedule(job: Job): Promise<void>;
}

/** Runs `work` in a transaction, and then the jobs that it scheduled. Those are stored, so their failure is not its. */
export async function commit<Result>(
  server: Server,
  locks: readonly string[],
  work: (unit: Unit) => Promise<Result>,
): Promise<Result> {
  let tasks: Task[] = [];
  let hasEnqueued = false;
  const result = await server.database.transaction((tx) => {
    // The store may run this again after a conflict.
    tasks = [];
    return work({
      tx,
      async enqueue(outgoing) {
        hasEnqueued = true;
        if (server.options.federating !== false) await tx.enqueue(outgoing);
      },
      async schedule(job) {
        const task = server.tasks.create(job, server.chain);
        await tx.putTask(task);
        tasks.push(task);
      },
    });
  }, locks);
  if (hasEnqueued) server.worker.wake();
  for (const task of tasks) await server.tasks.follow(server, task);
  return result;
}
