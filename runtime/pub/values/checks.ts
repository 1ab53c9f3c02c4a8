import { Activity, ASObject } from "../../../generated/activitystreams/index.js";
import { idsOf } from "../../model/items.js";
import { toArray } from "../../model/value.js";
import { Refusal } from "../refusal.js";
import type { ServerBase } from "../server.js";
import { type AnyValue, addressees, authorsOf, isValue } from "./fields.js";

const MAX_ID_BYTES = 1024;
const UNFIT_FOR_AN_ID: RegExp = /[\s\p{Cc}\p{Cs}]/u;

const UNFIT_FOR_A_KEY: RegExp = /[\p{Cc}\p{Cs}]/u;

export function typeNameOf(node: AnyValue): string {
  return toArray(node.type).join(", ").slice(0, 100) || "value without a type";
}

/** A value of an unknown type is taken for an activity if it has an activity's properties. */
export function isActivity(node: AnyValue): boolean {
  if (Activity.is(node as unknown)) return true;
  return !isKnown(node) && (node.actor !== undefined || node.object !== undefined);
}

function isKnown(node: AnyValue): boolean {
  return Object.keys(node.$is).some((iri) => iri !== ASObject.iri);
}

function isShort(text: string): boolean {
  return text.length * 3 <= MAX_ID_BYTES || new TextEncoder().encode(text).length <= MAX_ID_BYTES;
}

/** Refuses text that the store could not keep as the owner or an item of a collection. */
export function checkKeyText(text: string): void {
  if (typeof text === "string" && text !== "" && isShort(text) && !UNFIT_FOR_A_KEY.test(text)) return;
  const quoted = JSON.stringify(String(text).slice(0, 100));
  throw new Refusal(400, "invalid-id", `${quoted} is not plain text of 1 to ${MAX_ID_BYTES} bytes.`);
}

export function isFitForId(text: string): boolean {
  return isShort(text) && !UNFIT_FOR_AN_ID.test(text) && text.includes(":");
}

/** Refuses an id that is not an absolute IRI, or that is too long to be a key in the store. */
export function checkId(id: string): void {
  if (isFitForId(id)) return;
  const quoted = JSON.stringify(id.slice(0, 100));
  throw new Refusal(400, "invalid-id", `${quoted} is not an absolute IRI of at most ${MAX_ID_BYTES} bytes.`);
}

/** Refuses a value that the codec could not read in one of these fields, since it would be passed on unchecked. */
export function checkReadable(node: AnyValue, fields: readonly string[]): void {
  const unread = fields.find((field) => node.$unread?.[field] !== undefined);
  if (unread === undefined) return;
  throw new Refusal(400, "invalid-property", `"${unread}" has a value that is neither an IRI nor an object.`);
}

/** Refuses an activity that lacks what its types need, or exceeds a limit, whichever way it comes. */
export function checkActivity({ effects, limits }: ServerBase, activity: AnyValue): void {
  const { object = [], target = [] } = activity;
  checkReadable(activity, ["id", "actor"]);
  for (const { needs = [] } of effects.matching(activity)) {
    const missing = needs.find((field) => !activity[field]?.length);
    if (missing) throw new Refusal(400, `missing-${missing}`, `The ${typeNameOf(activity)} has no "${missing}".`);
  }
  const embedded = object.filter(isValue);
  // A second type may have no entry in the table, and still mean work for a callback.
  const isExempt = (each: AnyValue): boolean =>
    toArray(each.type).length === 1 && effects.permits(each, "hasUnlimitedObjects");
  const hasTooMany = (each: AnyValue): boolean =>
    [each.object, each.target, each.inReplyTo].some((list = []) => list.length > limits.objects) && !isExempt(each);
  if ([activity, ...embedded].some(hasTooMany)) {
    throw new Refusal(400, "too-many-objects", `An activity may have ${limits.objects} objects, targets or parents.`);
  }
  if (embedded.flatMap(authorsOf).length > limits.recipients) {
    throw new Refusal(400, "too-many-objects", `An activity's objects may have ${limits.recipients} authors in all.`);
  }
  if ([activity, ...embedded].some((node) => addressees(node).length > limits.recipients)) {
    throw new Refusal(400, "too-many-recipients", `An activity may have ${limits.recipients} addressees.`);
  }
  for (const id of [...toArray(activity.id), ...idsOf(activity.actor), ...idsOf(object), ...idsOf(target)]) checkId(id);
}
