import { Group } from "../../../generated/activitystreams/index.js";
import { sameOrigin } from "../../client/url.js";
import { idOf } from "../../model/items.js";
import { isObject, type JsonObject, toArray } from "../../model/value.js";
import { Refusal } from "../refusal.js";
import { refetch, unlessUnreachable } from "../remote/fetch.js";
import { isShutOut } from "../remote/identify.js";
import type { Server } from "../server.js";
import { hasLocalFollowers, keyOf } from "../store/collections.js";
import { getDocument } from "../store/documents.js";
import type { AnnouncedJob } from "../tasks/runner.js";
import { isActivity } from "../values/checks.js";
import { authorsOf, type Item, isValue } from "../values/fields.js";
import { type Arrival, type Authenticated, arrivalOf, Dropped, logDrop, type Passage } from "./arrival.js";
import { authenticateByOrigin, authenticateByProof } from "./evidence.js";

/** What one object of an `Announce` turns out to be. */
export interface SharedItem {
  /** Whose it is, as far as a block is concerned. A false claim here only hides the `Announce`. */
  readonly authors: readonly string[];
  /** The activity that a group passes on (FEP-1b12), if its own actor stands behind it. */
  readonly inner?: Authenticated | undefined;
  /** That activity's id, if its origin cannot be asked now. */
  readonly unreachable?: string | undefined;
}

async function mayBeBlocked(server: Server, accounts: readonly string[]): Promise<boolean> {
  if (server.options.isBlocked !== undefined) return true;
  for (const id of accounts) if ((await server.database.countEntries(keyOf("blocks", id))).all > 0) return true;
  return false;
}

/** Authenticates an announced activity: as the group's own, by its proof, or by fetching it. */
async function unwrap(server: Server, outer: Arrival, item: Item): Promise<Omit<SharedItem, "authors">> {
  const { author, profile, evidence, budget } = outer;
  const id = idOf(item);
  const actor = isValue(item) ? idOf(item.actor) : undefined;
  const json = toArray(outer.json.object).find(
    (raw): raw is JsonObject => isObject(raw) && (raw.id ?? raw["@id"]) === id,
  );
  if (isValue(item) && actor !== undefined && json !== undefined) {
    if (actor === author.id && evidence !== "local") {
      return { inner: { activity: item, json, actor: { id: actor, document: profile }, evidence } };
    }
    const proven = await authenticateByProof(server, { json, actor, context: outer.json["@context"] }, budget);
    if (proven !== undefined) return { inner: proven };
  }
  if (id === undefined || (actor !== undefined && !sameOrigin(id, actor))) return {};
  // A group sends in order, so asking it to try again would let one dead server hold up all its other members.
  return refetch(server, id, budget).then(
    (fetched) => ({ inner: authenticateByOrigin(fetched) }),
    (error) => unlessUnreachable(error) ?? { unreachable: id },
  );
}

async function inspect(server: Server, outer: Arrival, item: Item): Promise<SharedItem> {
  const id = idOf(item);
  const stored = await getDocument(server.database, id);
  if (stored !== undefined) return { authors: [stored.owner] };
  const claimed = isValue(item) ? authorsOf(item) : [];
  const mayBeActivity = isValue(item) ? item.actor !== undefined && isActivity(item) : Group.is(outer.profile);
  if (mayBeActivity) {
    const { inner, unreachable } = await unwrap(server, outer, item);
    if (unreachable !== undefined) return { authors: claimed, unreachable };
    if (inner !== undefined) return { authors: [...claimed, inner.actor.id], inner };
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
export async function postponedFetches({ database }: Server, arrival: Arrival): Promise<AnnouncedJob[]> {
  const { author, accounts, shared } = arrival;
  const ids = shared.flatMap(({ unreachable }) => unreachable ?? []);
  if (ids.length === 0 || !(await hasLocalFollowers(database, author.id))) return [];
  return ids.map((id) => ({ kind: "announced", id, group: author.id, accounts }));
}

/** Asks again for an announced activity. It throws if the origin still cannot be reached. */
export async function refetchAnnounced(server: Server, { id, group, accounts }: AnnouncedJob): Promise<Arrival[]> {
  const budget = { fetches: server.limits.fetches };
  const inner = authenticateByOrigin(await refetch(server, id, budget));
  const passage = { through: "announce", group, relayer: { id: group }, budget, accounts } as const;
  return inner === undefined ? [] : arrivalThrough(server, inner, passage);
}
