// Erases what a deleted actor leaves behind, in batches. Each batch is one transaction, and schedules the next.
import { originOf, sameOrigin } from "../../../client/url.js";
import { idsOf } from "../../../model/items.js";
import { sha256 } from "../../accounts/book.js";
import type { StoredDocument } from "../../database.js";
import { delay } from "../../delivery/alarm.js";
import { pacer } from "../../pace.js";
import { Refusal } from "../../refusal.js";
import { type Server, timestamp } from "../../server.js";
import { ACCOUNTS, contains, isKey, keyOf } from "../../store/collections.js";
import { commit } from "../../store/commit.js";
import { getDocument, toDocument, toWire, valueIn } from "../../store/documents.js";
import type { ErasureJob, RetirementJob } from "../../tasks/erasure-jobs.js";
import type { ScheduledJob } from "../../tasks/runner.js";
import { isActivity } from "../../values/checks.js";
import type { Identified } from "../../values/fields.js";
import { applyContextOf, reverseEffects } from "../apply.js";
import type { ApplyContext } from "../rules.js";
import { endFollow } from "./follows.js";
import { deleteObject, tombstoneOf } from "./objects.js";

/** How many follows, documents and entries one transaction deals with. */
const BATCH_STEPS: number = 200;
/** How long it is remembered that an addressee has been sent the `Delete`. An erasure takes far less. */
const TOLD_FOR_MS: number = 24 * 3_600_000;

/** One transaction's share of the work. */
class Batch {
  readonly context: ApplyContext;
  /** Those who were sent the documents that this batch has erased. */
  readonly addressees = new Set<string>();
  stepsLeft = BATCH_STEPS;
  readonly #pause = pacer();

  constructor(context: ApplyContext) {
    this.context = context;
  }

  get isFull(): boolean {
    return this.stepsLeft <= 0;
  }

  /** Does a step for each item that `find` gives, as far as there is room. */
  async forEach(find: (limit: number) => Promise<string[]>, step: (item: string) => Promise<unknown>): Promise<void> {
    for (const item of this.isFull ? [] : await find(this.stepsLeft)) {
      await step(item);
      this.stepsLeft--;
      await this.#pause();
      if (this.isFull) return;
    }
  }

  /** Does a step for each item of one of the actor's collections, and takes the item out. */
  empty(name: Parameters<typeof keyOf>[0], step: (item: string) => Promise<unknown>): Promise<void> {
    const { tx, author } = this.context;
    const key = keyOf(name, author.id);
    const find = async (limit: number): Promise<string[]> =>
      (await tx.getEntries(key, { limit })).map(({ item }) => item);
    return this.forEach(find, async (item) => {
      await step(item);
      await tx.removeEntry(key, item);
    });
  }
}

/** Takes back a like, a boost, or what an application's effect did. That may refuse, but the activity goes all the same. */
async function takeBack(context: ApplyContext, activity: Identified): Promise<void> {
  const { server, tx, author } = context;
  const isReaction = server.effects
    .matching(activity)
    .some(({ relation }) => relation === "like" || relation === "share");
  if (!isReaction && !(await contains(tx, keyOf("undoable", author.id), activity.id))) return;
  await reverseEffects(context, activity, activity.id).catch((error: unknown) => {
    if (!(error instanceof Refusal)) throw error;
  });
}

/** An activity leaves every collection. One that is in very many stays stored until a later batch has done that. */
async function eraseActivity(batch: Batch, stored: StoredDocument, activity: Identified): Promise<void> {
  const { context } = batch;
  const { server, tx } = context;
  await takeBack(context, activity);
  for (const id of server.effects.has(activity, "storesObjects") ? idsOf(activity.object) : []) {
    const object = await getDocument(tx, id);
    if (object?.owner === stored.owner && !object.deleted) await deleteObject(context, id);
  }
  const find = async (limit: number): Promise<string[]> => (await tx.getCollectionsWith?.(stored.id, limit)) ?? [];
  await batch.forEach(find, (collection) => tx.removeEntry(collection, stored.id));
  if (batch.isFull && (await find(1)).length > 0) return;
  await tx.putDocument(toDocument(server, tombstoneOf(stored.id, activity, timestamp(server)), stored));
}

async function eraseDocument(batch: Batch, id: string, { farewell }: ErasureJob): Promise<void> {
  const { context } = batch;
  const { server, tx, author } = context;
  const stored = await getDocument(tx, id);
  if (stored === undefined || stored.deleted || stored.owner !== author.id) return;
  if (id === farewell || id === author.id) return;
  // A key in place of an IRI names a document of the server's own, such as a fetched copy of the actor.
  if (isKey(id)) return tx.removeDocument?.(id) ?? tx.putDocument({ ...stored, deleted: true, body: "{}" });
  for (const iri of author.local ? stored.audience : []) {
    if (!batch.addressees.has(iri)) batch.stepsLeft--;
    batch.addressees.add(iri);
  }
  const value = valueIn(server, stored);
  const isPost = !isActivity(value) || value.actor === undefined || stored.local !== author.local;
  if (isPost) await deleteObject({ ...context, author: { ...author, local: stored.local } }, id);
  else await eraseActivity(batch, stored, value);
}

