import { setImmediate } from "node:timers/promises";
import type { DeliveryStore } from "../../pub/delivery/store.js";
import type { Sql } from "../sql.js";

type Exclusively = <Result>(work: (sql: Sql) => Promise<Result>) => Promise<Result>;

/**
 * Deletes old finished deliveries, with two exceptions. One is kept while more of its message's recipients may lead to
 * its inbox, so that the inbox gets no second copy. One is kept while an earlier failure might be retried after it.
 */
const DELETE_DELIVERIES: string = `DELETE FROM fedloom_deliveries AS d WHERE id > $1 AND id <= $2
  AND (SELECT remaining FROM fedloom_messages WHERE id = d.message) IS NULL
  AND ((state = 'failed' AND due < $4) OR (state = 'delivered' AND due < $3
    AND NOT EXISTS (SELECT 1 FROM fedloom_deliveries other WHERE other.state <> 'delivered'
      AND other.lane = d.lane AND other.target = d.target AND other.message < d.message)
    AND NOT EXISTS (SELECT 1 FROM fedloom_deliveries other WHERE other.state <> 'delivered' AND other.kind <> 'inbox'
      AND other.lane = d.lane AND other.message <= d.message AND (other.state <> 'failed' OR other.host = d.host))))`;

const DELETE_MESSAGES: string = `DELETE FROM fedloom_messages AS m WHERE id > $1 AND id <= $2 AND remaining IS NULL
  AND NOT EXISTS (SELECT 1 FROM fedloom_deliveries WHERE message = m.id)`;

const DELETE_HOSTS: string = `DELETE FROM fedloom_hosts WHERE due IS NULL AND paused_until < $1
  AND host NOT IN (SELECT host FROM fedloom_deliveries WHERE state <> 'delivered')`;

/** The ranges of a table's ids, a few rows to each, with a pause after each for other work. */
async function* pieces(sql: Sql, table: string): AsyncGenerator<[after: number, last: number]> {
  const statement = `SELECT max(id) AS last FROM (SELECT id FROM ${table} WHERE id > $1 ORDER BY id LIMIT 1000) piece`;
  for (let after = 0; ; await setImmediate()) {
    const [piece] = await sql.all<{ last: number | null }>(statement, [after]);
    if (!piece?.last) return;
    yield [after, piece.last];
    after = piece.last;
  }
}

export async function prune(
  reader: Sql,
  exclusively: Exclusively,
  before: Parameters<DeliveryStore["prune"]>[0],
): Promise<void> {
  const [delivered, failed] = [Math.floor(before.delivered), Math.floor(before.failed)];
  for await (const range of pieces(reader, "fedloom_deliveries")) {
    await exclusively((sql) => sql.run(DELETE_DELIVERIES, [...range, delivered, failed]));
  }
  for await (const range of pieces(reader, "fedloom_messages")) {
    await exclusively((sql) => sql.run(DELETE_MESSAGES, range));
  }
  await exclusively((sql) => sql.run(DELETE_HOSTS, [delivered]));
}
