import type { Registry } from "../../index.js";
import type { DatabaseReader, Ownership } from "../../pub/index.js";
import { isPost, type Post } from "../posts.js";

export interface OwnedPost {
  readonly post: Post;
  readonly ownership: Ownership;
}

/** The posts among a batch of ids, in one read of the store. */
export async function loadPosts(
  reader: DatabaseReader,
  registry: Registry,
  ids: readonly string[],
): Promise<Map<string, OwnedPost>> {
  const posts = new Map<string, OwnedPost>();
  for (const document of ids.length === 0 ? [] : await reader.getDocuments([...new Set(ids)])) {
    const post = registry.parse(document.body);
    if (isPost(post)) posts.set(post.id, { post, ownership: document });
  }
  return posts;
}
