// What the pages read. No call names a reader, so no page can show what is private.
import { ASObject, first, idOf, type Resource } from "../../index.js";
import type { Instance } from "../api.js";
import type { Stored } from "../posts.js";

/** The part of an instance that the pages use. */
export type PublicContent = Pick<
  Instance<unknown>,
  "accounts" | "read" | "thread" | "postsBy" | "postsTagged" | "pinned" | "reactions" | "count"
>;

/** A local account, as anybody may see it. */
export interface PublicAccount {
  readonly profile: Stored<ASObject>;
  readonly handle: string;
}

/** The local account with exactly this id, unless it has been deleted. */
export async function accountAt(content: PublicContent, id: string | undefined): Promise<PublicAccount | undefined> {
  const account = id?.startsWith("http") ? await content.accounts.get(id) : undefined;
  if (account === undefined || account.id !== id) return undefined;
  const profile = await content.read(account.id);
  return profile && { profile, handle: account.handle };
}

export function authorIdOf(post: Resource): string | undefined {
  return idOf(first(ASObject.properties.attributedTo.get(post)));
}
