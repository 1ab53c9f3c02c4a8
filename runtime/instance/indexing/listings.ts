import { type AnyProperty, ASObject, Hashtag, idOf, idsOf, Note, type Property, type Resource } from "../../index.js";
import { isListed } from "../addressing.js";
import type { Post } from "../posts.js";
import { WHOLE_SERVER } from "../server.js";

/** A collection of the store that lists posts, newest first. The names are part of the stored format. */
export interface Listing {
  readonly owner: { readonly id: string };
  readonly collection: string;
}

/** How many values of one property are indexed for a post, so that no post costs many writes. */
const MAX_VALUES = 32;
const MAX_OWNER_LENGTH = 1000;

function listing(collection: string, id: string): Listing {
  return { owner: { id }, collection: `instance:${collection}` };
}

/**
 * Makes anybody's text fit to own a collection. Two long texts may come out the same, which costs only time, since a
 * reader checks each post against its question.
 */
function ownerFor(text: string): string {
  return `urn:fedloom:key:${encodeURIComponent(JSON.stringify(text)).slice(0, MAX_OWNER_LENGTH)}`;
}

/** Every post. A new index is filled from it. */
export const ALL_POSTS: Listing = listing("posts", WHOLE_SERVER);

/** The home timeline of an account. An entry's `activity` is the actor who boosted the post, if that is why it is there. */
export const timelineOf = (account: string): Listing => listing("timeline", account);

/** The posts of a local account. */
export const postsOf = (account: string): Listing => listing("authored", account);

/** The replies that the built-in `replies` lacks: those to a remote post, and deleted ones that have replies themselves. */
export const answersTo = (post: string): Listing => listing("answers", ownerFor(post));

/** What a deleted post answered, which its `Tombstone` does not say. */
export const formerParentOf = (post: string): Listing => listing("formerParent", post);

export const postsTagged = (hashtag: string): Listing => listing("tagged", ownerFor(hashtag));

export const postsWith = ({ iri }: AnyProperty, value: string): Listing =>
  listing("indexed", ownerFor(`${value} ${iri}`));

/** Nearly every post is a `Note`, so notes are picked from all posts, and an incoming one costs no second entry. */
export function postsOfType(iri: string): Listing {
  return iri === ASObject.iri || iri === Note.iri ? ALL_POSTS : listing("typed", iri);
}

/** A hashtag as it is compared: without its `#`, and in one case. */
export function foldHashtag(name: string): string {
  return name.normalize("NFKC").replace(/^#/, "").toLowerCase();
}

/** The hashtags under which a post is listed. An unlisted post has asked to be under none. */
export function hashtagsOf(post: Post): string[] {
  const tags = isListed(post) ? (post.tag ?? []).filter(Hashtag.is) : [];
  return tags.slice(0, MAX_VALUES).flatMap(({ name }) => (name ? [foldHashtag(name)] : []));
}

/** A property's values as they are compared: an object by its id, and a literal as text. */
export function valuesOf(post: Resource, property: AnyProperty): string[] {
  const items = [...(property as Property<Resource, Resource | string, unknown, unknown>).values(post)];
  return items
    .slice(0, MAX_VALUES)
    .flatMap((item) => (item.kind === "object" ? idsOf(item.value) : [String(item.value)]));
}

export function typeListingsOf(post: Post): Listing[] {
  return Object.keys(post.$is)
    .map(postsOfType)
    .filter((each) => each !== ALL_POSTS);
}

/** The listings that a post is in, whatever indexes the application has. All posts come last, since all writers share it. */
export function standardListingsOf(post: Post, localOwner: string | undefined, origin: string): Listing[] {
  const parent = idOf(post.inReplyTo);
  const isParentRemote = parent !== undefined && !parent.startsWith(`${origin}/`);
  return [
    ...(localOwner === undefined ? [] : [timelineOf(localOwner), postsOf(localOwner)]),
    ...(isParentRemote ? [answersTo(parent)] : []),
    ...hashtagsOf(post).map(postsTagged),
    ...typeListingsOf(post),
    ALL_POSTS,
  ];
}

export function nameOf({ owner, collection }: Listing): string {
  return `${collection} ${owner.id}`;
}
