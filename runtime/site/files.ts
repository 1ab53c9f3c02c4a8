import {
  Article,
  type ASObject,
  Collection,
  Note,
  OrderedCollection,
  OrderedCollectionPage,
} from "../../generated/activitystreams/types.js";
import { ACTIVITY_JSON } from "../client/media-type.js";
import type { Resource } from "../model/value.js";
import { serialize } from "../stock.js";
import type { SiteDocuments } from "./documents.js";
import { REACTIONS, type Reaction, WEBFINGER_PATH } from "./layout.js";
import { isLive, type Post } from "./posts.js";
import type { SiteState } from "./state.js";

const PAGE_SIZE = 20;

/** A post's replies, likes or boosts: how many there are, and those that anybody may see. */
export interface Reactions {
  readonly totalItems: number;
  readonly items: readonly (string | ASObject)[];
}

/** What the inbox has recorded. */
export interface InboxRecords {
  readonly followers: number;
  /** By the post's slug. */
  readonly reactions: ReadonlyMap<string, Readonly<Record<Reaction, Reactions>>>;
}

export function pageCount({ posts }: SiteState): number {
  return Math.max(1, Math.ceil(posts.filter(isLive).length / PAGE_SIZE));
}

function* outboxOf(documents: SiteDocuments, posts: readonly Post[], pages: number): Generator<Resource> {
  const { layout } = documents;
  const id = layout.of("outbox");
  const link = (number: number): string | undefined =>
    number >= 1 && number <= pages ? layout.outboxPage(number) : undefined;
  yield OrderedCollection.create({ id, totalItems: posts.length, first: link(1), last: link(pages) });
  for (let number = 1; number <= pages; number++) {
    const orderedItems = posts
      .slice((number - 1) * PAGE_SIZE, number * PAGE_SIZE)
      .map((post) => documents.create(post));
    yield OrderedCollectionPage.create({
      id: link(number),
      partOf: id,
      prev: link(number - 1),
      next: link(number + 1),
      orderedItems,
    });
  }
}

/** Lets a page find its post, and the post's reactions, by the page's own URL. */
function indexOf(documents: SiteDocuments, posts: readonly Post[]): Resource {
  const items = posts.map((post) => {
    const { id, url, replies, likes, shares } = documents.object(post);
    return (post.body.type === "Article" ? Article : Note).create({ id, url, replies, likes, shares });
  });
  return Collection.create({ id: documents.layout.of("posts"), totalItems: posts.length, items });
}

function reactionsOf({ layout }: SiteDocuments, received: InboxRecords | undefined): Resource[] {
  return [...(received?.reactions ?? [])].flatMap(([slug, reactions]) =>
    REACTIONS.map((reaction) => Collection.create({ id: layout.partOfPost(slug, reaction), ...reactions[reaction] })),
  );
}

function webFingerOf({ handle, actorId }: SiteDocuments, { profile }: SiteState): object {
  const links = [
    { rel: "self", type: ACTIVITY_JSON, href: actorId },
    { rel: "http://webfinger.net/rel/profile-page", type: "text/html", href: profile.url },
  ];
  return { subject: `acct:${handle}`, aliases: [actorId], links };
}

function* valuesOf(
  state: SiteState,
  documents: SiteDocuments,
  received: InboxRecords | undefined,
): Generator<Resource> {
  const live = state.posts.filter(isLive);
  const counted = (name: "inbox" | "followers" | "following" | "liked", totalItems = 0): Resource =>
    OrderedCollection.create({ id: documents.layout.of(name), totalItems });
  for (const post of state.posts) yield documents.object(post);
  for (const post of live) yield documents.create(post);
  yield* reactionsOf(documents, received);
  yield* outboxOf(documents, live, pageCount(state));
  yield indexOf(documents, live);
  yield* [counted("followers", received?.followers), counted("following"), counted("liked")];
  if (state.inbox === undefined) yield counted("inbox");
}

/** The path and text of every file of a site. They are made one at a time, since each post is in three of them. */
export function* filesOf(
  state: SiteState,
  documents: SiteDocuments,
  actor: Resource,
  received?: InboxRecords,
): Generator<[path: string, text: string]> {
  const text = (json: object): string => `${JSON.stringify(json, null, 2)}\n`;
  const fileOf = (value: Resource): [string, string] => [
    documents.layout.pathOf(value.id ?? ""),
    text(serialize(value)),
  ];
  for (const value of valuesOf(state, documents, received)) yield fileOf(value);
  yield fileOf(actor);
  yield [WEBFINGER_PATH, text(webFingerOf(documents, state))];
}
