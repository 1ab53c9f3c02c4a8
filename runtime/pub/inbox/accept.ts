import { Announce, Delete, Update } from "../../../generated/activitystreams/index.js";
import { FetchError } from "../../client/errors.js";
import { idsOf } from "../../model/items.js";
import type { Posted } from "../http/delegate.js";
import { Refusal } from "../refusal.js";
import { type Caller, checkNotShutOut, isShutOut } from "../remote/identify.js";
import type { Server } from "../server.js";
import { hasLocalFollowers, keyOf } from "../store/collections.js";
import { getDocument } from "../store/documents.js";
import type { AnnouncedJob } from "../tasks/runner.js";
import { type Identified, isPublic, type Node } from "../values/fields.js";
import { addressedAccounts, concernedAccounts, followersUrlOf, withDocument } from "./addressed.js";
import { admit } from "./admit.js";
import { type Announced, announcedBy } from "./announced.js";
import { receive } from "./receive.js";
import { type Budget, refetch, type Vouched, vouchByOrigin } from "./vouch.js";

/** How an activity got here. */
interface Way {
  /** There is no request behind a fetch that is tried again. */
  readonly posted?: Posted<unknown> | undefined;
  readonly budget: Budget;
  /** Who passed it on, if that is not its actor. */
  readonly relayer: Caller | undefined;
  /** The owner of the inbox, or for an announced activity the accounts that the `Announce` is for. */
  readonly accounts: readonly string[];
  readonly through: "shared-inbox" | "own-inbox" | "announce";
}

/** An account's activity comes back when a group or a forwarder passes it on. Nothing else may bear its name. */
export async function checkEcho({ database }: Server, { id }: Node, actor: string): Promise<void> {
  if ((await getDocument(database, id))?.owner === actor) return;
  throw new Refusal(403, "local-actor", `${actor} is a local actor, and has sent no such activity.`);
}

async function accountsFor(server: Server, vouched: Vouched, activity: Identified, way: Way): Promise<string[]> {
  const relayers = way.relayer ? [way.relayer] : [];
  const senders = way.through === "shared-inbox" ? [vouched.actor, ...relayers] : [];
  const isEntrusted = !vouched.isFetched || isPublic(activity);
  const addressed = await addressedAccounts(server, activity, senders);
  const concerned = way.through === "own-inbox" ? [] : await concernedAccounts(server, activity);
  return [...new Set([...(isEntrusted ? way.accounts : []), ...addressed, ...concerned])];
}

/** An actor that changes is fetched anew, and not just forgotten: a key must be in hand for its `Delete`. */
async function reconsider({ client }: Server, actor: string, activity: Node): Promise<void> {
  if (Delete.is(activity)) client.forget(actor);
  if (Update.is(activity)) await client.fetchActor(actor, { fresh: true }).catch(() => client.forget(actor));
}

/** Only a group that an account follows may make this server ask again. */
async function postponedOf(
  { database }: Server,
  announced: readonly Announced[],
  group: string,
  accounts: readonly string[],
): Promise<AnnouncedJob[]> {
  const ids = announced.flatMap(({ unreachable }) => unreachable ?? []);
  if (ids.length === 0 || !(await hasLocalFollowers(database, group))) return [];
  return ids.map((id) => ({ kind: "announced", id, group, accounts }));
}

/** Takes an authenticated activity in, and whatever activity it announces. */
export async function accept(server: Server, found: Vouched, way: Way): Promise<void> {
  const { posted, budget, relayer, through } = way;
  if (await server.accounts.isLocal(found.actor.id)) return checkEcho(server, found.activity, found.actor.id);
  await checkNotShutOut(server, found.actor.id);
  const actor = await withDocument(server, found.actor, budget);
  const vouched = { ...found, actor };
  const admitted = await admit(server, vouched, budget);
  const context = { request: posted?.request, data: server.data };
  const replacement = (await server.options.beforeInbox?.(admitted.activity as never, context)) ?? admitted.activity;
  const activity = { ...replacement, id: admitted.activity.id };
  const accounts = await accountsFor(server, vouched, activity, way);

  const announced =
    through === "announce" || !Announce.is(activity) ? [] : await announcedBy(server, vouched, accounts, budget);
  const authors = announced.flatMap((each) => each.authors);
  for (const author of authors) if (await isShutOut(server, author)) return;
  for (const { inner } of announced) await acceptAnnounced(server, inner, { posted, budget, relayer: actor, accounts });

  const followers = followersUrlOf(actor);
  const collections = new Map(followers === undefined ? [] : [[followers, keyOf("followers", actor.id)]]);
  const isFirst = await receive(server, {
    activity,
    claimed: replacement === admitted.activity ? admitted.claimed : activity,
    author: { id: actor.id, local: false, collections },
    profile: actor.document,
    accounts,
    others: [...authors, ...(relayer ? [relayer.id] : [])],
    original: through === "announce" || found.isFetched ? undefined : posted,
    budget,
    group: through === "announce" ? relayer?.id : undefined,
    postponed: await postponedOf(server, announced, actor.id, accounts),
  });
  if (isFirst && idsOf(activity.object).includes(actor.id)) await reconsider(server, actor.id, activity);
}

/** The group has done nothing wrong if what it passes on is refused. */
async function acceptAnnounced(server: Server, inner: Vouched | undefined, way: Omit<Way, "through">): Promise<void> {
  try {
    if (inner !== undefined) await accept(server, inner, { ...way, through: "announce" });
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
  }
}

/** Asks again for an announced activity, and says whether its origin answered. */
export async function receiveAnnounced(server: Server, { id, group, accounts }: AnnouncedJob): Promise<boolean> {
  const budget = { fetches: server.limits.fetches };
  try {
    const inner = vouchByOrigin(await refetch(server, id, budget));
    await acceptAnnounced(server, inner, { budget, relayer: { id: group }, accounts });
    return true;
  } catch (error) {
    if (error instanceof FetchError) return false;
    throw error;
  }
}
