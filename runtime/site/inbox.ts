import { type ASObject, Note } from "../../generated/activitystreams/types.js";
import { httpUrlOf } from "../client/url.js";
import { sanitizeHtml } from "../instance/html/sanitize.js";
import { idsOf, textOf } from "../model/items.js";
import type { SideEffectActor } from "../pub/api.js";
import { entriesIn, keyOf } from "../pub/store/collections.js";
import { getDocuments } from "../pub/store/documents.js";
import type { SiteDocuments } from "./documents.js";
import type { InboxRecords, Reactions } from "./files.js";
import type { Reaction } from "./layout.js";
import { isLive } from "./posts.js";
import type { SiteState } from "./state.js";

/** The most of a reply's HTML that is kept. Parsing time grows with the square of its nesting. */
const MAX_REPLY_LENGTH = 50_000;

/** Tells the inbox of the actor and its posts, so that it takes follows and reactions. Nothing is sent. */
export async function register(server: SideEffectActor, state: SiteState, documents: SiteDocuments): Promise<void> {
  const account = await server.accounts.ensure({
    name: state.user,
    profile: await documents.actor(),
    keys: state.keys,
  });
  const activities = state.posts.map((post) => (isLive(post) ? documents.create(post) : documents.delete(post)));
  const stored = await getDocuments(server.database, idsOf(activities));
  for (const activity of activities.toReversed()) {
    if (!stored.has(activity.id ?? "")) await server.send(account, activity, { deliver: false });
  }
}

/** Copies the members of a reply that a page shows, with its HTML sanitised. */
function forDisplay(reply: ASObject): Note {
  const { id = "", published, updated, sensitive } = reply;
  const links = (field: ASObject["attributedTo"]): string[] => idsOf(field).filter((iri) => httpUrlOf(iri));
  const html = (field: "content" | "summary"): string | undefined => {
    const text = textOf(reply, field);
    return text && sanitizeHtml(text.slice(0, MAX_REPLY_LENGTH), { base: id });
  };
  return Note.create({
    ...{
      id,
      attributedTo: links(reply.attributedTo),
      inReplyTo: links(reply.inReplyTo),
      url: links(reply.url)[0] ?? id,
    },
    ...{ published, updated, sensitive, summary: html("summary"), content: html("content") },
  });
}

/** A post's replies, likes or boosts, oldest first. A reply that is not public is not even counted. */
async function reactionsTo(
  server: SideEffectActor,
  post: string,
  kind: Reaction,
  hidden: readonly string[],
): Promise<Reactions> {
  const items: (string | ASObject)[] = [];
  let unlisted = 0;
  for await (const { item, public: isPublic } of entriesIn(server.database, keyOf(kind, post))) {
    if (hidden.includes(item)) continue;
    if (!isPublic) unlisted++;
    else items.push(kind === "replies" ? forDisplay((await server.get(item)) as ASObject) : item);
  }
  return { totalItems: items.length + (kind === "replies" ? 0 : unlisted), items: items.reverse() };
}

export async function readInboxRecords(
  server: SideEffectActor,
  state: SiteState,
  documents: SiteDocuments,
): Promise<InboxRecords> {
  const reactions = new Map<string, Record<Reaction, Reactions>>();
  for (const { slug } of state.posts.filter(isLive)) {
    const read = (kind: Reaction): Promise<Reactions> =>
      reactionsTo(server, documents.layout.post(slug), kind, state.hidden);
    reactions.set(slug, { replies: await read("replies"), likes: await read("likes"), shares: await read("shares") });
  }
  return { followers: await server.count(documents.actorId, "followers"), reactions };
}
