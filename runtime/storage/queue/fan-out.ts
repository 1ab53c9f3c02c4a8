import type { Outgoing } from "../../pub/delivery/store.js";
import { bounded, type Sql } from "../sql.js";
import { insertDeliveries, type NewDelivery } from "./insert.js";

/** A message's `remaining` column: the recipients that have not been turned into deliveries yet. */
interface Remaining extends Omit<Outgoing, "activity" | "sender" | "body" | "orderingKey"> {
  /** The position that has been reached in the first of `collections`. */
  readonly after?: number;
}

interface MessageRow {
  readonly id: number;
  readonly sender: string;
  readonly remaining: string;
  readonly lane: number;
}

/** An actor with its saved address, if it has one. */
interface Recipient {
  readonly actor: string;
  readonly inbox: string | null;
  readonly shared_inbox: string | null;
  readonly checked_at: number | null;
}

type Target = Pick<NewDelivery, "kind" | "target" | "addressee">;

/** Members read in one step, among all its messages. It bounds memory, and how long the queue is locked. */
const STEP_SIZE: number = 1000;
const MESSAGES_PER_STEP: number = 20;

export const ANY_REMAINING: string = "SELECT 1 FROM fedloom_messages WHERE remaining IS NOT NULL LIMIT 1";

/** The messages to fan out next. A lane's number is the id of the first message that had its ordering key. */
const NEXT_MESSAGES: string = `SELECT id, sender, remaining, coalesce(lane, previous_lane, id) AS lane FROM (
    SELECT id, sender, remaining, lane,
      (SELECT p.lane FROM fedloom_messages p WHERE p.ordering_key = m.ordering_key AND p.lane IS NOT NULL LIMIT 1)
        AS previous_lane
    FROM fedloom_messages m WHERE remaining IS NOT NULL AND (
      SELECT p.remaining FROM fedloom_messages p WHERE p.ordering_key = m.ordering_key AND p.id < m.id
      ORDER BY p.id DESC LIMIT 1
    ) IS NULL ORDER BY id LIMIT ${MESSAGES_PER_STEP}
  ) next`;

export async function enqueue(sql: Sql, outgoing: Outgoing): Promise<void> {
  const { activity, sender, orderingKey, body, ...remaining } = outgoing;
  await sql.run(
    "INSERT INTO fedloom_messages (activity, sender, ordering_key, remaining, body) VALUES ($1, $2, $3, $4, $5)",
    [bounded(activity), sender, bounded(orderingKey), JSON.stringify(remaining), body],
  );
}

async function withAddresses(sql: Sql, actors: readonly string[] = []): Promise<Recipient[]> {
  if (actors.length === 0) return [];
  return sql.all<Recipient>(
    `SELECT given.value AS actor, inbox, shared_inbox, checked_at
     FROM json_array_elements_text($1) given LEFT JOIN fedloom_inboxes ON actor = given.value`,
    [JSON.stringify(actors.map(bounded))],
  );
}

function members(sql: Sql, name: string, after: number, limit: number): Promise<(Recipient & { position: number })[]> {
  return sql.all(
    `SELECT position, item AS actor, inbox, shared_inbox, checked_at FROM (
       SELECT position, item FROM fedloom_entries
       WHERE collection = (SELECT id FROM fedloom_collections WHERE name = $1) AND position > $2
       ORDER BY position LIMIT $3
     ) piece LEFT JOIN fedloom_inboxes ON actor = item ORDER BY position`,
    [name, after, limit],
  );
}

/** The next targets of a message, and what remains after them. */
async function nextTargets(
  sql: Sql,
  message: MessageRow,
  limit: number,
  isLeftOut: (actor: string) => boolean,
): Promise<[Target[], Remaining | undefined]> {
  const remaining: Remaining = JSON.parse(message.remaining);
  const { collections = [], except = [], exceptOrigins = [], after = 0 } = remaining;
  const skippedOrigins = [URL.parse(message.sender)?.origin, ...exceptOrigins];
  const excepted = new Set(except);
  const targets = new Map<string, Target>();
  const add = (kind: Target["kind"], target: string, addressee?: Target["addressee"]): void => {
    if (!targets.has(`${kind} ${target}`)) targets.set(`${kind} ${target}`, { kind, target, addressee });
  };
  const addAll = (recipients: readonly Recipient[], kind: Target["kind"]): void => {
    const mayShare = kind === "recipient";
    // The actor whose address is the oldest stands for a shared inbox, so that each is checked in its turn.
    const oldestFirst = recipients.toSorted((a, b) => (a.checked_at ?? 0) - (b.checked_at ?? 0));
    for (const { actor, inbox, shared_inbox: shared } of oldestFirst) {
      if (excepted.has(actor) || skippedOrigins.some((origin) => `${actor}/`.startsWith(`${origin}/`))) continue;
      if (isLeftOut(actor)) continue;
      if (inbox === null) add(kind, actor);
      else add("inbox", mayShare ? (shared ?? inbox) : inbox, { id: actor, mayShare });
    }
  };

  for (const inbox of remaining.inboxes ?? []) add("inbox", inbox);
  addAll(await withAddresses(sql, remaining.recipients), "recipient");
  addAll(await withAddresses(sql, remaining.blindRecipients), "blind-recipient");
  const [collection, ...others] = collections;
  const piece = collection === undefined ? [] : await members(sql, collection, after, limit);
  addAll(piece, "recipient");

  const last = piece[limit - 1];
  if (last) return [[...targets.values()], { collections, except, exceptOrigins, after: last.position }];
  return [[...targets.values()], others.length > 0 ? { collections: others, except, exceptOrigins } : undefined];
}

/** The actors whom the next step is going to reach. It only reads, so the application can be asked about them unlocked. */
export async function nextRecipients(sql: Sql): Promise<Set<string>> {
  const messages = await sql.all<MessageRow>(NEXT_MESSAGES);
  const actors = new Set<string>();
  const note = (actor: string): boolean => {
    actors.add(actor);
    return true;
  };
  for (const message of messages) await nextTargets(sql, message, Math.ceil(STEP_SIZE / messages.length), note);
  return actors;
}

/** Takes several messages a step further, so that one with a million recipients does not keep the others waiting. */
export async function fanOut(sql: Sql, now: number, blocked: ReadonlySet<string>): Promise<boolean> {
  const messages = await sql.all<MessageRow>(NEXT_MESSAGES);
  const deliveries: NewDelivery[] = [];
  for (const message of messages) {
    const { id, lane } = message;
    const limit = Math.ceil(STEP_SIZE / messages.length);
    const [targets, remaining] = await nextTargets(sql, message, limit, (actor) => blocked.has(actor));
    for (const target of targets) deliveries.push({ message: id, lane, ...target });
    const statement = "UPDATE fedloom_messages SET lane = $2, remaining = $3 WHERE id = $1";
    await sql.run(statement, [id, lane, remaining ? JSON.stringify(remaining) : null]);
  }
  await insertDeliveries(sql, deliveries, now);
  return messages.length > 0;
}
