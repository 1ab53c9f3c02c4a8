import type { DeliveryFilter, DeliveryRecord, QueueSummary } from "../../pub/delivery/store.js";
import { type Parameter, type Sql, storable } from "../sql.js";

interface HostRow {
  readonly host: string;
  readonly delivered: number;
  readonly pending: number;
  readonly ready: number;
  readonly failed: number;
}

interface RecordRow extends Omit<DeliveryRecord, "error"> {
  readonly error: string | null;
}

/** A condition on `fedloom_deliveries AS d`, with {@link filterParameters} as `$1` and `$2`. */
export const MATCHES_FILTER: string = `(CAST($1 AS TEXT) IS NULL OR d.host = $1)
  AND (CAST($2 AS TEXT) IS NULL OR d.message IN (SELECT id FROM fedloom_messages WHERE activity = $2))`;

export function filterParameters({ host, activity }: DeliveryFilter = {}): [Parameter, Parameter] {
  return [host === undefined ? null : storable(host.toLowerCase()), activity === undefined ? null : storable(activity)];
}

export async function summary(sql: Sql, now: number, filter?: DeliveryFilter): Promise<QueueSummary> {
  const [host, activity] = filterParameters(filter);
  // Messages are read first: one that is fanned out between the two reads is counted twice, and never missed.
  const [messages] = await sql.all<{ count: number }>(
    `SELECT count(*) AS count FROM fedloom_messages
     WHERE remaining IS NOT NULL AND (CAST($1 AS TEXT) IS NULL OR activity = $1)`,
    [activity],
  );
  const hosts = await sql.all<HostRow>(
    `SELECT d.host,
       count(*) FILTER (WHERE state = 'delivered' AND kind = 'inbox') AS delivered,
       count(*) FILTER (WHERE state IN ('waiting', 'pending', 'active')) AS pending,
       count(*) FILTER (WHERE state = 'active' OR (state = 'pending' AND d.due <= $3 AND paused_until <= $3)) AS ready,
       count(*) FILTER (WHERE state = 'failed') AS failed
     FROM fedloom_deliveries d LEFT JOIN fedloom_hosts h ON h.host = d.host
     WHERE ${MATCHES_FILTER} GROUP BY d.host ORDER BY d.host`,
    [host, activity, now],
  );
  const total = (column: Exclude<keyof HostRow, "host">): number => hosts.reduce((sum, row) => sum + row[column], 0);
  return {
    fanningOut: messages?.count ?? 0,
    delivered: total("delivered"),
    pending: total("pending"),
    ready: total("ready"),
    failed: total("failed"),
    hosts: hosts
      .filter((row) => row.pending + row.failed > 0)
      .map(({ host, pending, failed }) => ({ host, pending, failed })),
  };
}

export async function list(sql: Sql, limit: number, filter?: DeliveryFilter): Promise<DeliveryRecord[]> {
  const rows = await sql.all<RecordRow>(
    `SELECT activity, target, host, CASE WHEN state = 'failed' THEN 'failed' ELSE 'pending' END AS state,
       attempts, due AS at, error
     FROM fedloom_deliveries d JOIN fedloom_messages m ON m.id = d.message
     WHERE d.state <> 'delivered' AND ${MATCHES_FILTER} ORDER BY d.id LIMIT $3`,
    [...filterParameters(filter), limit],
  );
  return rows.map(({ error, ...record }) => ({ ...record, ...(error !== null && { error }) }));
}
