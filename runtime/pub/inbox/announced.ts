import { ASObject, Group } from "../../../generated/activitystreams/index.js";
import { sameOrigin } from "../../client/url.js";
import { idOf, idsOf } from "../../model/items.js";
import { isObject, type JsonObject, toArray } from "../../model/value.js";
import { Refusal } from "../refusal.js";
import { type Budget, refetch, unlessUnreachable } from "../remote/fetch.js";
import { isShutOut } from "../remote/identify.js";
import type { Server } from "../server.js";
import { hasLocalFollowers, keyOf } from "../store/collections.js";
import { getDocument, withObjectIds } from "../store/documents.js";
import type { AnnouncedJob } from "../tasks/runner.js";
import { isActivity } from "../values/checks.js";
import { type AnyValue, authorsOf, type Item, isValue } from "../values/fields.js";
import { type Arrival, type Authenticated, arrivalOf, Dropped, logDrop, type Passage } from "./arrival.js";
import { authenticateByOrigin, authenticateByProof } from "./evidence.js";

/** What one object of an `Announce` turns out to be. */
export interface SharedItem {
  /** Whose it is, as far as a block is concerned. A false claim here only hides the `Announce`. */
  readonly authors: readonly string[];
  /** The activity that a group passes on (FEP-1b12), if its own actor stands behind it. */
  readonly inner?: Authenticated | undefined;
  /** That activity as the group gave it, if its origin cannot be asked now. */
  readonly unreachable?: Item | undefined;
}

async function mayBeBlocked(server: Server, accounts: readonly string[]): Promise<boolean> {
  if (server.options.isBlocked !== undefined) return true;
  for (const id of accounts) if ((await server.database.countEntries(keyOf("blocks", id))).all > 0) return true;
  return false;
}

/** A group speaks for the actors on its own origin, as their server does. NodeBB gives no other evidence. */
function speaksFor({ author, profile }: Arrival, item: Item): item is AnyValue {
  return isValue(item) && Group.is(profile) && sameOrigin(idOf(item.actor), author.id);
}

/**
 * Authenticates an announced activity at its origin: by fetching it, or else by fetching its object, since many ids of
 * activities lead nowhere. A failure that may pass is thrown.
 */
async function askOrigin(
  server: Server,
  item: Item,
  group: string,
  budget: Budget,
): Promise<Authenticated | undefined> {
  const id = idOf(item);
  const claimed = isValue(item) ? item : undefined;
  const isOnActorsOrigin = claimed === undefined || sameOrigin(id, idOf(claimed.actor));
  // A server is never sent the fragment, so such an id would only fetch the object.
  const isFragmentOfObject = idsOf(claimed?.object).some((object) => id?.startsWith(`${object}#`));
  if (id !== undefined && isOnActorsOrigin && !isFragmentOfObject) {
    const fetched = authenticateByOrigin(await refetch(server, id, budget));
    if (fetched !== undefined) return fetched;
  }
  for (const { confirm } of claimed ? server.effects.matching(claimed) : []) {
    const activity = claimed && (await confirm?.(server, claimed, group, budget));
    const actor = idOf(activity?.actor);
    if (activity === undefined || actor === undefined) continue;
    return { activity, json: server.registry.serialize(activity), actor: { id: actor }, evidence: "origin" };
  }
  return undefined;
}

/** Authenticates an announced activity: as the group's own or its server's, by its proof, or at its origin. */
async function unwrap(server: Server, outer: Arrival, item: Item): Promise<Omit<SharedItem, "authors">> {
  const { author, profile, budget } = outer;
  const actor = isValue(item) ? idOf(item.actor) : undefined;
  const json = toArray(outer.json.object).find(
    (raw): raw is JsonObject => isObject(raw) && (raw.id ?? raw["@id"]) === idOf(item),
  );
  if (isValue(item) && actor !== undefined && json !== undefined) {
    if (actor === author.id || speaksFor(outer, item)) {
      const document = actor === author.id ? profile : undefined;
      return { inner: { activity: item, json, actor: { id: actor, document }, evidence: "group" } };
    }
    const proven = await authenticateByProof(server, { json, actor, context: outer.json["@context"] }, budget);
    if (proven !== undefined) return { inner: proven };
  }
  // A group sends in order, so asking it to try again would let one dead server hold up all its other members.
  return askOrigin(server, item, author.id, budget).then(
    (inner) => ({ inner }),
    (error) => unlessUnreachable(error) ?? { unreachable: item },
  );
}

/** Logs that an announced activity is given up. */
function logUnverified(server: Server, item: Item, why: string): void {
  const activity = isValue(item) ? item : ASObject.create({ id: item });
  logDrop(server, activity, new Dropped("unverified", `It has no valid proof, and its origin ${why}.`));
}

