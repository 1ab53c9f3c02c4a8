import { rowsOf, type Sql } from "../sql.js";

// A delivery is `waiting` behind an earlier one, `pending` until it is due, `active` while leased, and at last
// `delivered` or `failed`. Its `due` is when it may next be claimed, or when it ended. Messages with the same ordering
// key share a `lane`. A state's test is spelt as in the index that serves it, or SQLite would not use that index.

function unfinished(alias: string): string {
  return `${alias}.state <> 'delivered' AND ${alias}.state <> 'failed'`;
}

/** A condition: an earlier message of the lane has yet to reach the target, or may turn out to be for it. */
export function isBehind(lane: string, message: string, host: string, target: string): string {
  const earlier = `SELECT 1 FROM fedloom_deliveries earlier
    WHERE earlier.lane = ${lane} AND earlier.message < ${message} AND ${unfinished("earlier")}`;
  return `(EXISTS (${earlier} AND earlier.target = ${target})
    OR EXISTS (${earlier} AND earlier.host = ${host} AND earlier.kind <> 'inbox'))`;
}

/** {@link isBehind}, of the row that a statement on `fedloom_deliveries AS d` is at. */
export const ROW_IS_BEHIND: string = isBehind("d.lane", "d.message", "d.host", "d.target");

/** Where a delivery stood in line. */
export interface Place {
  readonly lane: number;
  readonly kind: string;
  readonly host: string;
  readonly target: string;
}

const RELEASE: string = `UPDATE fedloom_deliveries AS d SET state = 'pending'
  WHERE state = 'waiting' AND NOT ${ROW_IS_BEHIND} AND id IN`;

const RELEASE_AT_TARGETS: string = `${RELEASE} (
  SELECT (
    SELECT id FROM fedloom_deliveries next WHERE next.lane = ended.lane AND next.target = ended.target
      AND ${unfinished("next")} AND next.state = 'waiting' ORDER BY message LIMIT 1
  ) FROM ${rowsOf("$1", "lane BIGINT", "target TEXT")} ended)`;

const RELEASE_AT_HOSTS: string = `${RELEASE} (
  SELECT next.id FROM ${rowsOf("$1", "lane BIGINT", "host TEXT")} ended CROSS JOIN fedloom_deliveries next
  WHERE next.host = ended.host AND next.lane = ended.lane AND next.state = 'waiting')`;

/** Lets the deliveries go that waited only for these, which have ended. */
export async function releaseNext(sql: Sql, ended: readonly Place[]): Promise<void> {
  const targets = ended.filter(({ kind }) => kind === "inbox").map(({ lane, target }) => [lane, target]);
  const hosts = ended.filter(({ kind }) => kind !== "inbox").map(({ lane, host }) => JSON.stringify([lane, host]));
  if (targets.length > 0) await sql.run(RELEASE_AT_TARGETS, [JSON.stringify(targets)]);
  if (hosts.length > 0) await sql.run(RELEASE_AT_HOSTS, [`[${[...new Set(hosts)].join()}]`]);
}
