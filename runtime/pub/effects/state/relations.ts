// One actor follows, likes, boosts or blocks one thing once, whatever ids it uses. Each such pair has one record.

import { idsOf } from "../../../model/items.js";
import type { DatabaseReader, Transaction } from "../../database.js";
import { type Arrival, logNoEffect } from "../../inbox/arrival.js";
import { keyOf } from "../../store/collections.js";
import { getDocument } from "../../store/documents.js";
import { type ActTime, isDated, isEarlier, timeOf } from "../../values/acts.js";
import { type AnyValue, type Identified, isValue } from "../../values/fields.js";
import type { ActivityRules, ApplyContext, Freshness } from "../rules.js";

/** A kind of relation, and the collections that show it. */
export interface RelationKind {
  readonly name: "follow" | "like" | "share" | "block";
  /** Makes the collections show the relation as this activity's, in place of any earlier one's. */
  begin(context: ApplyContext, object: string, activity: Identified): Promise<void>;
  /** Takes it out of the collections. `id` is that of the activity that is undone, if it is known. */
  end(context: ApplyContext, object: string, id?: string): Promise<void>;
  /** Whether the collections show it. This answers for a relation from a release that kept no records. */
  isShown(context: ApplyContext, object: string): Promise<boolean>;
}

/** The record of one pair. Its times are those of the latest act, whether that began the relation or ended it. */
export interface Relation extends ActTime {
  /** The id of the activity that last began it. */
  readonly activity?: string | undefined;
  readonly holds: boolean;
  /** When the requests were signed that last began it, and last ended it. */
  readonly beganAt?: number | undefined;
  readonly endedAt?: number | undefined;
}

/** Names one relation. */
type Pair = readonly [kind: RelationKind["name"], actor: string, object: string];

/** A record is JSON in an entry's `activity`, so that every store can keep it. It is part of the stored format. */
export async function readRelation(
  reader: DatabaseReader,
  ...[kind, actor, object]: Pair
): Promise<Relation | undefined> {
  const text = (await reader.getEntry(keyOf("relations", kind, actor), object))?.activity;
  return text === undefined ? undefined : JSON.parse(text);
}

async function writeRelation(
  tx: Transaction,
  [kind, actor, object]: Pair,
  earlier: Relation | undefined,
  { published = earlier?.published, stamp = earlier?.stamp, ...rest }: Relation,
): Promise<void> {
  const key = keyOf("relations", kind, actor);
  if (earlier !== undefined) await tx.removeEntry(key, object);
  await tx.addEntry(key, {
    item: object,
    public: false,
    activity: JSON.stringify({ ...earlier, ...rest, published, stamp }),
  });
}

/** Notes that a relation has ended by no act of its own actor's, as a follow does with a `Reject`. */
export async function noteEnded(tx: Transaction, ...pair: Pair): Promise<void> {
  const relation = await readRelation(tx, ...pair);
  if (relation?.holds) await writeRelation(tx, pair, relation, { ...relation, holds: false });
}

/** An account's own acts are in order by nature, so only a remote actor's can be late. */
function isLate({ author }: ApplyContext, act: AnyValue, relation: Relation | undefined): boolean {
  return !author.local && relation !== undefined && isEarlier(timeOf(act), relation);
}

async function beginRelation(
  context: ApplyContext,
  kind: RelationKind,
  object: string,
  act: Identified,
): Promise<boolean> {
  const { tx, author, signedAt } = context;
  const pair = [kind.name, author.id, object] as const;
  const relation = await readRelation(tx, ...pair);
  if (isLate(context, act, relation)) return false;
  await kind.begin(context, object, act);
  await writeRelation(tx, pair, relation, { activity: act.id, holds: true, beganAt: signedAt, ...timeOf(act) });
  return true;
}

/** An act that ends a relation. An `Undo` also names what began it, and the id of that if it is the stored activity. */
export interface Ending {
  readonly act: AnyValue;
  readonly undone?: AnyValue;
  readonly id?: string | undefined;
}

