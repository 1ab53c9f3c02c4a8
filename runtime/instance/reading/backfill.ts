import { idOf, type Resource } from "../../index.js";
import { isSameOrigin } from "../addressing.js";
import { fetchPublicPost, storeFetched, unlessUnreachable } from "../fetching.js";
import { answersTo } from "../indexing/listings.js";
import { isPost, type Post } from "../posts.js";
import type { Server } from "../server.js";

/** The requests that may still be made. The client counts it down. */
export interface Budget {
  fetches: number;
}

/** How many posts of one thread are looked at, whether they cost a request or not. */
const MAX_POSTS = 500;

/** The stored post with an id, or else the public one that its server gives, which is then stored. */
export async function obtain(server: Server, item: string | Resource, budget: Budget): Promise<Post | undefined> {
  const id = idOf(item) ?? "";
  const stored = await server.get(id);
  if (stored !== undefined || isSameOrigin(id, server.origin)) return isPost(stored) ? stored : undefined;
  if ((typeof item === "string" && budget.fetches <= 0) || !(await server.isShown(id))) return undefined;
  const post = await fetchPublicPost(id, async () =>
    typeof item === "string" ? server.client.fetchObject(id, { budget }) : item,
  );
  if (post !== undefined) await server.transact((context) => storeFetched(context, post));
  return post;
}

/** What a remote post's own `replies` lists. The client leaves embedded only what that server can speak for. */
async function listedReplies(server: Server, { id, replies }: Post, budget: Budget): Promise<(string | Resource)[]> {
  const url = idOf(replies);
  if (url === undefined || !isSameOrigin(url, id) || isSameOrigin(id, server.origin)) return [];
  const items: (string | Resource)[] = [];
  const read = async (): Promise<void> => {
    // Half of the budget is kept for the posts that the pages name.
    const maxPages = Math.ceil(budget.fetches / 2);
    for await (const item of server.client.items(url, { budget, maxPages, limit: MAX_POSTS })) items.push(item);
  };
  if (budget.fetches > 0 && (await server.isShown(id))) await read().catch(unlessUnreachable);
  return items;
}

async function storedReplies(server: Server, { id }: Post): Promise<string[]> {
  const { owner, collection } = isSameOrigin(id, server.origin)
    ? { owner: { id }, collection: "replies" }
    : answersTo(id);
  return (await server.entries(owner, collection, { newerThan: 0, limit: 200 })).map(({ item }) => item).reverse();
}

/** Fetches and stores what is missing of a thread: first upwards, and then downwards, layer by layer. */
export async function fetchThread(server: Server, id: string, budget: Budget): Promise<void> {
  const seen = new Set<string | undefined>([id]);
  const isNew = (item: string | Resource): boolean => seen.size < MAX_POSTS && seen.size < seen.add(idOf(item)).size;
  const root = await obtain(server, id, budget);

  let parent = idOf(root?.inReplyTo);
  while (parent !== undefined && isNew(parent)) parent = idOf((await obtain(server, parent, budget))?.inReplyTo);

  const queue = root === undefined ? [] : [root];
  for (const post of queue) {
    if (budget.fetches <= 0) return;
    for (const item of [...(await listedReplies(server, post, budget)), ...(await storedReplies(server, post))]) {
      const reply = isNew(item) ? await obtain(server, item, budget) : undefined;
      if (reply !== undefined && idOf(reply.inReplyTo) === post.id) queue.push(reply);
    }
  }
}
