import type { Transaction } from "../database.js";
import type { Outgoing } from "../delivery/store.js";
import { applyContextOf, applyEffects, NO_EFFECTS, type PreparedEffects, prepareEffects } from "../effects/apply.js";
import type { ActivityRules, ApplyContext, Freshness } from "../effects/rules.js";
import type { PreparedSend } from "../outbox/prepare.js";
import { locksOf, publish } from "../outbox/send.js";
import type { Server } from "../server.js";
import { keyOf } from "../store/collections.js";
import { type Change, commit } from "../store/commit.js";
import { accessOf, allAddressees, getDocument, toDocument, valueIn, withObjectIds } from "../store/documents.js";
import { idTaken } from "../store/ownership.js";
import type { AnnouncedJob } from "../tasks/runner.js";
import { type Identified, isPublic } from "../values/fields.js";
import { postponedFetches } from "./announced.js";
import { type Arrival, Dropped } from "./arrival.js";
import type { Blocks } from "./blocks.js";
import type { Forwarding } from "./forward.js";
import { idIfReused } from "./ids.js";

/** All that an arrival's transaction is to do. It is settled beforehand, since that takes hooks or the network. */
interface Work {
  readonly effects: PreparedEffects;
  /** The entries of the table that hear which inboxes it enters. */
  readonly listeners: readonly ActivityRules[];
  readonly hasCallback: boolean;
  /** Whose inboxes it enters. */
  readonly accounts: readonly string[];
  readonly answers: readonly PreparedSend[];
  readonly forwards: readonly Outgoing[];
  /** The fetches of what it announces, if those must wait. */
  readonly postponed: readonly AnnouncedJob[];
}

/** What became of an activity in its transaction. With `newId` it only looked like a duplicate, and must come again. */
type Verdict = Freshness | "redelivered" | "duplicate" | "undone" | { readonly newId: string };

/** Longer than a task is likely to wait for its retry. */
const MARK_LIFE_MS: number = 7 * 24 * 3_600_000;

/** Chooses the side effects and the callback, and lets them fetch and draft what they need. */
export async function prepareWork(
  server: Server,
  arrival: Arrival,
  { blockers, isKeptOut }: Blocks,
  forwarding: Forwarding,
): Promise<Work> {
  const { activity, author } = arrival;
  const accounts = [...arrival.accounts, ...forwarding.accounts].filter((id) => !blockers.has(id));
  const route = isKeptOut ? undefined : await server.callbacks.inbox.routeOf(activity);
  const chosen = server.effects.chosen(activity);
  const inForce = route?.replaces ? [] : chosen;
  const applied = route?.replaces ? chosen.filter(({ appliesWhenReplaced }) => appliesWhenReplaced) : chosen;
  const answers: PreparedSend[] = [];
  for (const { answer } of inForce) if (answer) answers.push(...(await answer(server, arrival, blockers)));
  return {
    effects: author.local ? NO_EFFECTS : await prepareEffects(server, applied, activity, { ...arrival, accounts }),
    listeners: inForce.filter(({ arrive }) => arrive),
    hasCallback: route !== undefined,
    accounts,
    answers,
    forwards: forwarding.deliveries,
    postponed: await postponedFetches(server, arrival),
  };
}

/** Notes that an activity has come, and says whether that is the first time. */
async function record(server: Server, tx: Transaction, { activity, author }: Arrival, work: Work): Promise<boolean> {
  // A remote activity is its own duplicate mark. A local one was stored when it was sent.
  if (author.local) return tx.mark(activity.id, server.clock.now() + MARK_LIFE_MS);
  const areObjectsElsewhere =
    work.effects.entries.some(({ storesObjects }) => storesObjects) || server.effects.has(activity, "sharesObjects");
  const kept = areObjectsElsewhere ? withObjectIds(activity) : activity;
  return tx.insertDocument(toDocument(server, kept, accessOf(author, allAddressees(server, activity))));
}

