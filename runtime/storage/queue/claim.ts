import type { ClaimOptions, Delivery, Lease } from "../../pub/delivery/store.js";
import { rowsOf, type Sql } from "../sql.js";
import { type AddresseeColumns, claimAddressees } from "./addresses.js";
import { parkHosts, requeueHosts } from "./hosts.js";

interface HostRow {
  readonly host: string;
  /** The host's failures in a row; NULL until the first attempt. */
  readonly failures: number | null;
  readonly leased: number;
  /** The ids of its first due deliveries, with commas between. */
  readonly ready: string | null;
}

interface ClaimedRow extends Omit<Delivery, "queuedAt" | "hostFailures" | "addressee">, AddresseeColumns {
  readonly queued_at: number;
}

export const ANY_HOST_DUE: string = "SELECT 1 FROM fedloom_hosts WHERE due <= $1 LIMIT 1";

const DUE_HOSTS: string = `SELECT host, failures,
    (SELECT count(*) FROM fedloom_deliveries d WHERE d.host = h.host AND d.state = 'active' AND d.due > $1) AS leased,
    (SELECT string_agg(CAST(id AS TEXT), ',') FROM (
      SELECT id FROM fedloom_deliveries d WHERE d.host = h.host AND d.state IN ('pending', 'active') AND d.due <= $1
      ORDER BY d.due, d.id LIMIT $3
    ) first) AS ready
  FROM fedloom_hosts h WHERE due <= $1 ORDER BY due LIMIT $2`;

const LEASE: string = `UPDATE fedloom_deliveries SET state = 'active', due = $2, lease = lease + 1
  WHERE id IN (SELECT CAST(value AS BIGINT) FROM json_array_elements_text($1))
  RETURNING id, lease, message, kind, target, host, attempts, queued_at, addressee, may_share`;

/** Shares the limit among the hosts, those that have waited longest first, and says which are then fully occupied. */
function choose(hosts: readonly HostRow[], { limit, perHost }: ClaimOptions): { ids: string[]; full: Set<string> } {
  const ids: string[] = [];
  const full = new Set<string>();
  hosts.forEach(({ host, failures, leased, ready }, index) => {
    const room = Math.max(0, (failures === 0 ? perHost : 1) - leased);
    const share = Math.ceil((limit - ids.length) / (hosts.length - index));
    const taken = ready?.split(",").slice(0, Math.min(room, share)) ?? [];
    ids.push(...taken);
    if (taken.length === room) full.add(host);
  });
  return { ids, full };
}

export async function claim(sql: Sql, options: ClaimOptions): Promise<Delivery[]> {
  const { now, leaseUntil, limit, perHost } = options;
  const hosts = await sql.all<HostRow>(DUE_HOSTS, [now, limit, perHost]);
  if (hosts.length === 0) return [];
  const { ids, full } = choose(hosts, options);
  const rows = ids.length === 0 ? [] : await sql.all<ClaimedRow>(LEASE, [JSON.stringify(ids), leaseUntil]);
  const failures = new Map(hosts.map(({ host, failures }) => [host, failures ?? 0]));
  const withRoom = [...failures.keys()].filter((host) => !full.has(host));
  await parkHosts(sql, full, now);
  await requeueHosts(sql, withRoom, now);
  // None of those hosts is due any more, but there may be others behind them.
  if (rows.length === 0 && hosts.length === limit) return claim(sql, options);
  const addresseeOf = await claimAddressees(sql, rows, options);
  return rows.map((row) => {
    const { id, lease, message, kind, target, host, attempts, queued_at: queuedAt } = row;
    const addressee = addresseeOf(row);
    const hostFailures = failures.get(host) ?? 0;
    return {
      id,
      lease,
      message,
      kind,
      target,
      host,
      attempts,
      queuedAt,
      hostFailures,
      ...(addressee && { addressee }),
    };
  });
}

export async function renew<Held extends Lease>(sql: Sql, leases: readonly Held[], until: number): Promise<Held[]> {
  const rows = await sql.all<Lease>(
    `UPDATE fedloom_deliveries SET due = $2 FROM ${rowsOf("$1", "held BIGINT", "token BIGINT")} given
     WHERE id = held AND lease = token AND state || '' = 'active' RETURNING id, lease`,
    [JSON.stringify(leases.map(({ id, lease }) => [id, lease])), until],
  );
  const renewed = new Map(rows.map(({ id, lease }) => [id, lease]));
  return leases.filter(({ id, lease }) => renewed.get(id) === lease);
}
