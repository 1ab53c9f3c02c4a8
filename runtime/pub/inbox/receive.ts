import { Accept, Announce, Delete, Follow, Reject, Undo } from "../../../generated/activitystreams/index.js";
import { type RemoteActor, sharedInboxOf } from "../../client/actors.js";
import { idsOf } from "../../model/items.js";
import type { JsonObject } from "../../model/value.js";
import type { ActorRecord } from "../database.js";
import type { Outgoing } from "../delivery/store.js";
import { applyEffects } from "../effects/apply.js";
import { idTaken } from "../effects/scope.js";
import type { FollowDecision } from "../options.js";
import { type Prepared, prepare } from "../outbox/prepare.js";
import { publish } from "../outbox/send.js";
import type { Server } from "../server.js";
import { contains, itemsIn, keyOf } from "../store/collections.js";
import { commit, type Unit } from "../store/commit.js";
import {
  type Author,
  accessOf,
  carriesObjects,
  getDocument,
  getDocuments,
  toDocument,
  valueIn,
  withObjectIds,
} from "../store/documents.js";
import type { AnnouncedJob } from "../tasks/runner.js";
import { isNode, isPublic, type Node } from "../values/fields.js";
import { allAddressees } from "./addressed.js";
import type { Admitted } from "./admit.js";
import { forwardingOf } from "./forward.js";
import { idIfReused } from "./ids.js";
import type { Budget } from "./vouch.js";

/** An authenticated activity at the door of local inboxes. One from a local actor has had its side effects. */
export interface Arrival extends Admitted {
  readonly author: Author;
  readonly profile?: RemoteActor | undefined;
  readonly accounts: readonly string[];
  /** Other actors with a hand in it, a block of whom keeps it out too. */
  readonly others: readonly string[];
  /** What came over the wire, if that may be forwarded. */
  readonly original: { readonly body: Uint8Array; readonly json: JsonObject } | undefined;
  readonly budget: Budget;
  /** The group that announced it. */
  readonly group?: string | undefined;
  /** What it announces that could not be fetched yet. */
  readonly postponed?: readonly AnnouncedJob[] | undefined;
}

/** What is settled before an arrival's transaction, since it takes hooks or the network. */
interface Plan {
  /** Whether the default side effect is applied. */
  readonly isApplied: boolean;
  readonly hasCallback: boolean;
  /** Whose inboxes it enters. */
  readonly accounts: readonly string[];
  readonly answers: readonly Prepared[];
  readonly forwards: readonly Outgoing[];
}

interface Outcome {
  readonly isFirst: boolean;
  /** The id under which it must come again, if it only looked like a duplicate. */
  readonly newId?: string | undefined;
}

/** Longer than a task is likely to wait for its retry. */
const MARK_LIFE_MS: number = 7 * 24 * 3_600_000;

async function decide(server: Server, follower: string, record: ActorRecord): Promise<FollowDecision> {
  const { database, options, accounts, data } = server;
  const profile = await getDocument(database, record.id);
  if (profile === undefined || profile.deleted) return "later";
  // A follower who asks again has lost the answer.
  if (await contains(database, keyOf("followers", record.id), follower)) return "accept";
  if (options.decideFollow) return options.decideFollow(follower, accounts.describe(record), data);
  return Reflect.get(valueIn(server, profile), "manuallyApprovesFollowers") === true ? "later" : "accept";
}

async function answersTo(
  server: Server,
  { activity, author }: Arrival,
  blockers: ReadonlySet<string>,
): Promise<Prepared[]> {
  const answers: Prepared[] = [];
  for (const followee of Follow.is(activity) ? new Set(idsOf(activity.object)) : []) {
    const record = await server.accounts.at(followee);
    if (record?.id !== followee || blockers.has(followee)) continue;
    const decision = await decide(server, author.id, record);
    if (decision === "later") continue;
    const object = Follow.create({ id: activity.id, actor: author.id, object: followee });
    answers.push(
      await prepare(server, record, (decision === "accept" ? Accept : Reject).create({ object, to: author.id })),
    );
  }
  return answers;
}

async function blockersOf({ database }: Server, { author, others }: Arrival): Promise<Set<string>> {
  const blockers = new Set<string>();
  for (const actor of new Set([author.id, ...others])) {
    for (const blocker of await itemsIn(database, keyOf("blockedBy", actor))) blockers.add(blocker);
  }
  return blockers;
}

