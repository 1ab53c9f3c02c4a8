import type { Sql } from "../sql.js";

// A host's `due` is when it is next worth looking at, and NULL if it has nothing to send. A claim reads the hosts in
// that order, so it never steps over the backlog of one that is paused or fully occupied.

const NEXT_DUE: string = `(
  SELECT greatest(d.due, h.paused_until, $2) FROM fedloom_deliveries d
  WHERE d.host = h.host AND d.state IN ('pending', 'active') ORDER BY d.due LIMIT 1)`;

export const HOST_IS_LISTED: string = "host IN (SELECT value FROM json_array_elements_text($1))";

async function update(sql: Sql, statement: string, hosts: Iterable<string>, now: number): Promise<void> {
  const distinct = [...new Set(hosts)];
  if (distinct.length > 0) await sql.run(statement, [JSON.stringify(distinct), now]);
}

/** Puts hosts in line after their deliveries have changed. One that is already due keeps its place. */
export function wakeHosts(sql: Sql, hosts: Iterable<string>, now: number): Promise<void> {
  const statement = `UPDATE fedloom_hosts AS h SET due = ${NEXT_DUE}
    WHERE ${HOST_IS_LISTED} AND (due IS NULL OR due > $2 OR paused_until > $2)`;
  return update(sql, statement, hosts, now);
}

/** Sends hosts that have had their turn to the back of the line. */
export function requeueHosts(sql: Sql, hosts: Iterable<string>, now: number): Promise<void> {
  return update(sql, `UPDATE fedloom_hosts AS h SET due = ${NEXT_DUE} WHERE ${HOST_IS_LISTED}`, hosts, now);
}

/** Takes fully occupied hosts out of the line, until a lease is settled or runs out. */
export function parkHosts(sql: Sql, hosts: Iterable<string>, now: number): Promise<void> {
  const statement = `UPDATE fedloom_hosts AS h SET due = (
    SELECT min(d.due) FROM fedloom_deliveries d WHERE d.host = h.host AND d.state = 'active' AND d.due > $2
  ) WHERE ${HOST_IS_LISTED}`;
  return update(sql, statement, hosts, now);
}

export async function addHosts(sql: Sql, hosts: Iterable<string>, now: number): Promise<void> {
  const distinct = new Set(hosts);
  await sql.run(
    "INSERT INTO fedloom_hosts (host) SELECT value FROM json_array_elements_text($1) WHERE true ON CONFLICT DO NOTHING",
    [JSON.stringify([...distinct])],
  );
  await wakeHosts(sql, distinct, now);
}
