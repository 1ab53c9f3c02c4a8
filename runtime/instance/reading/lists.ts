import { foldHashtag, hashtagsOf, postsOf, postsTagged, timelineOf } from "../indexing/listings.js";
import type { Post } from "../posts.js";
import { type AccountName, requireAccount, type Server } from "../server.js";
import { type Page, type PageOptions, readPage } from "./page.js";
import { type ReadOptions, readerIdOf } from "./visible.js";

/** A page of a home timeline. */
export interface TimelinePage extends Page<Post> {
  /** For each post that is there because somebody boosted it, that actor's id, by the post's id. */
  readonly boostedBy: ReadonlyMap<string, string>;
}

export async function timeline(server: Server, account: AccountName, options: PageOptions = {}): Promise<TimelinePage> {
  const { id } = await requireAccount(server, account);
  const boosters = new Map<string, Promise<boolean>>();
  function isShown(booster: string): Promise<boolean> {
    const verdict = boosters.get(booster) ?? server.isShown(booster, id);
    boosters.set(booster, verdict);
    return verdict;
  }
  const { items, next, entries } = await readPage(server, {
    ...options,
    listing: timelineOf(id),
    reader: id,
    accepts: (_post, { activity: booster }) => booster === undefined || isShown(booster),
  });
  const boostedBy = new Map(entries.flatMap(({ item, activity }) => (activity ? [[item, activity] as const] : [])));
  return { items, next, boostedBy };
}

export async function postsBy(
  server: Server,
  account: AccountName,
  options: PageOptions & ReadOptions = {},
): Promise<Page<Post>> {
  const listing = postsOf((await requireAccount(server, account)).id);
  const { items, next } = await readPage(server, { ...options, listing, reader: await readerIdOf(server, options) });
  return { items, next };
}

export async function tagged(
  server: Server,
  name: string,
  options: PageOptions & ReadOptions = {},
): Promise<Page<Post>> {
  const hashtag = foldHashtag(name);
  const { items, next } = await readPage(server, {
    ...options,
    listing: postsTagged(hashtag),
    reader: await readerIdOf(server, options),
    accepts: (post) => hashtagsOf(post).includes(hashtag),
  });
  return { items, next };
}