/** Whether every account that an activity is for blocks it. A reply that names no account is for its parents' owners. */
async function isKeptOut(
  server: Server,
  { activity, accounts }: Arrival,
  blockers: ReadonlySet<string>,
): Promise<boolean> {
  if (blockers.size === 0) return false;
  if (accounts.length > 0) return accounts.every((id) => blockers.has(id));
  const parents = (activity.object ?? []).filter(isNode).flatMap(({ inReplyTo }) => idsOf(inReplyTo));
  return [...(await getDocuments(server.database, parents)).values()].some(({ owner }) => blockers.has(owner));
}

/** Stores an activity that comes for the first time, and says whether it does. */
async function record(
  server: Server,
  { tx }: Unit,
  { activity, author }: Arrival,
  isApplied: boolean,
): Promise<boolean> {
  // A remote activity is its own duplicate mark. A local one was stored when it was sent.
  if (author.local) return tx.mark(activity.id, server.clock.now() + MARK_LIFE_MS);
  const kept = (isApplied && carriesObjects(activity)) || Announce.is(activity) ? withObjectIds(activity) : activity;
  return tx.insertDocument(toDocument(server, kept, accessOf(author, allAddressees(activity))));
}

/** What holds the id of an activity that was seen before. There is nothing, if it was undone before it came. */
async function earlierCopy(server: Server, { tx }: Unit, { activity, author }: Arrival): Promise<Node | undefined> {
  const stored = await getDocument(tx, activity.id);
  if (stored !== undefined && stored.owner !== author.id) throw idTaken(activity.id);
  return stored?.deleted === false ? valueIn(server, stored) : undefined;
}

/** Does what an activity calls for the first time that it comes, and says whether it is still news. */
async function takeEffect(server: Server, unit: Unit, arrival: Arrival, plan: Plan): Promise<boolean> {
  const { activity, claimed, author, profile, group, postponed = [] } = arrival;
  const { tx } = unit;
  // A request is noted in any case, so that a callback which takes over the answer can accept it.
  const hasEffects = !author.local && (plan.isApplied || Follow.is(activity));
  const isNews = !hasEffects || (await applyEffects({ server, tx, author, accounts: plan.accounts, group }, claimed));
  if (profile && Follow.is(activity)) {
    await tx.saveAddress({ actor: author.id, inbox: profile.inbox, sharedInbox: sharedInboxOf(profile) });
  }
  for (const answer of plan.answers) await publish(server, unit, answer);
  for (const forward of isNews ? plan.forwards : []) await unit.enqueue(forward);
  for (const job of postponed) await unit.schedule(job);
  return isNews;
}

async function enter(server: Server, unit: Unit, arrival: Arrival, plan: Plan): Promise<Outcome> {
  const { activity, author } = arrival;
  const isFirst = await record(server, unit, arrival, plan.isApplied);
  if (!isFirst) {
    const earlier = await earlierCopy(server, unit, arrival);
    const newId = earlier && !author.local ? await idIfReused(activity, earlier, author.id) : undefined;
    if (earlier === undefined || newId !== undefined) return { isFirst, newId };
  }
  const isOvertaken = isFirst && !(await takeEffect(server, unit, arrival, plan));
  const entry = { item: activity.id, public: isPublic(activity) };
  const entered: string[] = [];
  for (const id of plan.accounts) if (await unit.tx.addEntry(keyOf("inbox", id), entry)) entered.push(id);
  if (plan.hasCallback && !isOvertaken && (isFirst || entered.length > 0)) {
    await unit.schedule({ kind: "inbox", activity: server.registry.serialize(activity), accounts: entered });
  }
  return { isFirst };
}

/** Applies, answers, forwards and lists an activity in one transaction, and says whether it was new. */
export async function receive(server: Server, arrival: Arrival): Promise<boolean> {
  const { activity, author } = arrival;
  const blockers = await blockersOf(server, arrival);
  const isBlocked = await isKeptOut(server, arrival, blockers);
  // The sender is not told of a block, and may still take back what it did before.
  if (isBlocked && !Undo.is(activity) && !Delete.is(activity)) return false;

  const route = isBlocked ? undefined : await server.callbacks.inbox.routeOf(activity);
  const isApplied = route?.replaces !== true;
  const answers = isApplied ? await answersTo(server, arrival, blockers) : [];
  const forwarding = await forwardingOf(server, arrival, blockers);
  const accounts = [...arrival.accounts, ...forwarding.accounts].filter((id) => !blockers.has(id));
  const plan = { isApplied, hasCallback: route !== undefined, accounts, answers, forwards: forwarding.deliveries };
  const locks = [author.id, ...answers.map((answer) => answer.author.id)];
  const { isFirst, newId } = await commit(server, locks, (unit) => enter(server, unit, arrival, plan));
  return newId === undefined ? isFirst : receive(server, { ...arrival, activity: { ...activity, id: newId } });
}
