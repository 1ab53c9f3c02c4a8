import type { ActorRecord, StoredDocument, Transaction } from "../database.js";
import { applyContextOf, applyEffects } from "../effects/apply.js";
import { indexCopies } from "../effects/state/copies.js";
import { Refusal } from "../refusal.js";
import type { Server } from "../server.js";
import { hasLocalFollowers, keyOf } from "../store/collections.js";
import { type Change, commit } from "../store/commit.js";
import { accessOf, getDocument, toDocument, withObjectIds } from "../store/documents.js";
import { idTaken } from "../store/ownership.js";
import { typeNameOf } from "../values/checks.js";
import { type AnyValue, addressees, type Identified } from "../values/fields.js";
import { type PreparedSend, type PrepareOptions, prepareSend } from "./prepare.js";

/** Queues the deliveries to other servers, and schedules the arrival in local inboxes. */
async function dispatch(server: Server, change: Change, prepared: PreparedSend): Promise<void> {
  const { activity, author, recipients, body, inboxes } = prepared;
  const { local, remote, blind, toFollowers, isForwardable } = recipients;
  warnIfUnheard(server, prepared);
  if (remote.size + blind.size + inboxes.length > 0 || toFollowers) {
    const { shared, own } = recipients.byInbox();
    await change.enqueue({
      activity: activity.id,
      sender: author.id,
      body: new TextEncoder().encode(body),
      orderingKey: server.effects.orderingKeyOf(activity),
      recipients: shared,
      blindRecipients: own,
      inboxes,
      collections: toFollowers ? [keyOf("followers", author.id)] : [],
    });
  }
  if (local.size > 0 || isForwardable || (toFollowers && (await hasLocalFollowers(change.tx, author.id)))) {
    await change.schedule({ kind: "local", body, accounts: [...local], toFollowers });
  }
}

/** Logs an activity that needs a recipient and has none, such as a `Like` of a post that cannot be fetched. */
function warnIfUnheard({ effects, options }: Server, { activity, author, recipients, inboxes }: PreparedSend): void {
  const { local, remote, blind, collections } = recipients;
  const hasRecipient = local.size + remote.size + blind.size + collections.size + inboxes.length > 0;
  if (hasRecipient || addressees(activity).includes(author.id) || !effects.needsRecipient(activity)) return;
  const subject = { activity: activity.id, type: typeNameOf(activity), actor: author.id };
  options.delivery?.log?.({
    level: "warn",
    event: "activity-reaches-nobody",
    ...subject,
    message: 'Name its recipients in "to".',
  });
}

/** Refuses a change that was made from documents which are no longer as they were. */
export async function checkUnchanged(tx: Transaction, bases: readonly StoredDocument[]): Promise<void> {
  for (const { id, body } of bases) {
    const current = await getDocument(tx, id);
    if (current?.body !== body) throw new Refusal(409, "edit-conflict", `${id} has changed meanwhile.`);
  }
}

/** The locks that the transaction of `publish` must hold. */
export function locksOf({ author, effects }: PreparedSend): string[] {
  return [author.id, ...effects.locks];
}

/** Stores an activity, applies it, lists it in the outbox and queues its deliveries. */
export async function publish(server: Server, change: Change, prepared: PreparedSend): Promise<void> {
  const { tx } = change;
  const { activity, author, recipients, effects, hasCallback, bases = [], deliver = true } = prepared;
  const profile = await getDocument(tx, author.id);
  if (profile?.deleted) throw new Refusal(410, "object-deleted", `${author.id} has been deleted.`);
  await checkUnchanged(tx, bases);
  const kept = effects.entries.some(({ storesObjects }) => storesObjects) ? withObjectIds(activity) : activity;
  const document = toDocument(server, kept, accessOf(author, addressees(activity)));
  const unsent = keyOf("unsent", author.id);
  if (!(await tx.insertDocument(document))) {
    const stored = await getDocument(tx, activity.id);
    if (stored?.owner !== author.id) throw idTaken(activity.id);
    if (deliver && (await tx.removeEntry(unsent, activity.id))) await dispatch(server, change, prepared);
    return;
  }
  await indexCopies(tx, kept, author.id);
  // The activity is listed and queued first, so that it goes before whatever its effects send.
  await tx.addEntry(keyOf("outbox", author.id), { item: activity.id, public: document.public });
  if (hasCallback) {
    const json = server.registry.serialize(activity);
    await change.schedule({ kind: "outbox", activity: json, accounts: [author.id] }, activity);
  }
  if (deliver) await dispatch(server, change, prepared);
  else await tx.addEntry(unsent, { item: activity.id, public: false });
  const circumstances = { author, accounts: [...recipients.local], json: prepared.json };
  await applyEffects(applyContextOf(server, change, circumstances), effects, activity);
}

/** Sends an activity from an account, and gives it once it is committed. */
export async function send(
  server: Server,
  record: ActorRecord,
  value: AnyValue,
  options?: PrepareOptions,
): Promise<Identified> {
  const prepared = await prepareSend(server, record, value, options);
  await commit(server, locksOf(prepared), (change) => publish(server, change, prepared));
  return prepared.activity;
}
