import type { DeliveryFilter } from "../../pub/delivery/store.js";
import type { Sql } from "../sql.js";
import { HOST_IS_LISTED, requeueHosts } from "./hosts.js";
import { NO_HOST } from "./insert.js";
import { filterParameters, MATCHES_FILTER } from "./inspect.js";
import { ROW_IS_BEHIND } from "./order.js";

/** A condition: a `later` delivery in the lane of `d`, which matches, has arrived or is just arriving. */
function isOvertakenBy(matches: string): string {
  return `EXISTS (
    SELECT 1 FROM fedloom_messages own CROSS JOIN fedloom_messages m CROSS JOIN fedloom_deliveries later
    WHERE own.id = d.message AND m.ordering_key = own.ordering_key AND m.id > own.id AND later.message = m.id
      AND later.kind = 'inbox' AND later.state IN ('delivered', 'active') AND ${matches})`;
}

const REVIVE: string = `UPDATE fedloom_deliveries AS d SET state = 'pending', due = $3, queued_at = $3, attempts = 0
  WHERE state <> 'delivered' AND host <> '${NO_HOST}' AND ${MATCHES_FILTER} AND (
    (state = 'pending' AND (due > $3 OR host IN (SELECT host FROM fedloom_hosts WHERE paused_until > $3)))
    OR (state = 'failed' AND NOT CASE WHEN kind = 'inbox'
      THEN ${isOvertakenBy("later.target = d.target")}
      ELSE ${isOvertakenBy("later.host = d.host")} END)
  ) RETURNING host`;

export async function retry(sql: Sql, now: number, filter?: DeliveryFilter): Promise<number> {
  const revived = await sql.all<{ host: string }>(REVIVE, [...filterParameters(filter), now]);
  const hosts = [...new Set(revived.map(({ host }) => host))];
  await sql.run(
    `UPDATE fedloom_deliveries AS d SET state = 'waiting'
     WHERE ${HOST_IS_LISTED} AND state IN ('pending', 'active') AND state <> 'active' AND ${ROW_IS_BEHIND}`,
    [JSON.stringify(hosts)],
  );
  await sql.run(`UPDATE fedloom_hosts SET paused_until = 0 WHERE ${HOST_IS_LISTED}`, [JSON.stringify(hosts)]);
  await requeueHosts(sql, hosts, now);
  return revived.length;
}
