import { createHash } from "node:crypto";
import { formatDate } from "./feed/dates.js";
import type { Enclosure, Entry } from "./feed/feed.js";
import type { PostBody } from "./render.js";

/** What an entry is known by in the next build. */
export interface EntryFingerprint {
  /** Its guid, or else its link, without the scheme; empty if it has neither. */
  readonly key: string;
  readonly title: string;
  readonly date: string;
  /** The digest of its text, or of its enclosures' URLs if it has none. */
  readonly text: string;
}

/** A post as the site's state keeps it, whether or not the feed still has its entry. */
export interface Post {
  /** The part of its id that is its own. */
  readonly slug: string;
  readonly source: EntryFingerprint;
  readonly body: PostBody;
  /** Absent in a post that the first release stored, and that has not been in a feed since. */
  readonly pictures?: readonly Enclosure[] | undefined;
  readonly published: string;
  readonly updated?: string | undefined;
  readonly deleted?: string | undefined;
  /** Whether it is from before there were followers to tell, so that its `Create` is not sent. */
  readonly archived?: boolean | undefined;
  /** The version that calls for no `Update` or `Delete`: the one that was archived, or that its `Create` carried. */
  readonly baseline?: string | undefined;
}

interface FingerprintedEntry {
  readonly entry: Entry;
  readonly source: EntryFingerprint;
}

/** Gives two sources the same text if they are alike in some way, and "" where there is nothing to go by. */
type Likeness = (source: EntryFingerprint) => string;

/** More than this many posts at once are a flood, unless they are all news. */
export const FEW_POSTS = 5;

/** Tells apart entries that share a key, from the surest sign to the least. */
const LIKENESSES: readonly Likeness[] = [
  ({ title, date, text }) => JSON.stringify([title, date, text]),
  ({ title, date }) => (title || date) && JSON.stringify([title, date]),
  ({ date, text }) => (date || text) && JSON.stringify([date, text]),
  ({ title, text }) => text && JSON.stringify([title, text]),
  ({ date }) => date,
];

function digest(text: string): string {
  return createHash("sha256").update(text).digest("hex").slice(0, 16);
}

/** A guid or a link without its scheme, so that a site that moves to https keeps its posts. */
export function keyOf(guidOrLink: string): string {
  return guidOrLink.replace(/^https?:/, "");
}

function fingerprintOf({ guid, url, title, published = "", content, enclosures }: Entry): EntryFingerprint {
  const text = content || enclosures.map((enclosure) => enclosure.url).join(" ");
  return { key: keyOf(guid ?? url ?? ""), title, date: published, text: text && digest(text) };
}

function groupBy<T extends { source: EntryFingerprint }>(
  items: Iterable<T>,
  likeness: Likeness = ({ key }) => key,
): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const sign = likeness(item.source);
    const group = groups.get(sign) ?? [];
    group.push(item);
    groups.set(sign, group);
  }
  return groups;
}

/**
 * Whether the only entry and the only post with some key are the same. A guid proves it. So does a link, unless a new
 * title, date and text show that it was reused.
 */
function isSamePost({ entry, source }: FingerprintedEntry, post: EntryFingerprint): boolean {
  if (source.key === "") return false;
  const { title, date, text } = source;
  return entry.guid !== undefined || date === post.date || text === post.text || (title !== "" && title === post.title);
}

