// What tells one act from another, where peers use one id for several, and what puts acts in order.

import { idsOf } from "../../model/items.js";
import { sha256 } from "../accounts/book.js";
import type { AnyValue } from "./fields.js";

/** What an activity says about when it was done, in milliseconds by its own server's clock. */
export interface ActTime {
  readonly published?: number | undefined;
  /** A time stamp in its id, as NodeBB and snac write them. */
  readonly stamp?: number | undefined;
}

/** For how long a sender may go on retrying a delivery. Mastodon does for about two days. */
export const LONGEST_DELAY_MS: number = 48 * 3_600_000;

/** Seconds or milliseconds since 1970, from the year 2020 on, that are not part of a longer word. */
const TIME_STAMP: RegExp = /(?<![\da-z])(?:1[6-9]|2\d)\d{8}(?:\d{3}|\.\d{1,9})?(?![\da-z])/gi;

/** The last time stamp in an activity's id that was not copied from the id of its actor or its object. */
function stampOf({ id = "", actor, object }: AnyValue): number | undefined {
  const stamps = id.match(TIME_STAMP);
  if (stamps === null) return undefined;
  const named = [...idsOf(actor), ...idsOf(object)].join(" ");
  const own = stamps.findLast((stamp) => !named.includes(stamp));
  if (own === undefined) return undefined;
  return /^\d{13}$/.test(own) ? Number(own) : Number(own) * 1000;
}

export function timeOf(activity: AnyValue): ActTime {
  return { published: Date.parse(activity.published ?? "") || undefined, stamp: stampOf(activity) };
}

/** Whether one act is known to have been done before another. Only times of the same kind are compared. */
export function isEarlier(one: ActTime, other: ActTime): boolean {
  if (one.published !== undefined && other.published !== undefined) return one.published < other.published;
  return one.stamp !== undefined && other.stamp !== undefined && one.stamp < other.stamp;
}

/** Whether an activity says when it was done. If so, a new act would say another time, and the same bytes are a retry. */
export function isDated(activity: AnyValue): boolean {
  const { published, stamp } = timeOf(activity);
  return published !== undefined || stamp !== undefined;
}

function gistOf({ id, $is, object }: AnyValue): string {
  return JSON.stringify([id, Object.keys($is).toSorted(), idsOf(object).toSorted()]);
}

/** Whether two activities with one id do the same to the same objects. */
export function haveSameGist(one: AnyValue, other: AnyValue): boolean {
  return gistOf(one) === gistOf(other);
}

/** An id on an actor's origin, for an activity that has none of its own. The same content gives the same id. */
export async function standInId(actor: string, content: string): Promise<string> {
  return `${actor.split("#", 1)[0]}#activity-${await sha256(content)}`;
}

/** The id under which an activity is stored if its own is taken by another of the same actor's. */
export function idOfNamesake(actor: string, activity: AnyValue): Promise<string> {
  return standInId(actor, gistOf(activity));
}
