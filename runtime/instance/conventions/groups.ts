// Hosted groups (FEP-1b12): a `Group` account announces to its followers what they address to it.
import {
  type Activity,
  Announce,
  ASObject,
  Create,
  Delete,
  Dislike,
  Group,
  idsOf,
  Like,
  Mention,
  PUBLIC,
  type Resource,
  Undo,
  Update,
} from "../../index.js";
import { defineEffect, type Effect, type EffectContext } from "../../pub/index.js";
import { addresseesOf, isListed, isPublic } from "../addressing.js";
import { isPost, type Post } from "../posts.js";
import { Remembered } from "../remembered.js";
import { isActive } from "../server.js";

/** The posts that a group has announced. It passes on what happens to these, and to no others. */
const GROUP_POSTS = "instance:groupPosts";

/** An account seldom changes its type, and asking for each incoming post would cost a read. */
const REMEMBER_TYPE_MS = 10_000;

/** Those whom an activity, or one of the posts that it is about, names or mentions. */
function partiesOf(activity: Activity, context: EffectContext<unknown>): Set<string> {
  const objects = [...(activity.object ?? []), ...idsOf(activity.object).map(context.previous)];
  const values = [activity, ...objects.filter(ASObject.is)];
  return new Set(values.flatMap((value) => [...addresseesOf(value), ...idsOf(value.tag?.filter(Mention.is))]));
}

/** Sends an `Announce` from a group. An unlisted post stays unlisted. */
async function announce(
  context: EffectContext<unknown>,
  group: string,
  object: string | Resource,
  listed = true,
): Promise<void> {
  const followers = idsOf((await context.account(group))?.followers);
  const addressing = listed ? { to: PUBLIC, cc: followers } : { to: followers, cc: PUBLIC };
  await context.send(group, Announce.create({ object, audience: group, ...addressing }));
}

/** The activity exactly as it came, so that its proof still holds inside the `Announce`. */
function asReceived({ json }: EffectContext<unknown>, { id }: Activity): Resource {
  return { id, ...json } as unknown as Resource;
}

async function announceNewPosts(create: Activity, context: EffectContext<unknown>, group: string): Promise<void> {
  const objects = create.object ?? [];
  const posts = objects
    .filter((item) => typeof item !== "string")
    .filter(isPost)
    .filter(isPublic);
  if (posts.length < objects.length || !(await context.has(group, "followers", context.author))) return;
  const fresh: Post[] = [];
  for (const post of posts) if (await context.add(group, GROUP_POSTS, post.id, { public: false })) fresh.push(post);
  if (fresh.length === 0) return;
  await announce(context, group, asReceived(context, create), posts.every(isListed));
  // Mastodon does not read an announced activity, so the post is boosted as well, as Lemmy does.
  for (const post of fresh) await announce(context, group, post.id, isListed(post));
}

/** Passes on an edit, a deletion or a vote, or the `Undo` of a vote, if all that it is about is public and the group's. */
async function announceSequel(activity: Activity, context: EffectContext<unknown>, group: string): Promise<void> {
  const undone = Undo.is(activity)
    ? (activity.object ?? []).filter((item) => Like.is(item) || Dislike.is(item))
    : [activity];
  const ids = undone.flatMap(({ object }) => idsOf(object));
  for (const id of ids) {
    if (!(await context.has(group, GROUP_POSTS, id)) || !(await context.ownership(id))?.public) return;
  }
  // An author who has left may still change their post, but only members vote.
  const isAuthors = Update.is(activity) || Delete.is(activity);
  if (ids.length === 0 || !(isAuthors || (await context.has(group, "followers", context.author)))) return;
  await announce(context, group, asReceived(context, activity));
}

/** The effects that make each `Group` account a forum, as long as `isOn` says so. */
export function groupEffects(origin: string, isOn: () => boolean): Effect[] {
  const areGroups = new Remembered<boolean>(REMEMBER_TYPE_MS, Date.now);

  async function apply(activity: Activity, context: EffectContext<unknown>): Promise<void> {
    for (const id of isOn() ? partiesOf(activity, context) : []) {
      if (!id.startsWith(`${origin}/`) || !(await areGroups.get(id, async () => Group.is(await context.get(id)))))
        continue;
      if (id === context.author || !(await isActive(context, id))) continue;
      await (Create.is(activity) ? announceNewPosts : announceSequel)(activity, context, id);
    }
  }
  return [Create, Update, Delete, Like, Dislike, Undo].map((type) =>
    defineEffect<Activity, undefined, unknown>(type, { alongside: true, apply }),
  );
}