/** Whether an `Undo` is about another activity than the one to which the relation is now due. */
function isAboutOlder(context: ApplyContext, relation: Relation, { undone, id }: Ending): boolean {
  if (!relation.holds || undone === undefined) return false;
  return id === undefined ? isLate(context, undone, relation) : id !== relation.activity;
}

/** Ends a relation, unless a later act has begun it anew. Says whether it did. */
export async function endRelation(
  context: ApplyContext,
  kind: RelationKind,
  object: string,
  ending: Ending,
): Promise<boolean> {
  const { tx, author, signedAt } = context;
  const pair = [kind.name, author.id, object] as const;
  const relation = await readRelation(tx, ...pair);
  if (isLate(context, ending.act, relation) || (relation && isAboutOlder(context, relation, ending))) return false;
  await kind.end(context, object, relation === undefined ? ending.id : undefined);
  // Where there is no record, only the collections know whether the activity was the latest.
  if (relation === undefined && (await kind.isShown(context, object))) return false;
  const activity = relation?.activity ?? ending.id;
  await writeRelation(tx, pair, relation, { activity, holds: false, endedAt: signedAt, ...timeOf(ending.act) });
  return true;
}

/** Whether an activity's id is made from its object's, as NodeBB's are, so that it is the same each time by design. */
function hasDerivedId({ id = "", object = [] }: AnyValue): boolean {
  const namesItsObject = idsOf(object).some((each) => id.includes(encodeURIComponent(each)));
  return namesItsObject || object.filter(isValue).some(hasDerivedId);
}

/** Whether a request was signed before the act that it would reverse, or is the very request that came before that. */
function isReplayed({ activity, signedAt }: Arrival, { holds, beganAt = 0, endedAt = 0 }: Relation): boolean {
  if (signedAt === undefined) return false;
  const [toReverse, lastTime] = holds ? [beganAt, endedAt] : [endedAt, beganAt];
  return signedAt < toReverse || (signedAt <= lastTime && !hasDerivedId(activity));
}

/**
 * Whether an activity that comes again, byte for byte, can be a new act at all. Its own actor must have signed a new
 * request for it. If it says when it was done, it is a retry.
 */
export function mayBeRenewal(arrival: Arrival, relation: Relation | undefined): boolean {
  const { activity, evidence, relayer } = arrival;
  if (evidence !== "signature" || relayer !== undefined || isDated(activity)) return false;
  return relation === undefined || !isReplayed(arrival, relation);
}

/** Whether the relation that an activity began has ended since, with no other activity having begun it in between. */
async function hasEnded(context: ApplyContext, kind: RelationKind, object: string, arrival: Arrival): Promise<boolean> {
  const relation = await readRelation(context.tx, kind.name, context.author.id, object);
  if (!mayBeRenewal(arrival, relation)) return false;
  if (relation !== undefined) {
    const isLatest = relation.activity === undefined || relation.activity === arrival.activity.id;
    return isLatest && !relation.holds;
  }
  // The collections show only relations to what is local.
  return (await getDocument(context.tx, object))?.local === true && !(await kind.isShown(context, object));
}

/** The part of a table's entry that makes an activity begin a relation to each of its objects, and its `Undo` end it. */
export interface RelationRules extends Required<Pick<ActivityRules, "undo" | "isNewAct" | "relation">> {
  apply(context: ApplyContext, activity: Identified): Promise<Freshness>;
}

export function relationRules(kind: RelationKind): RelationRules {
  return {
    relation: kind.name,
    async apply(context, activity) {
      const haveBegun: boolean[] = [];
      for (const object of idsOf(activity.object)) haveBegun.push(await beginRelation(context, kind, object, activity));
      return haveBegun.length === 0 || haveBegun.includes(true) ? "current" : "overtaken";
    },
    async undo(context, undone, id) {
      const { undo: act = undone } = context;
      for (const object of idsOf(undone.object)) {
        if (await endRelation(context, kind, object, { act, undone, id })) continue;
        logNoEffect(context.server, act, `A later activity has begun the ${kind.name} of ${object} anew.`);
      }
    },
    async isNewAct(context, arrival) {
      for (const object of idsOf(arrival.activity.object)) {
        if (await hasEnded(context, kind, object, arrival)) return true;
      }
      return false;
    },
  };
}
