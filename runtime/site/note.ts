import { ASObject, Note } from "../../generated/activitystreams/types.js";
import type { Client } from "../client/client.js";
import { formatHandle, parseHandle } from "../client/handle.js";
import { iriAt } from "../client/members.js";
import { httpUrlOf } from "../client/url.js";
import { FedloomError } from "../model/errors.js";
import { idOf } from "../model/items.js";
import { PUBLIC, type Resource } from "../model/value.js";
import { actorIdOf } from "./author.js";
import { escapeHtml, paragraphs } from "./html.js";
import { hashtagsOf, TAG_URL, type Tag, tagLink, tagValue } from "./tags.js";

/** Who may read a note, in Mastodon's terms. */
export type Visibility = "public" | "unlisted" | "followers" | "direct";

export interface NoteOptions {
  readonly visibility?: Visibility | undefined;
  /** The URL of the post that it answers. */
  readonly replyTo?: string | undefined;
}

/** It ends before any punctuation, but keeps a bracket that it opened, as in `/wiki/Loom_(disambiguation)`. */
const WEB_URL: RegExp = /https?:\/\/[^\s<>"]*(?:[^\s<>".,;:!?')”]|(?<=\([^\s():]{0,100})\))/u;
const HANDLE: RegExp = /@[\p{L}\p{N}_.~-]+@[\p{L}\p{N}.-]*[\p{L}\p{N}](?::\d+)?/u;
const HASHTAG: RegExp = /#[\p{L}\p{M}\p{N}_]+/u;
/** Any of them, at the start of a word. */
const LINKED: RegExp = new RegExp(`(?<![^\\s("'“])(${WEB_URL.source}|${HANDLE.source}|${HASHTAG.source})`, "u");

async function tagFor(word: string, base: string, client: Client): Promise<Tag | undefined> {
  if (word.startsWith("#")) return hashtagsOf([word], TAG_URL, base)[0];
  const handle = parseHandle(word);
  return handle && { type: "Mention", name: `@${formatHandle(handle)}`, href: await actorIdOf(handle, client) };
}

function linkTo(word: string): string {
  const text = escapeHtml(word);
  return httpUrlOf(word) === undefined ? text : `<a href="${text}">${text}</a>`;
}

async function parentOf(url: string, client: Client): Promise<{ id: string | undefined; author: Tag | undefined }> {
  const parent = await client.lookup(url);
  const href = ASObject.is(parent) ? idOf(parent.attributedTo) : undefined;
  if (href === undefined) return { id: parent.id, author: undefined };
  const handle = await client.handleOf(await client.fetchActor(href));
  return { id: parent.id, author: { type: "Mention", name: handle === undefined ? href : `@${handle}`, href } };
}

/** Makes a note of plain text, in which handles become mentions, and URLs and hashtags become links. */
export async function composeNote(text: string, sender: Resource, client: Client, options: NoteOptions): Promise<Note> {
  if (text.trim() === "") throw new FedloomError("invalid-note", "The note is empty.");
  const parent = options.replyTo === undefined ? undefined : await parentOf(options.replyTo, client);
  const tags = new Map<string, Tag>(parent?.author && [[parent.author.href, parent.author]]);
  let html = "";
  // Splitting on a group leaves what it matched at the odd places.
  for (const [index, piece] of text.split(LINKED).entries()) {
    const tag = index % 2 === 1 ? await tagFor(piece, sender.id ?? "", client) : undefined;
    if (tag !== undefined) tags.set(tag.href, tag);
    html += tag !== undefined ? tagLink(tag) : index % 2 === 1 ? linkTo(piece) : escapeHtml(piece);
  }

  const mentioned = [...tags.values()].filter(({ type }) => type === "Mention").map(({ href }) => href);
  const followers = [iriAt(sender, "followers") ?? []].flat();
  const addressing = {
    public: { to: [PUBLIC], cc: [...followers, ...mentioned] },
    unlisted: { to: followers, cc: [PUBLIC, ...mentioned] },
    followers: { to: followers, cc: mentioned },
    direct: { to: mentioned },
  }[options.visibility ?? "public"];
  if (options.visibility === "direct" && mentioned.length === 0) {
    throw new FedloomError("invalid-note", "A direct note must mention somebody, as in @name@host.");
  }
  const tag = [...tags.values()].map(tagValue);
  return Note.create({ attributedTo: sender.id, inReplyTo: parent?.id, content: paragraphs(html), tag, ...addressing });
}