/** Finds the post that each entry already has. */
function match(incoming: readonly FingerprintedEntry[], posts: readonly Post[]): Map<FingerprintedEntry, Post> {
  const matches = new Map<FingerprintedEntry, Post>();
  const free = new Set(posts);
  const pair = (item: FingerprintedEntry, post: Post | undefined): void => {
    if (post !== undefined && !matches.has(item) && free.delete(post)) matches.set(item, post);
  };
  const postsByKey = groupBy(posts);
  const incomingByKey = groupBy(incoming);

  for (const [key, group] of incomingByKey) {
    const candidates = postsByKey.get(key) ?? [];
    for (const likeness of LIKENESSES) {
      const alike = groupBy(candidates.filter((post) => free.has(post)).reverse(), likeness);
      alike.delete("");
      for (const item of group) if (!matches.has(item)) pair(item, alike.get(likeness(item.source))?.pop());
    }
    const [item, post] = [group[0], candidates[0]];
    const alone = group.length === 1 && candidates.length === 1;
    if (alone && item && post && isSamePost(item, post.source)) pair(item, post);
  }

  // A new blog engine or permalink scheme changes every key, and would show each post a second time.
  const signature = ({ title, date, text }: EntryFingerprint): string => JSON.stringify([date, title || text]);
  const orphans = [...free].filter(({ source }) => source.date !== "" && !incomingByKey.has(source.key));
  const orphansBySignature = new Map(orphans.map((post) => [signature(post.source), post]));
  for (const item of incoming) pair(item, orphansBySignature.get(signature(item.source)));
  return matches;
}

/** A post's version: the time of its latest change. */
export function versionOf({ published, updated, deleted }: Pick<Post, "published" | "updated" | "deleted">): string {
  return deleted ?? updated ?? published;
}

export function isLive(post: Post): boolean {
  return post.deleted === undefined;
}

export function archive(post: Post): Post {
  return { ...post, archived: true, baseline: versionOf(post) };
}

/** The time of a change. It is always later than the last version, or receivers would ignore the change. */
export function nextVersion(previous: string, now: number): string {
  return formatDate(Math.max(now, Date.parse(previous) + 1000));
}

function revise(post: Post, { entry, source }: FingerprintedEntry, body: PostBody, now: number): Post {
  if (post.deleted !== undefined) return post;
  const { pictures } = entry;
  // A post that was stored without its pictures gains them quietly: its entry has not changed.
  const before = [post.source.text, post.body, post.pictures ?? pictures];
  if (JSON.stringify([source.text, body, pictures]) === JSON.stringify(before)) return { ...post, source, pictures };
  const stated = entry.updated !== undefined && entry.updated > versionOf(post) ? entry.updated : undefined;
  return { ...post, source, body, pictures, updated: stated ?? nextVersion(versionOf(post), now) };
}

/** Archives the old posts that a lengthened feed brings in, so that they are not announced. */
function withBackCatalogueArchived(added: readonly Post[], known: readonly Post[]): readonly Post[] {
  const isOld = ({ published }: Post): boolean => published < (known.at(-1)?.published ?? "");
  return added.filter(isOld).length > FEW_POSTS ? added.map((post) => (isOld(post) ? archive(post) : post)) : added;
}

/** The posts after a build, newest first: those of the feed, and those that have dropped off its end. */
export function mergePosts(
  known: readonly Post[],
  entries: readonly Entry[],
  render: (entry: Entry) => PostBody,
  now: number,
): Post[] {
  const all = entries.map((entry) => ({ entry, source: fingerprintOf(entry) }));
  const incoming = [...new Map(all.map((item) => [JSON.stringify(item.source), item])).values()];
  const matches = match(incoming, known);
  const entriesByKey = groupBy(incoming);
  const posts = new Map(known.map((post) => [post.slug, post]));
  const added: Post[] = [];
  const taken = new Set(posts.keys());

  for (const item of incoming) {
    const { entry, source } = item;
    const post = matches.get(item);
    if (post !== undefined) {
      posts.set(post.slug, revise(post, item, render(entry), now));
      continue;
    }
    // The slug comes from the entry alone where it can, so that it is the same even if the state is lost.
    let slug = digest(source.key && entriesByKey.get(source.key)?.length === 1 ? source.key : JSON.stringify(source));
    while (taken.has(slug)) slug = digest(slug + JSON.stringify(source));
    taken.add(slug);
    const published = entry.published ?? formatDate(now);
    const updated = entry.updated !== undefined && entry.updated > published ? entry.updated : undefined;
    added.push({ slug, source, body: render(entry), pictures: entry.pictures, published, updated });
  }
  return [...withBackCatalogueArchived(added, known), ...posts.values()].sort(
    (a, b) => Date.parse(b.published) - Date.parse(a.published),
  );
}
