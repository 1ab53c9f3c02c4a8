import type { DeliveryFilter } from "../../pub/delivery/store.js";
import type { Sql } from "../sql.js";
import { HOST_IS_LISTED, requeueHosts } from "./hosts.js";
import { NO_HOST } from "./insert.js";
import { filterParameters, MATCHES_FILTER } from "./inspect.js";
import { isOvertakenBy, ROW_IS_BEHIND } from "./order.js";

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