async function inspect(server: Server, outer: Arrival, item: Item): Promise<SharedItem> {
  const id = idOf(item);
  const stored = await getDocument(server.database, id);
  // What is stored is not fetched again. What costs no fetch is received again, as it may be new under an old id.
  if (stored !== undefined && !speaksFor(outer, item)) return { authors: [stored.owner] };
  const claimed = isValue(item) ? authorsOf(item) : [];
  const mayBeActivity = isValue(item) ? item.actor !== undefined && isActivity(item) : Group.is(outer.profile);
  if (mayBeActivity) {
    const { inner, unreachable } = await unwrap(server, outer, item);
    if (unreachable !== undefined) return { authors: claimed, unreachable };
    if (inner !== undefined) return { authors: [...claimed, inner.actor.id], inner };
    // A bare id may be that of a boosted post, which is no activity and is not dropped.
    const isBoost =
      !isValue(item) && (await refetch(server, item, outer.budget).catch(unlessUnreachable)) !== undefined;
    if (!isBoost) logUnverified(server, item, "does not confirm it");
  }
  const isBelieved = isValue(item) && sameOrigin(id, outer.author.id);
  if (id === undefined || isBelieved || !(await mayBeBlocked(server, outer.accounts))) return { authors: claimed };
  const fetched = await refetch(server, id, outer.budget).catch(unlessUnreachable);
  return { authors: [...claimed, ...(fetched ? authorsOf(fetched.value) : [])] };
}

/** Finds out what an activity shares and whose that is. It is dropped if one of those authors is shut out. */
export async function inspectShared(server: Server, arrival: Arrival): Promise<Arrival> {
  const { claimed, through } = arrival;
  if (through === "announce" || !server.effects.has(claimed, "sharesObjects")) return arrival;
  const shared = await Promise.all((claimed.object ?? []).map((item) => inspect(server, arrival, item)));
  for (const author of shared.flatMap(({ authors }) => authors)) {
    if (await isShutOut(server, author)) throw new Dropped("blocked", `${author} is blocked on this server.`);
  }
  return { ...arrival, shared };
}

/** The arrival of an activity that a group passed on. One whose id is not its actor's to give is dropped. */
async function arrivalThrough(server: Server, inner: Authenticated, passage: Passage): Promise<Arrival[]> {
  try {
    return [await arrivalOf(server, inner, passage)];
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    logDrop(server, inner.activity, new Dropped("refused", error.message));
    return [];
  }
}

/** The activities that an `Announce` passes on, each to be received in its own right. */
export async function announcedArrivals(server: Server, outer: Arrival): Promise<Arrival[]> {
  const { author, profile, posted, budget, accounts, shared } = outer;
  const relayer = { id: author.id, document: profile };
  const passage = { through: "announce", group: author.id, relayer, posted, budget, accounts } as const;
  const arrivals: Arrival[] = [];
  for (const { inner } of shared) if (inner) arrivals.push(...(await arrivalThrough(server, inner, passage)));
  return arrivals;
}

/** The jobs that ask again for announced activities. Only a group that an account follows may cause them. */
export async function postponedFetches(server: Server, arrival: Arrival): Promise<AnnouncedJob[]> {
  const { author, accounts, shared } = arrival;
  const items = shared.flatMap(({ unreachable }) => unreachable ?? []);
  if (items.length === 0) return [];
  if (!(await hasLocalFollowers(server.database, author.id))) {
    for (const item of items) logUnverified(server, item, "cannot be reached");
    return [];
  }
  return items.map((item) => {
    const claimed = isValue(item) ? { claimed: server.registry.serialize(withObjectIds(item)) } : {};
    return { kind: "announced", id: idOf(item) ?? "", group: author.id, accounts, ...claimed };
  });
}

/** Asks again for an announced activity. It throws if the origin still cannot be reached, unless this is the last try. */
export async function refetchAnnounced(server: Server, job: AnnouncedJob, isLastTry: boolean): Promise<Arrival[]> {
  const { id, claimed, group, accounts } = job;
  const budget = { fetches: server.limits.fetches };
  const item = claimed ? await server.registry.parseAsync(claimed) : id;
  const asking = askOrigin(server, item, group, budget);
  const inner = await (isLastTry ? asking.catch(unlessUnreachable) : asking);
  if (inner === undefined) logUnverified(server, item, "has not confirmed it");
  const passage = { through: "announce", group, relayer: { id: group }, budget, accounts } as const;
  return inner === undefined ? [] : arrivalThrough(server, inner, passage);
}
