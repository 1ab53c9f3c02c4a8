import { Announce, Delete, Update } from "../../../generated/activitystreams/index.js";
import { FetchError } from "../../client/errors.js";
import { originOf } from "../../client/url.js";
import { idsOf } from "../../model/items.js";
import { keyOf } from "../collections.js";
import type { Posted } from "../delegate.js";
import { getDocument } from "../documents.js";
import { type Caller, checkNotShutOut, isShutOut } from "../identify.js";
import { type Identified, isPublic, type Node } from "../node.js";
import { Refusal } from "../refusal.js";
import type { Server } from "../server.js";
import { addressedAccounts, concernedAccounts, followersUrlOf, withDocument } from "./addressed.js";
import { admit, checkIncoming } from "./admit.js";
import { announcedBy } from "./announced.js";
import { authenticate, findSigner } from "./authenticate.js";
import type { Throttle } from "./rate-limit.js";
import { receive } from "./receive.js";
import type { Budget, Vouched } from "./vouch.js";

/** How an activity got here. */
interface Way {
  readonly posted: Posted<unknown>;
  readonly budget: Budget;
  /** Who passed it on, if that is not its actor. */
  readonly relayer: Caller | undefined;
  /** The owner of the inbox, or for an announced activity the accounts that the `Announce` is for. */
  readonly accounts: readonly string[];
  readonly through: "shared-inbox" | "own-inbox" | "announce";
}

/** An account's activity comes back when a group or a forwarder passes it on. Nothing else may bear its name. */
async function checkEcho({ database }: Server, { id }: Node, actor: string): Promise<void> {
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

async function accept(server: Server, found: Vouched, way: Way): Promise<void> {
  const { posted, budget, relayer, through } = way;
  if (await server.accounts.isLocal(found.actor.id)) return checkEcho(server, found.activity, found.actor.id);
  await checkNotShutOut(server, found.actor.id);
  const actor = await withDocument(server, found.actor, budget);
  const vouched = { ...found, actor };
  const admitted = await admit(server, vouched, budget);
  const context = { request: posted.request, data: server.data };
  const replacement = (await server.options.beforeInbox?.(admitted.activity as never, context)) ?? admitted.activity;
  const activity = { ...replacement, id: admitted.activity.id };
  const accounts = await accountsFor(server, vouched, activity, way);

  const announced =
    through === "announce" || !Announce.is(activity) ? [] : await announcedBy(server, vouched, accounts, budget);
  const authors = announced.flatMap((each) => each.authors);
  for (const author of authors) if (await isShutOut(server, author)) return;
  for (const { inner } of announced) {
    // The group has done nothing wrong if what it passes on is refused.
    await (inner &&
      accept(server, inner, { posted, budget, relayer: actor, accounts, through: "announce" }).catch(ignoreRefusal));
  }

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
  });
  if (isFirst && idsOf(activity.object).includes(actor.id)) await reconsider(server, actor.id, activity);
}

function ignoreRefusal(error: unknown): void {
  if (!(error instanceof Refusal)) throw error;
}

/** The account whose inbox is at a URL; none for the shared inbox. */
async function ownersOf({ origin, paths, accounts }: Server, { pathname }: URL): Promise<string[]> {
  if (pathname === paths.sharedInbox) return [];
  const record = await accounts.at(origin + pathname);
  if (record?.addresses.inbox === origin + pathname) return [record.id];
  throw new Refusal(404, "unknown-account", "No account has this inbox.");
}

export async function postInbox(server: Server, posted: Posted<unknown>, throttle: Throttle): Promise<void> {
  const accounts = await ownersOf(server, posted.url);
  checkIncoming(server, posted.value);
  const signer = await findSigner(server, posted);
  if (signer === "gone") return;
  // An origin is counted only once it is proven, so that nobody can use up another's allowance.
  if (signer !== undefined) {
    throttle(originOf(signer.id) ?? signer.id);
    await checkNotShutOut(server, signer.id);
  }
  const [actor = ""] = idsOf((posted.value as Node).actor);
  if (signer !== undefined && (await server.accounts.isLocal(actor))) return checkEcho(server, posted.value, actor);
  const budget = { fetches: server.limits.fetches };
  const vouched = await authenticate(server, posted, signer, budget);
  if (signer === undefined) throttle(`unsigned ${originOf(vouched.actor.id)}`);
  const relayer = signer?.id === vouched.actor.id ? undefined : signer;
  const through = accounts.length === 0 ? "shared-inbox" : "own-inbox";
  await accept(server, vouched, { posted, budget, relayer, accounts, through }).catch((error) => {
    if (!(error instanceof FetchError)) throw error;
    throw new Refusal(503, "object-unreachable", `${error.url} cannot be fetched now.`, { "retry-after": "60" });
  });
}
