import type { Settlement } from "../../pub/delivery/store.js";
import { bounded, rowsOf, type Sql } from "../sql.js";
import { wakeHosts } from "./hosts.js";
import { insertDeliveries, type NewDelivery } from "./insert.js";
import { type Place, placeLatecomers, releaseNext } from "./order.js";

interface SettledRow extends Place {
  readonly id: number;
  readonly lease: number;
  readonly host: string;
}

/** What the attempts of one batch showed about a host. */
interface Verdict {
  readonly answered: boolean;
  /** The failures since the host last answered. */
  readonly failures: number;
  readonly pauseUntil: number;
}

/** Records outcomes. `state || ''` makes the planner use the primary key, and not the index of all active deliveries. */
const SETTLE: string = `UPDATE fedloom_deliveries
  SET state = new_state, due = new_due, attempts = attempts + failed, error = coalesce(new_error, error)
  FROM ${rowsOf("$1", "held BIGINT", "token BIGINT", "new_state TEXT", "new_due BIGINT", "failed BIGINT", "new_error TEXT")} given
  WHERE id = held AND lease = token AND state || '' = 'active' RETURNING id, lease, message, lane, kind, host, target`;

const JUDGE_HOSTS: string = `UPDATE fedloom_hosts
  SET failures = new_failures + CASE WHEN answered = 1 THEN 0 ELSE coalesce(failures, 0) END,
    paused_until = greatest(paused_until, pause)
  FROM ${rowsOf("$1", "judged TEXT", "answered BIGINT", "new_failures BIGINT", "pause BIGINT")} given
  WHERE host = judged AND (new_failures > 0 OR coalesce(failures, 1) > 0)`;

const GIVE_UP: string = `UPDATE fedloom_deliveries SET state = 'failed', due = $3, error = $4
  WHERE host = $1 AND state IN ('pending', 'active') AND state <> 'active' AND queued_at < $2
  RETURNING message, lane, kind, target`;

function columnsOf({ id, lease, outcome }: Settlement, now: number): unknown[] {
  if (outcome.state === "delivered") return [id, lease, "delivered", now, 0, null];
  if (outcome.state === "released") return [id, lease, "pending", now, 0, null];
  const due = outcome.state === "pending" ? Math.ceil(outcome.retryAt) : now;
  return [id, lease, outcome.state, due, 1, bounded(outcome.error)];
}

function judge({ outage }: Settlement, earlier: Verdict = { answered: false, failures: 0, pauseUntil: 0 }): Verdict {
  if (!outage) return { ...earlier, answered: true, failures: 0 };
  const pauseUntil = Math.max(earlier.pauseUntil, Math.ceil(outage.pauseUntil));
  return { answered: earlier.answered, failures: earlier.failures + 1, pauseUntil };
}

/** Fails what has waited too long for a host, and then what had waited behind that. */
async function giveUp(sql: Sql, host: string, before: number, now: number): Promise<void> {
  for (;;) {
    const ended = await sql.all<Place>(GIVE_UP, [host, Math.floor(before), now, "The host stayed unavailable."]);
    if (ended.length === 0) return;
    await wakeHosts(sql, await releaseNext(sql, ended), now);
  }
}

/** The deliveries to the inboxes that an attempt has found. */
function foundBy({ message, lane, kind, target }: SettledRow, inboxes: readonly string[] = []): NewDelivery[] {
  const isOfOneActor = kind !== "inbox" && inboxes.length === 1;
  const addressee = isOfOneActor ? { id: target, mayShare: kind === "recipient" } : undefined;
  return inboxes.map((inbox) => ({ message, lane, kind: "inbox", target: inbox, addressee }));
}

export async function settle(sql: Sql, settlements: readonly Settlement[], now: number): Promise<void> {
  const rows = await sql.all<SettledRow>(SETTLE, [JSON.stringify(settlements.map((one) => columnsOf(one, now)))]);
  const rowsByLease = new Map(rows.map((row) => [`${row.id} ${row.lease}`, row]));
  const found: NewDelivery[] = [];
  const ended: Place[] = [];
  const verdicts = new Map<string, Verdict>();
  const cutOffs = new Map<string, number>();
  for (const settlement of settlements) {
    const { id, lease, outcome, outage } = settlement;
    const row = rowsByLease.get(`${id} ${lease}`);
    if (row === undefined || outcome.state === "released") continue;
    if (outcome.state !== "pending") ended.push(row);
    if (outcome.state === "delivered") found.push(...foundBy(row, outcome.inboxes));
    found.push(...foundBy(row, settlement.movedTo));
    verdicts.set(row.host, judge(settlement, verdicts.get(row.host)));
    if (outage?.giveUpBefore !== undefined) cutOffs.set(row.host, outage.giveUpBefore);
  }

  // What look-ups found goes in first, so that it stands before the later messages that they held back.
  for (const lot of byMessage(found)) await insertDeliveries(sql, lot, now);
  if (found.length > 0) await placeLatecomers(sql, found);
  const freedHosts = await releaseNext(sql, ended);
  const judged = [...verdicts].map(([host, one]) => [host, Number(one.answered), one.failures, one.pauseUntil]);
  await sql.run(JUDGE_HOSTS, [JSON.stringify(judged)]);
  for (const [host, before] of cutOffs) await giveUp(sql, host, before, now);
  await wakeHosts(sql, [...rows.map(({ host }) => host), ...freedHosts], now);
}

/** Groups deliveries by message, oldest first. Each group needs its own INSERT, since one cannot see its own rows. */
function byMessage(deliveries: readonly NewDelivery[]): NewDelivery[][] {
  const messages = [...new Set(deliveries.map(({ message }) => message))].sort((a, b) => a - b);
  return messages.map((id) => deliveries.filter(({ message }) => message === id));
}
