// Whom an activity concerns because of the posts that it is about. The entries of the table choose among these.
import { httpUrlOf, originOf } from "../../client/url.js";
import { idOf, idsOf } from "../../model/items.js";
import { PUBLIC } from "../../model/value.js";
import { signerOf } from "../accounts/book.js";
import { refetch, unlessUnreachable } from "../remote/fetch.js";
import { hasBlocked, itemsIn, keyOf } from "../store/collections.js";
import { getDocument, valueIn } from "../store/documents.js";
import { getHeaders } from "../store/headers.js";
import {
  type Addressing,
  type AnyValue,
  addressees,
  authorsOf,
  type Item,
  isPublic,
  isValue,
} from "../values/fields.js";
import type { Drafting } from "./draft.js";

/** A post that is answered, liked or boosted. */
interface Subject {
  readonly authors: readonly string[];
  /** The groups in its `audience` (FEP-1b12). */
  readonly communities: readonly string[];
}

/** A post names one community. The limit keeps another server from choosing any number of our recipients. */
const MAX_COMMUNITIES = 4;
const REACTIONS = ["shares", "likes", "replies"] as const;

/** The URLs in a post's `audience` that may be groups. */
export function possibleCommunitiesOf(post: AnyValue): string[] {
  const isUrl = (iri: string): boolean => iri !== PUBLIC && httpUrlOf(iri) !== undefined && !/\s/.test(iri);
  return idsOf(post.audience).filter(isUrl).slice(0, MAX_COMMUNITIES);
}

/** The groups in a post's `audience`. Of this server's own URLs only an account counts, and never a collection. */
async function communitiesOf({ server }: Drafting, post: AnyValue): Promise<string[]> {
  const communities: string[] = [];
  for (const iri of possibleCommunitiesOf(post)) {
    if (originOf(iri) !== server.origin || (await server.accounts.isLocal(iri))) communities.push(iri);
  }
  return communities;
}

/** Finds posts in the store, or as the sender embedded them, or else at their servers. One that is not found is left out. */
async function subjectsOf(drafting: Drafting, items: readonly Item[] = []): Promise<Subject[]> {
  const { server, account } = drafting;
  const budget = { fetches: server.limits.fetches };
  const signer = async (): Promise<ReturnType<typeof signerOf>> => signerOf(await server.accounts.require(account));
  async function subjectOf(item: Item): Promise<Subject[]> {
    const id = idOf(item);
    const stored = await getDocument(server.database, id);
    const embedded = isValue(item) && authorsOf(item).length > 0 ? item : undefined;
    let post: AnyValue | undefined = stored ? valueIn(server, stored) : embedded;
    if (post === undefined && id !== undefined && id !== PUBLIC && originOf(id) !== server.origin) {
      post = (await refetch(server, id, budget, signer).catch(unlessUnreachable))?.value;
    }
    if (post === undefined) return [];
    return [{ authors: stored ? [stored.owner] : authorsOf(post), communities: await communitiesOf(drafting, post) }];
  }
  return (await Promise.all(items.map(subjectOf))).flat();
}

/** The `audience` that a public reply takes from its parents, unless it has its own. */
export async function audienceOfReply(drafting: Drafting, reply: AnyValue): Promise<Addressing> {
  // A community passes on what it gets, so a reply that is for a few must not reach it.
  if (reply.audience !== undefined || !isPublic(reply)) return {};
  return { audience: (await subjectsOf(drafting, reply.inReplyTo)).flatMap(({ communities }) => communities) };
}

/** A like or a dislike goes to its objects' communities, which count the votes, and if unaddressed to their authors. */
export async function reachOfVote(drafting: Drafting, vote: AnyValue): Promise<Addressing> {
  if (vote.audience !== undefined) return {};
  const subjects = await subjectsOf(drafting, vote.object);
  const audience = subjects.flatMap(({ communities }) => communities);
  return addressees(vote).length > 0 ? { audience } : { to: subjects.flatMap(({ authors }) => authors), audience };
}

/** A boost goes to its objects' authors, whose servers count it, whoever else it is for. */
export async function reachOfBoost(drafting: Drafting, boost: AnyValue): Promise<Addressing> {
  const named = addressees(boost);
  const authors = (await subjectsOf(drafting, boost.object)).flatMap((subject) => subject.authors);
  if (named.length === 0) return { to: authors };
  return { cc: authors.filter((author) => author !== drafting.account.id && !named.includes(author)) };
}

/**
 * Those who have boosted, liked or answered some public posts, and are not blocked. Their servers have copies, though
 * they may follow nobody here. A post that is not public needs none of this: all who may read it are its addressees.
 */
export async function holdersOfCopies({ server, account }: Drafting, posts: readonly string[]): Promise<string[]> {
  const { database } = server;
  const holders = new Set<string>();
  for (const collection of posts.flatMap((post) => REACTIONS.map((name) => keyOf(name, post)))) {
    const reactions = await itemsIn(database, collection);
    for (const { owner } of (await getHeaders(database, reactions)).values()) holders.add(owner);
  }
  for (const actor of holders) if (await hasBlocked(database, account.id, actor)) holders.delete(actor);
  return [...holders];
}