/** Finds out what an activity is whose id has been seen before. */
async function recognise(server: Server, tx: Transaction, arrival: Arrival): Promise<Verdict> {
  const { activity, author } = arrival;
  const stored = await getDocument(tx, activity.id);
  if (stored !== undefined && stored.owner !== author.id) throw idTaken(activity.id);
  if (stored === undefined || stored.deleted) return "undone";
  const newId = author.local ? undefined : await idIfReused(server, arrival, valueIn(server, stored));
  return newId === undefined ? "duplicate" : { newId };
}

/** Does what an activity calls for the first time that it comes: its side effects, its answers and its forwarding. */
async function takeEffect(context: ApplyContext, { activity, claimed }: Arrival, work: Work): Promise<Freshness> {
  const { server, change } = context;
  const checksClaims = server.effects.has(activity, "refersToActivities");
  const freshness = await applyEffects(context, work.effects, activity, checksClaims ? claimed : activity);
  for (const answer of work.answers) await publish(server, change, answer);
  if (freshness === "current") for (const forward of work.forwards) await change.enqueue(forward);
  for (const job of work.postponed) await change.schedule(job);
  return freshness;
}

/** Lists an activity in inboxes, and gives the accounts that did not have it yet. */
async function enterInboxes(tx: Transaction, activity: Identified, accounts: readonly string[]): Promise<string[]> {
  const entry = { item: activity.id, public: isPublic(activity) };
  const entered: string[] = [];
  for (const id of accounts) if (await tx.addEntry(keyOf("inbox", id), entry)) entered.push(id);
  return entered;
}

async function scheduleCallback(context: ApplyContext, { activity, original }: Arrival): Promise<void> {
  const { server, change, accounts } = context;
  // An activity that is still as it was parsed need not be written anew.
  const json = activity === original?.value ? original.json : server.registry.serialize(activity);
  await change.schedule({ kind: "inbox", activity: json, accounts }, activity);
}

async function write(server: Server, change: Change, arrival: Arrival, work: Work): Promise<Verdict> {
  const { tx } = change;
  const context = applyContextOf(server, change, { ...arrival, accounts: work.accounts });
  const isFirst = await record(server, tx, arrival, work);
  const verdict = isFirst ? await takeEffect(context, arrival, work) : await recognise(server, tx, arrival);
  if (verdict === "undone" || typeof verdict === "object") return verdict;

  const entered = await enterInboxes(tx, arrival.activity, work.accounts);
  if (verdict === "overtaken" || (verdict === "duplicate" && entered.length === 0)) return verdict;
  const forEntered = { ...context, accounts: entered };
  if (entered.length > 0) for (const { arrive } of work.listeners) await arrive?.(forEntered, arrival.activity);
  if (work.hasCallback) await scheduleCallback(forEntered, arrival);
  return isFirst ? verdict : "redelivered";
}

/** Stores, applies, answers, forwards and lists an activity in one transaction. A duplicate only enters further inboxes. */
export async function commitOnce(server: Server, arrival: Arrival, work: Work): Promise<void> {
  const { activity, author } = arrival;
  const locks = [author.id, ...work.effects.locks, ...work.answers.flatMap(locksOf)];
  const verdict = await commit(server, locks, (change) => write(server, change, arrival, work));
  if (typeof verdict === "object") {
    return commitOnce(server, { ...arrival, activity: { ...activity, id: verdict.newId } }, work);
  }
  if (verdict === "duplicate") throw new Dropped("duplicate", "It has been received before.");
  if (verdict === "undone") throw new Dropped("overtaken", "It was undone before it came.");
  if (verdict !== "redelivered" && !author.local) {
    for (const { afterCommit } of server.effects.matching(activity)) await afterCommit?.(server, arrival);
  }
  if (verdict === "overtaken") throw new Dropped("overtaken", "A later activity about its object came first.");
}
