import type { Transaction } from "../database.js";
import type { Server } from "../server.js";

/** What the health check found. */
export interface Health {
  /** Whether the database takes a write. */
  readonly ok: boolean;
  /** Set if deliveries are due and no worker attempts any. Requests can still be taken, so it does not change `ok`. */
  readonly queue?: "stalled";
}

const PATIENCE_MS: number = 5000;
/** Anybody may ask, so after this many checks within a second the last answer is given again. */
const CHECKS_PER_SECOND: number = 5;
/** As long as a large activity, so that the last free pages of a full disk do not pass for room. */
const PROBE_BYTES: number = 32 * 2 ** 10;

/** Writes a task and removes it again, which leaves nothing behind. */
async function probe(tx: Transaction): Promise<void> {
  const id = crypto.randomUUID();
  await tx.putTask({ id, payload: JSON.stringify("x".repeat(PROBE_BYTES)), failures: 0, dueAt: 0 });
  await tx.finishTask(id);
}

async function examine({ database, worker }: Server): Promise<Health> {
  await database.transaction(probe);
  return (await worker.isStalled()) ? { ok: true, queue: "stalled" } : { ok: true };
}

/** A database that hangs is as unfit as one that refuses. */
function examineInTime(server: Server): Promise<Health> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, PATIENCE_MS, { ok: false });
    examine(server)
      .then(resolve, () => resolve({ ok: false }))
      .finally(() => clearTimeout(timer));
  });
}

/** Makes a server's health check. */
export function healthCheckOf(serverOf: () => Server): () => Promise<Health> {
  let latest: Promise<Health> | undefined;
  let second = { number: 0, checks: 0 };
  return () => {
    const number = Math.floor(performance.now() / 1000);
    if (number !== second.number) second = { number, checks: 0 };
    if (latest === undefined || ++second.checks <= CHECKS_PER_SECOND) latest = examineInTime(serverOf());
    return latest;
  };
}
