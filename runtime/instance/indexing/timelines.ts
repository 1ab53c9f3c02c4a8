import { Announce, Create, idOf, idsOf, type Resource, Undo } from "../../index.js";
import { defineEffect, type Effect, type EffectContext, type PrepareContext } from "../../pub/index.js";
import { fetchPublicPost, storeFetched } from "../fetching.js";
import { isPost, type Post } from "../posts.js";
import type { Context } from "../server.js";
import { timelineOf } from "./listings.js";

/** What timelines need to know of relays. */
export interface RelayKnowledge {
  /** The account that follows the relays. Nobody reads its timeline. */
  readonly account: string;
  isRelay(actor: string, context: PrepareContext<unknown>): Promise<boolean>;
}

/** Puts a post on a timeline once. If it was there as a boost and now comes from its author, it is no longer a boost. */
async function enter(context: Context, account: string, post: string, booster?: string): Promise<void> {
  const { owner, collection } = timelineOf(account);
  // A timeline is not served, and an entry that is not public would make the store index its readers.
  const options = { public: true, activity: booster };
  if ((await context.add(owner, collection, post, options)) || booster !== undefined) return;
  if ((await context.entry(owner, collection, post))?.activity === undefined) return;
  await context.remove(owner, collection, post);
  await context.add(owner, collection, post, options);
}

async function enterBoosts(
  announce: Announce,
  context: EffectContext<unknown, unknown>,
  accounts: readonly string[],
): Promise<void> {
  for (const id of idsOf(announce.object)) {
    if (!isPost(await context.get(id))) continue;
    for (const account of accounts) await enter(context, account, id, context.author);
  }
}

async function withdrawBoosts(
  announce: Announce,
  context: EffectContext<unknown>,
  accounts: readonly string[],
): Promise<void> {
  const { author } = context;
  for (const { owner, collection } of [...new Set(accounts)].map(timelineOf)) {
    for (const id of idsOf(announce.object)) {
      if ((await context.entry(owner, collection, id))?.activity === author)
        await context.remove(owner, collection, id);
    }
  }
}

/** The effects that put on each account's timeline the posts and the boosts that enter its inbox. */
export function timelineEffects(relays: RelayKnowledge): Effect[] {
  const readersOf = ({ accounts }: { accounts: readonly string[] }): string[] =>
    accounts.filter((id) => id !== relays.account);

  /** A boost names its post by id, so the post is fetched, if anybody here will see it. */
  async function fetchBoosted(announce: Announce, context: PrepareContext<unknown>): Promise<Post[]> {
    const isWanted = context.local || context.accounts.length > 0 || (await relays.isRelay(context.author, context));
    const posts: Post[] = [];
    for (const item of isWanted ? (announce.object ?? []) : []) {
      if ((await context.ownership(idOf(item))) !== undefined) continue;
      // The inbox leaves an object embedded only if it is from the sender's own server.
      const get = (id: string): Promise<Resource | undefined> =>
        typeof item === "string" || context.local ? context.fetch(id) : Promise.resolve(item);
      const post = await fetchPublicPost(idOf(item), get);
      if (post !== undefined) posts.push(post);
    }
    return posts;
  }

  const posts = defineEffect(Create, {
    alongside: true,
    async arrive(create, context: EffectContext<unknown>) {
      for (const post of create.object ?? []) {
        if (typeof post === "string" || !isPost(post)) continue;
        for (const account of readersOf(context)) await enter(context, account, post.id);
      }
    },
  });

  const boosts = defineEffect(Announce, {
    alongside: true,
    prepare: fetchBoosted,
    async apply(announce, context: EffectContext<unknown, Post[]>) {
      for (const post of context.prepared) await storeFetched(context, post);
      if (context.local && context.author !== relays.account) await enterBoosts(announce, context, [context.author]);
    },
    arrive: (announce, context) => enterBoosts(announce, context, readersOf(context)),
    async undo(announce, context) {
      // Of a remote actor's followers only the local ones are known, so they are few.
      const accounts = context.local ? [context.author] : [...context.accounts];
      if (!context.local)
        for await (const follower of context.items(context.author, "followers")) accounts.push(follower);
      await withdrawBoosts(announce, context, accounts);
    },
  });

  const localUndos = defineEffect(Undo, {
    alongside: true,
    async arrive(undo, context: EffectContext<unknown>) {
      const undone = context.local ? (undo.object ?? []).filter(Announce.is) : [];
      for (const announce of undone) await withdrawBoosts(announce, context, context.accounts);
    },
  });

  return [posts, boosts, localUndos];
}
