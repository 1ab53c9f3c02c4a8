import type { Activity } from "../../generated/activitystreams/types.js";
import { idsOf } from "../model/items.js";
import type { DatabaseReader } from "../pub/database.js";
import { itemsIn, keyOf } from "../pub/store/collections.js";
import { getDocuments } from "../pub/store/documents.js";
import { SiteDocuments } from "./documents.js";
import { archive, FEW_POSTS, isLive, type Post, versionOf } from "./posts.js";
import type { SiteState } from "./state.js";

/** A change that followers have yet to be told of. */
export interface Announcement {
  readonly type: "Create" | "Update" | "Delete";
  /** The post's title or else its link, or the site's name. */
  readonly title: string;
  readonly activity: Activity & { readonly id: string };
}

/** What a broadcast is to send, and the posts as the state must have them before it does. */
export interface BroadcastPlan {
  readonly announcements: readonly Announcement[];
  readonly posts: readonly Post[];
}

/** The ids of those activities that have been sent. The database knows, since it queued their deliveries. */
async function sentAmong(
  database: DatabaseReader,
  actor: string,
  activities: readonly Activity[],
): Promise<Set<string>> {
  const sent = new Set((await getDocuments(database, idsOf(activities))).keys());
  for (const id of await itemsIn(database, keyOf("unsent", actor))) sent.delete(id);
  return sent;
}

/** Decides which posts are archive, and so not announced. A first broadcast announces only the newest few. */
function withArchiveSettled({ posts, sending }: SiteState, backfill: number): Post[] {
  const live = posts.filter(isLive);
  const piledUp = new Set(sending === undefined ? live.filter(({ archived }) => !archived).slice(FEW_POSTS) : []);
  const wanted = new Set(live.slice(0, backfill));
  return posts.map((post) =>
    wanted.has(post) ? { ...post, archived: false } : piledUp.has(post) ? archive(post) : post,
  );
}

export async function planBroadcast(
  database: DatabaseReader,
  state: SiteState,
  backfill: number,
): Promise<BroadcastPlan> {
  const documents = new SiteDocuments(state);
  const changes = withArchiveSettled(state, backfill).map((post) => ({
    post,
    create: isLive(post) && !post.archived ? documents.create(post) : undefined,
    change:
      versionOf(post) === post.baseline ? undefined : isLive(post) ? documents.update(post) : documents.delete(post),
  }));
  const profile = state.profile.updated === undefined ? undefined : await documents.updateOfProfile();
  const candidates = [profile, ...changes.flatMap(({ create, change }) => [create, change])];
  const sent = await sentAmong(
    database,
    documents.actorId,
    candidates.filter((activity) => activity !== undefined),
  );

  const announcements: Announcement[] = [];
  const announce = (activity: Activity | undefined, title: string): boolean => {
    if (activity === undefined || sent.has(activity.id ?? "")) return false;
    announcements.push({ type: activity.type, title, activity } as Announcement);
    return true;
  };
  const posts = changes.map(({ post, create, change }) => {
    const title = post.source.title || (post.body.url ?? documents.layout.post(post.slug));
    if (announce(create, title)) return { ...post, baseline: versionOf(post) };
    announce(change, title);
    return post;
  });
  announce(profile, state.profile.name);
  return { announcements: announcements.reverse(), posts };
}
