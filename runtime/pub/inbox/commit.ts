import { idsOf } from "../../model/items.js";
import type { StoredDocument, Transaction } from "../database.js";
import type { Outgoing } from "../delivery/store.js";
import { applyContextOf, applyEffects, NO_EFFECTS, type PreparedEffects, prepareEffects } from "../effects/apply.js";
import type { ActivityRules, ApplyContext, Freshness } from "../effects/rules.js";
import { indexCopies } from "../effects/state/copies.js";
import type { PreparedSend } from "../outbox/prepare.js";
import { locksOf, publish } from "../outbox/send.js";
import type { Server } from "../server.js";
import { keyOf } from "../store/collections.js";
import { type Change, commit } from "../store/commit.js";
import { accessOf, allAddressees, toDocument, withObjectIds } from "../store/documents.js";
import type { Expected } from "../store/expected.js";
import type { AnnouncedJob } from "../tasks/runner.js";
import { type Identified, isPublic } from "../values/fields.js";
import { postponedFetches } from "./announced.js";
import { type Arrival, Dropped } from "./arrival.js";
import type { Blocks } from "./blocks.js";
import type { Forwarding } from "./forward.js";
import { type Repeat, recognise } from "./repeats.js";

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

/** What became of an activity in its transaction. `redelivered` is a duplicate that has entered a further inbox. */
type Verdict = Freshness | "redelivered" | Exclude<Repeat, "renewed">;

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

/** The activity as it is stored. */
function keptOf(server: Server, { activity }: Arrival, work: Work): Identified {
  const areObjectsElsewhere =
    work.effects.entries.some(({ storesObjects }) => storesObjects) || server.effects.has(activity, "sharesObjects");
  return areObjectsElsewhere ? withObjectIds(activity) : activity;
}

function documentOf(server: Server, arrival: Arrival, work: Work): StoredDocument {
  const access = accessOf(arrival.author, allAddressees(server, arrival.activity));
  return toDocument(server, keptOf(server, arrival, work), access);
}

/** Notes that an activity has come. The result is `undefined` if it is a new act, and else says what it is. */
async function record(
  context: ApplyContext,
  arrival: Arrival,
  work: Work,
): Promise<Exclude<Repeat, "renewed"> | undefined> {
  const { server, tx, author } = context;
  const { id } = arrival.activity;
  // A remote activity is its own duplicate mark. A local one was stored when it was sent.
  const document = author.local ? undefined : documentOf(server, arrival, work);
  if (await (document ? tx.insertDocument(document) : tx.mark(id, server.clock.now() + MARK_LIFE_MS))) return undefined;
  const repeat = await recognise(context, arrival, work.effects.entries);
  if (repeat !== "renewed") return repeat;
  if (document) await tx.putDocument(document);
  // The new act enters the inboxes as their newest item.
  for (const account of work.accounts) await tx.removeEntry(keyOf("inbox", account), id);
  return undefined;
}

/** Does what an activity calls for the first time that it comes: its side effects, its answers and its forwarding. */
async function takeEffect(context: ApplyContext, arrival: Arrival, work: Work): Promise<Freshness> {
  const { server, change, tx, author } = context;
  const { activity, claimed } = arrival;
  if (!author.local) await indexCopies(tx, keptOf(server, arrival, work), author.id);
  const checksClaims = server.effects.has(activity, "refersToActivities");
  const freshness = await applyEffects(context, work.effects, activity, checksClaims ? claimed : activity);
  if (freshness === "current") {
    for (const answer of work.answers) await publish(server, change, answer);
    for (const forward of work.forwards) await change.enqueue(forward);
  }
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
  const repeat = await record(context, arrival, work);
  const verdict = repeat ?? (await takeEffect(context, arrival, work));
  if (verdict === "undone" || typeof verdict === "object") return verdict;

  const entered = await enterInboxes(tx, arrival.activity, work.accounts);
  if (verdict === "overtaken" || (verdict === "duplicate" && entered.length === 0)) return verdict;
  const forEntered = { ...context, accounts: entered };
  if (entered.length > 0) for (const { arrive } of work.listeners) await arrive?.(forEntered, arrival.activity);
  if (work.hasCallback) await scheduleCallback(forEntered, arrival);
  return repeat === undefined ? verdict : "redelivered";
}

/** The activity as its origin confirms it, if its objects there are not as the store has them. */
async function recheck(server: Server, arrival: Arrival, work: Work): Promise<Arrival | undefined> {
  for (const { recheck } of arrival.isConfirmed ? [] : work.effects.entries) {
    const confirmed = await recheck?.(server, arrival);
    if (confirmed !== undefined) return { ...confirmed, isConfirmed: true };
  }
  return undefined;
}

/** An activity's id is new unless it is a repeat, and so are those of the objects that it stores, unless it edits them. */
function expectedOf({ activity }: Arrival, { effects, answers, forwards }: Work): Expected {
  const storesObjects = effects.entries.some((entry) => entry.storesObjects);
  const newIds = storesObjects ? [activity.id, ...idsOf(activity.object)] : [activity.id];
  const onlyAdds = effects.entries.some((entry) => entry.addsObjects) && answers.length + forwards.length === 0;
  return { newIds, onlyAdds };
}

/** Stores, applies, answers, forwards and lists an activity in one transaction. A duplicate only enters further inboxes. */
export async function commitOnce(server: Server, arrival: Arrival, work: Work): Promise<void> {
  const { activity, author } = arrival;
  const locks = [author.id, ...work.effects.locks, ...work.answers.flatMap(locksOf)];
  const verdict = await commit(
    server,
    locks,
    (change) => write(server, change, arrival, work),
    expectedOf(arrival, work),
  );
  if (typeof verdict === "object") {
    return commitOnce(server, { ...arrival, activity: { ...activity, id: verdict.newId } }, work);
  }
  const confirmed =
    verdict === "duplicate" || verdict === "overtaken" ? await recheck(server, arrival, work) : undefined;
  if (confirmed !== undefined) return commitOnce(server, confirmed, work);
  if (verdict === "duplicate") throw new Dropped("duplicate", "It has been received before.");
  if (verdict === "undone") throw new Dropped("overtaken", "It was undone before it came.");
  if (verdict !== "redelivered" && !author.local) {
    for (const { afterCommit } of server.effects.matching(activity)) await afterCommit?.(server, arrival);
  }
  if (verdict === "overtaken") throw new Dropped("overtaken", "A later activity about its object came first.");
}
