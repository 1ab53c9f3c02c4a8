// Pinned posts, as Mastodon has them: an actor's `featured` collection, changed by `Add` and `Remove`.
import { type Activity, Add, ASObject, idOf, idsOf, Remove, type Resource } from "../../index.js";
import {
  type Account,
  defineEffect,
  type Effect,
  type EffectContext,
  type PrepareContext,
  Refusal,
} from "../../pub/index.js";
import { addresseesOf, isPublic, isSameOrigin } from "../addressing.js";
import { fetchPublicPost, storeFetched, unlessUnreachable } from "../fetching.js";
import { isPost, type Post } from "../posts.js";
import { obtain } from "../reading/backfill.js";
import { type ReadOptions, readerIdOf, safeToShow, visibleAmong } from "../reading/visible.js";
import { type AccountName, actorIdOf, requireAccount, type Server } from "../server.js";

export const FEATURED = "featured";
const MAX_PINS = 50;

export function featuredOf(account: string): string {
  return `${account}/${FEATURED}`;
}

/** What `pinned` takes. */
export interface PinnedOptions extends ReadOptions {
  /** How many requests may be made to ask a remote actor's server, as GoToSocial, which sends no pins, needs. Default: 0. */
  readonly fetches?: number | undefined;
}

/** Whether an `Add` or a `Remove` changes its own actor's pins. */
async function isAboutPins({ target }: Activity, { author, local, client }: PrepareContext<unknown>): Promise<boolean> {
  if (local) return idsOf(target).includes(featuredOf(author));
  if (!isSameOrigin(idOf(target), author)) return false;
  const profile = await client.fetchActor(author).catch(unlessUnreachable);
  return ASObject.is(profile) && idsOf(target).includes(idOf(profile.featured) ?? "");
}

/** The pinned posts that are missing here, or `undefined` if the activity pins nothing. */
async function fetchPinned(add: Add, context: PrepareContext<unknown>): Promise<Post[] | undefined> {
  if (!(await isAboutPins(add, context))) return undefined;
  const posts: Post[] = [];
  for (const id of context.local ? [] : idsOf(add.object)) {
    const isMissing = isSameOrigin(id, context.author) && (await context.ownership(id)) === undefined;
    const post = isMissing ? await fetchPublicPost(id, context.fetch) : undefined;
    if (post !== undefined) posts.push(post);
  }
  return posts;
}

/** Pins the author's own posts. Mastodon also features hashtags this way, so a peer's other objects are passed over. */
async function addPins(add: Add, context: EffectContext<unknown, Post[] | undefined>): Promise<void> {
  const { author, local, prepared } = context;
  if (prepared === undefined) return;
  for (const post of prepared) await storeFetched(context, post);
  for (const id of idsOf(add.object)) {
    const [post, ownership] = [await context.get(id), await context.ownership(id)];
    const isOwn = isPost(post) && ownership?.owner === author;
    const account = local ? await context.account(author) : undefined;
    if (account && !(isOwn && (isPublic(post) || addresseesOf(post).includes(account.followers)))) {
      throw new Refusal(403, "cannot-pin", `${id} is not a post that ${author} has published to its followers.`);
    }
    if (isOwn) await context.add(author, FEATURED, id, { public: ownership.public });
  }
  if (local && (await context.count(author, FEATURED)) > MAX_PINS) {
    throw new Refusal(409, "cannot-pin", `An account may pin ${MAX_PINS} posts.`);
  }
}

async function removePins(activity: Activity, context: EffectContext<unknown, unknown>): Promise<void> {
  for (const id of idsOf(activity.object)) await context.remove(context.author, FEATURED, id);
}

async function reachFollowers(
  activity: Activity,
  context: PrepareContext<unknown>,
): Promise<{ to: string[] } | undefined> {
  if (addresseesOf(activity).length > 0 || !(await isAboutPins(activity, context))) return undefined;
  return { to: idsOf((await context.account(context.author))?.followers) };
}

export const pinEffects: readonly Effect[] = [
  defineEffect(Add, {
    alongside: true,
    servesWhole: [FEATURED],
    reaches: reachFollowers,
    prepare: fetchPinned,
    apply: addPins,
  }),
  defineEffect(Remove, {
    alongside: true,
    reaches: reachFollowers,
    prepare: isAboutPins,
    apply: (remove, context: EffectContext<unknown, boolean>) => context.prepared && removePins(remove, context),
  }),
  defineEffect(ASObject, {
    async watch({ id, owner, before, after }, context) {
      if (before === undefined || (after !== undefined && isPublic(after))) return;
      // The pin says whether its post was public. A source's post has changed already, so `before` does not.
      const isHiddenNow = after === undefined || (await context.entry(owner, FEATURED, id))?.public;
      if (isHiddenNow) await context.remove(owner, FEATURED, id);
    },
  }),
];

/** Pins or unpins one of an account's posts, and tells its followers. */
export async function changePin(
  server: Server,
  account: AccountName,
  post: string | Resource,
  type: typeof Add | typeof Remove,
): Promise<void> {
  const sender: Account = await requireAccount(server, account);
  await server.send(sender, type.create({ object: idOf(post), target: featuredOf(sender.id) }));
}

/** Reads a remote actor's `featured`, stores the posts that it names, and gives their ids. */
async function askServer(server: Server, actor: string, fetches: number): Promise<string[] | undefined> {
  const budget = { fetches };
  const profile = await server.client.fetchActor(actor, { budget });
  const url = ASObject.is(profile) ? idOf(profile.featured) : undefined;
  if (url === undefined || !isSameOrigin(url, actor)) return undefined;
  const ids: string[] = [];
  for await (const item of server.client.items(url, { budget, limit: MAX_PINS })) {
    const post = isSameOrigin(idOf(item), actor) ? await obtain(server, item, budget) : undefined;
    if (post !== undefined && idOf(post.attributedTo) === actor) ids.push(post.id);
  }
  return ids;
}

/** The posts that a local or a remote actor has pinned, the latest first. */
export async function pinned(server: Server, given: AccountName, options: PinnedOptions = {}): Promise<Post[]> {
  const [id, reader] = [await actorIdOf(server, given), await readerIdOf(server, options)];
  const { fetches = 0 } = options;
  const isAsked = fetches > 0 && !isSameOrigin(id, server.origin) && (await server.isShown(id, reader));
  const served = isAsked ? await askServer(server, id, fetches).catch(unlessUnreachable) : undefined;
  const ids = served ?? (await server.entries({ id }, FEATURED, { limit: MAX_PINS })).map(({ item }) => item);
  return [...(await visibleAmong(server, ids, reader)).values()].map((post) => safeToShow(server, post));
}
