import { FetchError } from "../client/index.js";
import { idOf, idsOf, type Resource } from "../index.js";
import { isPublic, isSameOrigin, isStorableId } from "./addressing.js";
import { isPost, type Post } from "./posts.js";
import type { Context } from "./server.js";

/** Catches the failure of a fetch that the work can do without. */
export function unlessUnreachable(error: unknown): undefined {
  if (error instanceof FetchError) return undefined;
  throw error;
}

/** Whether a value is a post that names its authors, all of them on its own server. Only such a post can be stored. */
export function isAttributedPost(value: Resource | undefined): value is Post {
  if (!isPost(value) || !isStorableId(value.id)) return false;
  const authors = idsOf(value.attributedTo);
  const isOwn = (actor: string): boolean => isStorableId(actor) && isSameOrigin(actor, value.id);
  return authors.length > 0 && [...authors, ...idsOf(Reflect.get(value, "actor"))].every(isOwn);
}

/** The public post with an id, or nothing if its server does not give one now. */
export async function fetchPublicPost(
  id: string | undefined,
  fetch: (id: string) => Promise<Resource | undefined>,
): Promise<Post | undefined> {
  const value = isStorableId(id) ? await fetch(id).catch(unlessUnreachable) : undefined;
  return isAttributedPost(value) && value.id === id && isPublic(value) ? value : undefined;
}

/** Stores a post that its own server gave. One that claims to be an account's is not believed. */
export async function storeFetched(context: Context, post: Post): Promise<void> {
  const author = idOf(post.attributedTo) ?? "";
  if ((await context.account(author)) === undefined) await context.store(author, post);
}
