import { httpUrlOf } from "../client/url.js";
import { FedloomError } from "../model/errors.js";
import { systemClock } from "../pub/clock.js";
import { Layout } from "./layout.js";
import { isLive, keyOf, nextVersion, type Post, versionOf } from "./posts.js";
import type { SiteOptions } from "./server.js";
import { type SiteState, StateFolder } from "./state.js";
import { type WrittenSite, writeSite } from "./write.js";

function findPost({ origin, posts }: SiteState, name: string): Post {
  const layout = new Layout(origin);
  const page = (url: string | undefined): string | undefined => url && httpUrlOf(url, origin)?.href.replace(/\/$/, "");
  const named = posts.filter(
    ({ slug, source, body }) =>
      name !== "" &&
      (layout.post(slug) === name ||
        source.key === keyOf(name) ||
        (body.url !== undefined && page(body.url) === page(name))),
  );
  const live = named.filter(isLive);
  if (live.length > 1) {
    const choices = live.map(({ slug, source }) => `\n  ${layout.post(slug)}  ${source.title}`).join("");
    throw new FedloomError(
      "ambiguous-post",
      `${name} is shared by ${live.length} posts. Give the id of one:${choices}\n`,
    );
  }
  const post = live[0] ?? named[0];
  if (post === undefined)
    throw new FedloomError("unknown-post", `No post has the link, guid or id ${JSON.stringify(name)}.`);
  return post;
}

/**
 * Leaves a `Tombstone` in place of each post, named by its link, guid or id. It stays removed even if the feed still
 * has its entry. The next broadcast tells the followers.
 */
export async function removePosts(names: readonly string[], options: SiteOptions): Promise<WrittenSite> {
  const folder = await StateFolder.of(options);
  const state = await folder.require();
  const removed = new Set(names.map((name) => findPost(state, name)).filter(isLive));
  const now = (options.clock ?? systemClock).now();
  const posts = state.posts.map((post) =>
    removed.has(post) ? { ...post, deleted: nextVersion(versionOf(post), now) } : post,
  );
  return writeSite({ ...state, posts }, folder, options);
}

/** Leaves replies, likes or boosts, named by their ids, out of the site's files from now on. */
export async function hideReactions(ids: readonly string[], options: SiteOptions): Promise<WrittenSite> {
  const folder = await StateFolder.of(options);
  const state = await folder.require();
  const invalid = ids.find((id) => httpUrlOf(id) === undefined);
  if (invalid !== undefined)
    throw new FedloomError("invalid-option", `${JSON.stringify(invalid)} is not the id of a reply.`);
  return writeSite({ ...state, hidden: [...new Set([...state.hidden, ...ids])] }, folder, options);
}
