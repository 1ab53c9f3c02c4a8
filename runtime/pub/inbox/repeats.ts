// Peers send one activity several times, and some use one id for several acts. This file tells the two apart.

import { stringAt } from "../../client/members.js";
import type { ActivityRules, ApplyContext } from "../effects/rules.js";
import type { Server } from "../server.js";
import { getDocument, valueIn } from "../store/documents.js";
import { idTaken } from "../store/ownership.js";
import { haveSameGist, idOfNamesake, isDated, isEarlier, LONGEST_DELAY_MS, timeOf } from "../values/acts.js";
import type { AnyValue } from "../values/fields.js";
import type { Arrival } from "./arrival.js";

/** What an activity is whose id has been seen before. */
export type Repeat =
  /** The same act again: a retry, a relayed copy, or a delivery to a further inbox. */
  | "duplicate"
  /** An act whose `Undo` came first. */
  | "undone"
  /** The same thing done again, which takes the earlier act's place. */
  | "renewed"
  /** Another thing altogether, which must come again under this id. */
  | { readonly newId: string };

/** Whether an activity is another than the one whose place an early `Undo` took: a later one, by either's clock. */
function comesAfter({ clock }: Server, activity: AnyValue, placeholder: AnyValue): boolean {
  if ("formerType" in placeholder) return false;
  if (isDated(activity)) return isEarlier({ published: timeOf(placeholder).published }, timeOf(activity));
  return clock.now() - Date.parse(stringAt(placeholder, "deleted") ?? "") > LONGEST_DELAY_MS;
}

/** Finds out what an activity is whose id is taken. `entries` are those whose side effects it would have. */
export async function recognise(
  context: ApplyContext,
  arrival: Arrival,
  entries: readonly ActivityRules[],
): Promise<Repeat> {
  const { server, tx, author } = context;
  const { activity } = arrival;
  const stored = await getDocument(tx, activity.id);
  if (stored !== undefined && stored.owner !== author.id) throw idTaken(activity.id);
  if (stored === undefined) return "undone";
  if (author.local) return stored.deleted ? "undone" : "duplicate";
  const earlier = valueIn(server, stored);
  if (stored.deleted) return comesAfter(server, activity, earlier) ? "renewed" : "undone";
  if (!haveSameGist(activity, earlier)) return { newId: await idOfNamesake(author.id, activity) };
  if (arrival.isConfirmed) return "renewed";
  if (isEarlier(timeOf(activity), timeOf(earlier))) return "duplicate";
  // Whether an activity that stores objects is new depends on those objects, whatever time it gives.
  const isLater = isEarlier(timeOf(earlier), timeOf(activity));
  if (isLater && !server.effects.has(activity, "storesObjects")) return "renewed";
  for (const { isNewAct } of entries) if (await isNewAct?.(context, arrival)) return "renewed";
  return "duplicate";
}
