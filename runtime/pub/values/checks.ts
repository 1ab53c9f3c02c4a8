import * as streams from "../../../generated/activitystreams/index.js";
import { idsOf } from "../../model/items.js";
import type { AnyType } from "../../model/type.js";
import { toArray } from "../../model/value.js";
import type { Limits } from "../options.js";
import { Refusal } from "../refusal.js";
import { addressees, isNode, type Node } from "./fields.js";

const MAX_ID_BYTES = 1024;
const UNFIT_FOR_AN_ID: RegExp = /[\s\p{Cc}\p{Cs}]/u;

const needTarget = (): readonly AnyType[] => [streams.Add, streams.Remove];
const needObject = (): readonly AnyType[] => [
  ...[streams.Create, streams.Update, streams.Delete, streams.Follow, streams.Accept, streams.Reject],
  ...[streams.Add, streams.Remove, streams.Like, streams.Announce, streams.Block, streams.Undo],
];

export function typeNameOf(node: Node): string {
  return toArray(node.type).join(", ").slice(0, 100) || "value without a type";
}

/** A value of an unknown type is taken for an activity if it has an activity's properties. */
export function isActivity(node: Node): boolean {
  return streams.Activity.is(node) || (!isKnown(node) && (node.actor !== undefined || node.object !== undefined));
}

function isKnown(node: Node): boolean {
  return Object.keys(node.$is).some((iri) => iri !== streams.ASObject.iri);
}

/** Ids become keys in the store. */
export function checkId(id: string): void {
  const isShort = id.length * 3 <= MAX_ID_BYTES || new TextEncoder().encode(id).length <= MAX_ID_BYTES;
  if (isShort && !UNFIT_FOR_AN_ID.test(id) && id.includes(":")) return;
  const quoted = JSON.stringify(id.slice(0, 100));
  throw new Refusal(400, "invalid-id", `${quoted} is not an absolute IRI of at most ${MAX_ID_BYTES} bytes.`);
}

/** A value that fits no range would be passed on unchecked. */
export function checkReadable(node: Node, fields: readonly string[]): void {
  const unread = fields.find((field) => node.$unread?.[field] !== undefined);
  if (unread === undefined) return;
  throw new Refusal(400, "invalid-property", `"${unread}" has a value that is neither an IRI nor an object.`);
}

/** What is asked of every activity, whichever way it comes. */
export function checkShape(activity: Node, limits: Limits): void {
  const { object = [], target = [] } = activity;
  checkReadable(activity, ["id", "actor"]);
  if (object.length === 0 && needObject().some((type) => type.is(activity))) {
    throw new Refusal(400, "missing-object", `The ${typeNameOf(activity)} has no "object".`);
  }
  if (target.length === 0 && needTarget().some((type) => type.is(activity))) {
    throw new Refusal(400, "missing-target", `The ${typeNameOf(activity)} has no "target".`);
  }
  const embedded = object.filter(isNode);
  const lists = [object, target, ...embedded.map(({ inReplyTo = [] }) => inReplyTo)];
  // A Flag names every post that it reports, and has no side effect for each.
  if (!streams.Flag.is(activity) && lists.some((list) => list.length > limits.objects)) {
    throw new Refusal(400, "too-many-objects", `An activity may have ${limits.objects} objects, targets or parents.`);
  }
  if ([activity, ...embedded].some((node) => addressees(node).length > limits.recipients)) {
    throw new Refusal(400, "too-many-recipients", `An activity may have ${limits.recipients} addressees.`);
  }
  for (const id of [...toArray(activity.id), ...idsOf(activity.actor), ...idsOf(object), ...idsOf(target)]) checkId(id);
}
