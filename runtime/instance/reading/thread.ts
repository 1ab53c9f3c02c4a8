import { FedloomError, idOf, type Resource, Tombstone } from "../../index.js";
import { formerParentOf } from "../indexing/listings.js";
import { isPost, type Post } from "../posts.js";
import type { Server } from "../server.js";
import { fetchThread } from "./backfill.js";
import { pageSize } from "./cursor.js";
import { descendantsOf } from "./descendants.js";
import type { PageOptions } from "./page.js";
import { HTML_PER_PAGE, htmlLengthOf, type ReadOptions, readerIdOf, safeToShow, visibleAmong } from "./visible.js";

/** What `thread` takes. `limit` and `after` page the descendants, 200 at a time unless `limit` says otherwise. */
export interface ThreadOptions extends PageOptions, ReadOptions {
  /** How many requests may be made for public posts that are missing here. Default: 0. */
  readonly fetches?: number | undefined;
}

/** The posts around one post, which is in neither list. */
export interface Thread {
  /** What it answers, from the start of the thread down. */
  readonly ancestors: Post[];
  /** What answers it, in reading order: each reply is followed by its own replies. */
  readonly descendants: Post[];
  /** Leads to further descendants. */
  readonly next: string | undefined;
}

const MAX_ANCESTORS = 200;

async function parentOf(server: Server, value: Resource | undefined): Promise<string | undefined> {
  if (!Tombstone.is(value)) return isPost(value) ? idOf(value.inReplyTo) : undefined;
  const { owner, collection } = formerParentOf(value.id ?? "");
  return (await server.entries(owner, collection, { limit: 1 }))[0]?.item;
}

/** The ids above a post, nearest first. Peers can make a circle of replies, which ends the walk. */
async function idsAbove(server: Server, id: string): Promise<string[]> {
  const path = new Set([id]);
  let htmlLength = 0;
  for (const each of path) {
    const value = await server.get(each);
    const parent = await parentOf(server, value);
    htmlLength += each !== id && isPost(value) ? htmlLengthOf(value) : 0;
    if (parent !== undefined && path.size <= MAX_ANCESTORS && htmlLength <= HTML_PER_PAGE) path.add(parent);
  }
  return [...path].slice(1);
}

/** A thread is given only around a post that the reader may see, or that was public until it was deleted. */
async function isOpenTo(server: Server, id: string, reader: string | undefined): Promise<boolean> {
  if ((await server.readable([id], reader)).length > 0) return true;
  return Tombstone.is(await server.get(id)) && (await server.ownership(id))?.public === true;
}

export async function thread(server: Server, post: string | Resource, options: ThreadOptions = {}): Promise<Thread> {
  const { fetches = 0, after } = options;
  if (!Number.isInteger(fetches) || fetches < 0) {
    throw new FedloomError("invalid-option", `fetches must be a whole number, but is ${fetches}.`);
  }
  const [id, limit, reader] = [idOf(post) ?? "", pageSize(options.limit ?? 200), await readerIdOf(server, options)];
  if (fetches > 0) await fetchThread(server, id, { fetches });
  if (!(await isOpenTo(server, id, reader))) return { ancestors: [], descendants: [], next: undefined };

  const above = await idsAbove(server, id);
  const ancestors = [...(await visibleAmong(server, above.toReversed(), reader)).values()].filter(isPost);
  const { posts, next } = await descendantsOf(server, id, { reader, limit, after, excluded: above });
  const show = (each: Post): Post => safeToShow(server, each);
  return { ancestors: ancestors.map(show), descendants: posts.map(show), next };
}
