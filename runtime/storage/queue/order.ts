import { rowsOf, type Sql } from "../sql.js";

// A delivery is `waiting` behind an earlier one, `pending` until it is due, `active` while leased, and at last
// `delivered` or `failed`. Its `due` is when it may next be claimed, or when it ended. Messages with the same ordering
// key share a `lane`. A state's test is spelt as in the index that serves it, or SQLite would not use that index.

function unfinished(alias: string): string {
  return `${alias}.state <> 'delivered' AND ${alias}.state <> 'failed'`;
}

/** A condition: the lane has an unfinished `lookup` that meets another condition. */
function isLookingUp(lane: string, condition: string): string {
  return `EXISTS (SELECT 1 FROM fedloom_deliveries lookup
    WHERE lookup.lane = ${lane} AND lookup.kind <> 'inbox' AND ${unfinished("lookup")} AND ${condition})`;
}

/**
 * A condition on the delivery `row`: an earlier message of its lane has yet to reach its target, or may turn out to be
 * for it. A look-up can lead to an inbox on any host, but never adds one that its message has a delivery for already.
 * So a look-up that keeps failing holds back only the inboxes that are new to the lane.
 */
export function isBehind(row: string): string {
  const isOnItsWay = `EXISTS (SELECT 1 FROM fedloom_deliveries earlier WHERE earlier.lane = ${row}.lane
    AND earlier.target = ${row}.target AND earlier.message < ${row}.message AND ${unfinished("earlier")})`;
  const mayBeFound = `EXISTS (SELECT 1 FROM fedloom_messages own CROSS JOIN fedloom_messages m
    WHERE own.id = ${row}.message AND m.ordering_key = own.ordering_key AND m.id < own.id
      AND NOT EXISTS (SELECT 1 FROM fedloom_deliveries known
        WHERE known.message = m.id AND known.target = ${row}.target AND known.kind = 'inbox')
      AND ${isLookingUp(`${row}.lane`, "lookup.message = m.id")})`;
  // Most lanes have no look-up, and the first test spares them a pass over their messages.
  const hasLookUps = isLookingUp(`${row}.lane`, `lookup.message < ${row}.message`);
  return `(${isOnItsWay} OR (${row}.kind = 'inbox' AND ${hasLookUps} AND ${mayBeFound}))`;
}

/** {@link isBehind}, of the row that a statement on `fedloom_deliveries AS d` is at. */
export const ROW_IS_BEHIND: string = isBehind("d");

/** A condition: a `later` delivery in the lane of `d`, which matches, has arrived or is just arriving. */
export function isOvertakenBy(matches: string): string {
  return `EXISTS (
    SELECT 1 FROM fedloom_messages own CROSS JOIN fedloom_messages m CROSS JOIN fedloom_deliveries later
    WHERE own.id = d.message AND m.ordering_key = own.ordering_key AND m.id > own.id AND later.message = m.id
      AND later.kind = 'inbox' AND later.state IN ('delivered', 'active') AND ${matches})`;
}

/** Where a delivery stood in line. */
export interface Place {
  readonly message: number;
  readonly lane: number;
  readonly kind: string;
  readonly target: string;
}

const RELEASE: string = `UPDATE fedloom_deliveries AS d SET state = 'pending'
  WHERE state = 'waiting' AND NOT ${ROW_IS_BEHIND} AND id IN`;

const RELEASE_AT_TARGETS: string = `${RELEASE} (
  SELECT (
    SELECT id FROM fedloom_deliveries next WHERE next.lane = ended.lane AND next.target = ended.target
      AND ${unfinished("next")} AND next.state = 'waiting' ORDER BY message LIMIT 1
  ) FROM ${rowsOf("$1", "lane BIGINT", "target TEXT")} ended) RETURNING host`;

/** The end of a message's last look-up may free any inbox of the lane. */
const RELEASE_IN_LANES: string = `${RELEASE} (
  SELECT next.id FROM ${rowsOf("$1", "lane BIGINT", "message BIGINT")} ended CROSS JOIN fedloom_deliveries next
  WHERE NOT ${isLookingUp("ended.lane", "lookup.message = ended.message")}
    AND next.lane = ended.lane AND ${unfinished("next")} AND next.state || '' = 'waiting') RETURNING host`;

/** Lets the deliveries go that waited only for these, which have ended, and gives their hosts. */
export async function releaseNext(sql: Sql, ended: readonly Place[]): Promise<string[]> {
  const release = async (statement: string, rows: readonly unknown[]): Promise<string[]> => {
    const released = rows.length === 0 ? [] : await sql.all<{ host: string }>(statement, [JSON.stringify(rows)]);
    return released.map(({ host }) => host);
  };
  const targets = ended.map(({ lane, target }) => [lane, target]);
  const lookUps = ended.filter(({ kind }) => kind !== "inbox");
  const messages = new Map(lookUps.map(({ lane, message }) => [message, [lane, message]]));
  return [
    ...(await release(RELEASE_AT_TARGETS, targets)),
    ...(await release(RELEASE_IN_LANES, [...messages.values()])),
  ];
}

const LATECOMERS: string = rowsOf("$1", "lane BIGINT", "message BIGINT", "target TEXT");

const FAIL_OVERTAKEN: string = `UPDATE fedloom_deliveries AS d
  SET state = 'failed', error = 'A later activity about the same object reached this inbox first.'
  WHERE id IN (
    SELECT new.id FROM ${LATECOMERS} late CROSS JOIN fedloom_deliveries new
    WHERE new.message = late.message AND new.target = late.target AND new.kind = 'inbox'
  ) AND state || '' IN ('pending', 'waiting') AND ${isOvertakenBy("later.target = d.target")}`;

const HOLD_LATER: string = `UPDATE fedloom_deliveries AS d SET state = 'waiting'
  WHERE id IN (
    SELECT next.id FROM ${LATECOMERS} late CROSS JOIN fedloom_deliveries next
    WHERE next.lane = late.lane AND next.target = late.target AND next.message > late.message AND ${unfinished("next")}
  ) AND state || '' = 'pending' AND ${ROW_IS_BEHIND}`;

/**
 * Puts deliveries in their place that were added when later ones could already be on their way: to an inbox that has
 * moved, or after a look-up was retried by hand. One that has been overtaken fails, since a `Create` must not follow
 * its `Delete`.
 */
export async function placeLatecomers(sql: Sql, added: readonly Place[]): Promise<void> {
  const rows = JSON.stringify(added.map(({ lane, message, target }) => [lane, message, target]));
  for (const statement of [FAIL_OVERTAKEN, HOLD_LATER]) await sql.run(statement, [rows]);
}
