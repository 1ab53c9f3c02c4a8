import { ASObject, idOf } from "../../index.js";
import { defineEffect, type Effect, type ObjectChange } from "../../pub/index.js";
import { isPublic, isStorableId } from "../addressing.js";
import { isPost, type Post } from "../posts.js";
import type { Context } from "../server.js";
import type { Filler } from "./filler.js";
import type { Index } from "./indexes.js";
import { ALL_POSTS, answersTo, formerParentOf, type Listing, nameOf, standardListingsOf } from "./listings.js";

/** Keeps a deleted post's place in its thread if it has replies, so that those are still found. */
async function keepPlaceInThread(context: Context, { id, inReplyTo }: Post): Promise<void> {
  const parent = idOf(inReplyTo);
  if (!isStorableId(parent)) return;
  const [answers, siblings, parents] = [answersTo(id), answersTo(parent), formerParentOf(id)];
  if ((await context.count(answers.owner, answers.collection)) + (await context.count(id, "replies")) === 0) return;
  await context.add(siblings.owner, siblings.collection, id, { public: false });
  await context.add(parents.owner, parents.collection, parent, { public: false });
}

/** The effect that keeps every listing in step with the posts, in the transaction that changes one. */
export function listingEffect(origin: string, indexes: readonly Index[], filler: Filler): Effect {
  function listingsOf(post: ASObject | undefined, { owner, local }: ObjectChange): Map<string, Listing> {
    if (!isPost(post)) return new Map();
    const own = indexes.flatMap((index) => index.listingsOf(post));
    const all = [...own, ...standardListingsOf(post, local ? owner : undefined, origin)];
    return new Map(all.map((listing) => [nameOf(listing), listing]));
  }

  return defineEffect(ASObject, {
    async watch(change, context: Context) {
      const { id, before, after } = change;
      const [earlier, current] = [listingsOf(before, change), listingsOf(after, change)];
      if (current.size > 0) await filler.forgetOthers(context);
      // A source has changed its post before it tells of that, so only the entries know how the post was listed.
      const isLocalEdit = change.local && before !== undefined && after !== undefined;
      const listed = isLocalEdit ? await context.entry(ALL_POSTS.owner, ALL_POSTS.collection, id) : undefined;
      // An entry says whether its post is public, so it is written anew when that changes.
      const isAudienceSame = listed
        ? listed.public === change.public
        : before === undefined || after === undefined || isPublic(before) === isPublic(after);
      for (const [name, { owner, collection }] of earlier) {
        if (!current.has(name) || !isAudienceSame) await context.remove(owner, collection, id);
      }
      for (const [name, { owner, collection }] of current) {
        const isThere = listed ? await context.has(owner, collection, id) : earlier.has(name);
        if (!isThere || !isAudienceSame) await context.add(owner, collection, id, { public: change.public });
      }
      if (after === undefined && isPost(before)) await keepPlaceInThread(context, before);
    },
  });
}
