import { idsOf } from "../../model/items.js";
import type { Server } from "../server.js";
import { keyOf } from "../store/collections.js";
import type { Change } from "../store/commit.js";
import { getHeaders } from "../store/headers.js";
import { trace } from "../trace.js";
import type { AnyValue, Identified } from "../values/fields.js";
import type { ActivityRules, ApplyContext, Circumstances, Freshness } from "./rules.js";

/** The side effects that one activity will have, with what they fetched beforehand. */
export interface PreparedEffects {
  readonly entries: readonly ActivityRules[];
  /** What each entry's `prepare` gave, in the same order. */
  readonly results: readonly unknown[];
  /** The accounts that an application's effect is likely to act for. Locking them early spares it a second run. */
  readonly locks: readonly string[];
}

export const NO_EFFECTS: PreparedEffects = { entries: [], results: [], locks: [] };

/** An activity for more accounts than this is a broadcast, which an effect is unlikely to answer for each. */
const MOST_LOCKED_RECIPIENTS = 8;

async function likelyLocks(server: Server, activity: Identified, accounts: readonly string[]): Promise<string[]> {
  const named = await getHeaders(server.database, [...idsOf(activity.object), ...idsOf(activity.target)]);
  const owners = [...named.values()].filter(({ local }) => local).map(({ owner }) => owner);
  return accounts.length > MOST_LOCKED_RECIPIENTS ? owners : [...owners, ...accounts];
}

/** Runs the part of the side effects that may use the network. */
export async function prepareEffects(
  server: Server,
  entries: readonly ActivityRules[],
  activity: Identified,
  circumstances: Circumstances,
): Promise<PreparedEffects> {
  const results: unknown[] = [];
  for (const entry of entries) results.push(entry.prepare && (await entry.prepare(server, activity, circumstances)));
  const mayActForAccounts = entries.some(
    ({ isDefinedByApplication, alongside }) => isDefinedByApplication && !alongside,
  );
  const locks = mayActForAccounts ? await likelyLocks(server, activity, circumstances.accounts) : [];
  return { entries, results, locks };
}

export function applyContextOf(server: Server, change: Change, circumstances: Circumstances): ApplyContext {
  const { author, accounts, group, profile, json, signedAt, revived } = circumstances;
  const given = { author, accounts, group, profile, json, signedAt, revived };
  return { ...given, server, change, tx: change.tx, previous: new Map() };
}

function traceStep({ server, author }: ApplyContext, entry: ActivityRules, step: "apply" | "undo", id?: string): void {
  if (entry[step] === undefined) return;
  const { type, isDefinedByApplication, alongside = false } = entry;
  const fields = { type: type.name, step, builtIn: !isDefinedByApplication, alongside, local: author.local };
  trace(server, "effect-started", id, fields);
}

function hasApplicationUndo({ isDefinedByApplication, undo }: ActivityRules): boolean {
  return isDefinedByApplication === true && undo !== undefined;
}

/**
 * Runs an activity's side effects in order, until one finds it overtaken. The built-in ones are given `claimed`, which
 * may embed what its actor cannot speak for, since they check that against the store.
 */
export async function applyEffects(
  context: ApplyContext,
  { entries, results }: PreparedEffects,
  activity: Identified,
  claimed: Identified = activity,
): Promise<Freshness> {
  for (const [index, entry] of entries.entries()) {
    traceStep(context, entry, "apply", activity.id);
    const freshness = await entry.apply?.(context, entry.isDefinedByApplication ? activity : claimed, results[index]);
    if (freshness === "overtaken") return freshness;
  }
  if (entries.some(hasApplicationUndo)) {
    await context.tx.addEntry(keyOf("undoable", context.author.id), { item: activity.id, public: false });
  }
  return "current";
}

/**
 * Takes an activity's side effects back, last first. A built-in reverse can be repeated safely. An application's runs
 * only for an activity that it was applied to, and only once.
 */
export async function reverseEffects(context: ApplyContext, activity: AnyValue, id?: string): Promise<void> {
  const { server, tx, author } = context;
  const entries = server.effects.chosen(activity);
  const mayBeApplied = id !== undefined && entries.some(hasApplicationUndo);
  const wasApplied = mayBeApplied && (await tx.removeEntry(keyOf("undoable", author.id), id));
  for (const entry of entries.toReversed()) {
    if (entry.isDefinedByApplication && !wasApplied) continue;
    traceStep(context, entry, "undo", id);
    await entry.undo?.(context, activity, id);
  }
}
