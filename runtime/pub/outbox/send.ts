import type { ActorRecord } from "../database.js";
import { applyEffects } from "../effects/apply.js";
import { idTaken } from "../effects/scope.js";
import { Refusal } from "../refusal.js";
import type { Server } from "../server.js";
import { hasLocalFollowers, keyOf } from "../store/collections.js";
import { commit, type Unit } from "../store/commit.js";
import { accessOf, carriesObjects, getDocument, toDocument, withObjectIds } from "../store/documents.js";
import { addressees, type Identified, type Node } from "../values/fields.js";
import { orderingKeyOf } from "./ordering.js";
import { type Prepared, type PrepareOptions, prepare } from "./prepare.js";

async function dispatch(unit: Unit, { activity, author, recipients, body }: Prepared): Promise<void> {
  const { local, remote, blind, toFollowers, isForwardable } = recipients;
  if (remote.size + blind.size > 0 || toFollowers) {
    await unit.enqueue({
      activity: activity.id,
      sender: author.id,
      body: new TextEncoder().encode(body),
      orderingKey: orderingKeyOf(activity),
      recipients: [...remote],
      blindRecipients: [...blind],
      collections: toFollowers ? [keyOf("followers", author.id)] : [],
    });
  }
  if (local.size > 0 || isForwardable || (toFollowers && (await hasLocalFollowers(unit.tx, author.id)))) {
    await unit.schedule({ kind: "local", body, accounts: [...local], toFollowers });
  }
}

async function checkCurrent({ tx }: Unit, { author, bases = [] }: Prepared): Promise<void> {
  if ((await getDocument(tx, author.id))?.deleted)
    throw new Refusal(410, "object-deleted", `${author.id} has been deleted.`);
  for (const { id, body } of bases) {
    if ((await getDocument(tx, id))?.body !== body)
      throw new Refusal(409, "edit-conflict", `${id} has changed meanwhile.`);
  }
}

/** Stores an activity, applies it, lists it in the outbox and queues its deliveries. */
export async function publish(server: Server, unit: Unit, prepared: Prepared): Promise<void> {
  const { tx } = unit;
  const { activity, author, route, deliver = true } = prepared;
  await checkCurrent(unit, prepared);
  const isApplied = route?.replaces !== true;
  const kept = isApplied && carriesObjects(activity) ? withObjectIds(activity) : activity;
  const document = toDocument(server, kept, accessOf(author, addressees(activity)));
  const unsent = keyOf("unsent", author.id);
  if (!(await tx.insertDocument(document))) {
    const stored = await getDocument(tx, activity.id);
    if (stored?.owner !== author.id) throw idTaken(activity.id);
    if (deliver && (await tx.removeEntry(unsent, activity.id))) await dispatch(unit, prepared);
    return;
  }
  if (isApplied) await applyEffects({ server, tx, author, accounts: [] }, activity);
  await tx.addEntry(keyOf("outbox", author.id), { item: activity.id, public: document.public });
  if (route)
    await unit.schedule({ kind: "outbox", activity: server.registry.serialize(activity), accounts: [author.id] });
  if (deliver) await dispatch(unit, prepared);
  else await tx.addEntry(unsent, { item: activity.id, public: false });
}

export async function send(
  server: Server,
  record: ActorRecord,
  value: Node,
  options?: PrepareOptions,
): Promise<Identified> {
  const prepared = await prepare(server, record, value, options);
  await commit(server, [record.id], (unit) => publish(server, unit, prepared));
  return prepared.activity;
}
