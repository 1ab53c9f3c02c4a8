import type { Registry } from "../../index.js";
import type { Ownership } from "../../pub/index.js";
import { isPost, type Post } from "../posts.js";
import type { Context } from "../server.js";

export interface OwnedPost {
  readonly post: Post;
  readonly ownership: Ownership;
}

/** The posts among a batch of ids, in one read of the store. */
export async function loadPosts(
  context: Context,
  registry: Registry,
  ids: readonly string[],
): Promise<Map<string, OwnedPost>> {
  const posts = new Map<string, OwnedPost>();
  for (const document of await context.transaction.getDocuments([...new Set(ids)])) {
    const post = registry.parse(document.body);
    if (isPost(post)) posts.set(post.id, { post, ownership: document });
  }
  return posts;
}