/** An account's remote followers stay for now, since its `Delete` has yet to reach them. */
async function eraseSome(batch: Batch, job: ErasureJob): Promise<void> {
  const { tx, author } = batch.context;
  const erase = (id: string): Promise<void> => eraseDocument(batch, id, job);
  await batch.empty(author.local ? "localFollowers" : "followers", (follower) => endFollow(tx, follower, author.id));
  await batch.empty("followRequests", (follower) => endFollow(tx, follower, author.id));
  for (const name of ["following", "awaited"] as const) {
    await batch.empty(name, (followee) => endFollow(tx, author.id, followee));
  }
  // A store that cannot list an owner's documents still finds most of them here.
  for (const name of ["traces", "undoable", "outbox"] as const) await batch.empty(name, erase);
  // The actor's `Delete` is among its documents, and so is its profile if it has come back. Both stay.
  await batch.forEach(async (limit) => (await tx.getIdsOwnedBy?.(author.id, limit + 2)) ?? [], erase);
}

/** Sends an account's `Delete` on to each server that was sent one of its documents, and may have no follower of it. */
async function tellAddressees({ context, addressees }: Batch, farewell: string | undefined): Promise<void> {
  const { server, change, tx, author } = context;
  const activity = addressees.size > 0 ? await getDocument(tx, farewell) : undefined;
  if (activity === undefined || (await contains(tx, keyOf("unsent", author.id), activity.id))) return;
  const recipients: string[] = [];
  for (const iri of addressees) {
    const origin = originOf(iri);
    if (origin === undefined || origin === server.origin || sameOrigin(iri, author.id)) continue;
    if (await contains(tx, keyOf("followers", author.id), iri)) continue;
    if (await tx.mark(`told ${await sha256(`${activity.id} ${iri}`)}`, server.clock.now() + TOLD_FOR_MS))
      recipients.push(iri);
  }
  if (recipients.length === 0) return;
  const body = new TextEncoder().encode(JSON.stringify(toWire(server, valueIn(server, activity))));
  await change.enqueue({ activity: activity.id, sender: author.id, body, orderingKey: author.id, recipients });
}

/** Has an account's keys dropped later. The job is not run at once, when it could only find the `Delete` still queued. */
async function scheduleRetirement({ server, tx, author }: ApplyContext, farewell: string | undefined): Promise<void> {
  const task = server.tasks.create({ kind: "retire-account", account: author.id, farewell }, server.chain);
  await tx.putTask({ ...task, dueAt: server.clock.now() });
}

/** Runs one batch in the deleted actor's name, and ends the batch's task. A full batch is followed by another. */
async function runBatch(
  server: Server,
  { job, task }: ScheduledJob,
  actor: { readonly id: string; readonly local: boolean },
  work: (batch: Batch) => Promise<void>,
): Promise<void> {
  await delay(0);
  await commit(server, [actor.id], async (change) => {
    if (!(await change.tx.finishTask(task.id))) return;
    const batch = new Batch(
      applyContextOf(server, change, { author: { ...actor, collections: new Map() }, accounts: [] }),
    );
    await work(batch);
    if (batch.isFull) await change.schedule(job);
  });
}

/** Erases the next batch of a deleted actor's follows, reactions, posts and activities. */
export function eraseActor(server: Server, job: ErasureJob, scheduled: ScheduledJob): Promise<void> {
  return runBatch(server, scheduled, { id: job.actor, local: job.local }, async (batch) => {
    await eraseSome(batch, job);
    await tellAddressees(batch, job.farewell);
    if (job.local && !batch.isFull) await scheduleRetirement(batch.context, job.farewell);
  });
}

/** Drops a deleted account's followers and keys once its `Delete` has gone out, and says whether it has. */
export async function retireAccount(server: Server, job: RetirementJob, scheduled: ScheduledJob): Promise<boolean> {
  const { account, farewell } = job;
  const queued = farewell && (await server.database.deliveries.summary(server.clock.now(), { activity: farewell }));
  if (queued && queued.pending + queued.fanningOut > 0) return false;
  await runBatch(server, scheduled, { id: account, local: true }, async (batch) => {
    const { tx } = batch.context;
    const record = await tx.findActor(account);
    if (record?.keys.length) await tx.putActor({ ...record, keys: [] });
    await batch.empty("followers", (follower) => endFollow(tx, follower, account));
    await batch.empty("formerFollowers", async () => {});
  });
  server.accounts.forget();
  return true;
}

/** Begins the erasure of the author, whose `Delete` has the id `farewell`. An account's name stays taken. */
export async function beginErasure({ change, tx, author }: ApplyContext, farewell: string | undefined): Promise<void> {
  await change.schedule({ kind: "erase-actor", actor: author.id, local: author.local, farewell });
  const record = author.local ? await tx.findActor(author.id) : undefined;
  if (record === undefined) return;
  await tx.putActor({ ...record, tokenHash: undefined });
  await tx.removeEntry(ACCOUNTS, author.id);
}
