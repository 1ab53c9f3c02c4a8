import type { QueueProgress } from "../../pub/delivery/store.js";
import type { Sql } from "../sql.js";

/** A mark that expires an hour after a worker last moved the queue, and so tells when that was. */
const MOVED_MARK: string = "fedloom:queue-moved";
const MARK_LIFE_MS: number = 3_600_000;

/** Notes that a worker is attempting deliveries, for every process to see. */
export async function recordMovement(sql: Sql, now: number): Promise<void> {
  await sql.run(
    "INSERT INTO fedloom_marks (key, expires_at) VALUES ($1, $2) ON CONFLICT (key) DO UPDATE SET expires_at = $2",
    [MOVED_MARK, now + MARK_LIFE_MS],
  );
}

export async function progress(sql: Sql, now: number): Promise<QueueProgress> {
  const [row] = await sql.all<{ due: number | null; busy: number | null; mark: number | null }>(
    `SELECT (SELECT min(due) FROM fedloom_hosts WHERE due <= $1) AS due,
       coalesce(
         (SELECT 1 FROM fedloom_messages WHERE remaining IS NOT NULL LIMIT 1),
         (SELECT 1 FROM fedloom_deliveries WHERE state = 'active' LIMIT 1)
       ) AS busy,
       (SELECT expires_at FROM fedloom_marks WHERE key = $2) AS mark`,
    [now, MOVED_MARK],
  );
  return { dueSince: row?.due ?? (row?.busy ? now : undefined), movedAt: row?.mark ? row.mark - MARK_LIFE_MS : 0 };
}
