// One post as a card.
import {
  ASObject,
  Audio,
  Collection,
  first,
  Image,
  idOf,
  Note,
  Question,
  type Resource,
  textOf,
  Video,
} from "../../index.js";
import { htmlToText } from "../html/sanitize.js";
import { type Author, avatarOf, fileOf } from "./author.js";
import { shortened } from "./document.js";
import { type Html, html, type Piece, prose, webAddress } from "./markup.js";

/** How a card stands out on its page. */
export interface CardOptions {
  readonly role?: "focus" | "reply";
  /** Figures for its foot, such as `3 likes`. */
  readonly figures?: readonly string[];
}

/** A post from elsewhere may have any number of attachments, options and fields. */
const MOST_ITEMS = 20;
/** The characters of its content that are shown, and of its title or warning. Its link leads to the rest. */
const LONGEST_REMOTE = 10_000;
const LONGEST_HEADING = 500;

const DATE: Intl.DateTimeFormatOptions = { dateStyle: "medium", timeStyle: "short", timeZone: "UTC", hourCycle: "h23" };
let dateFormat: Intl.DateTimeFormat | undefined;

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count.toLocaleString("en")} ${count === 1 ? one : many}`;
}

function timeOf(instant: string | undefined): Html | undefined {
  const date = new Date(instant ?? "");
  if (Number.isNaN(date.getTime())) return undefined;
  dateFormat ??= new Intl.DateTimeFormat("en-GB", DATE);
  return html`<time datetime="${date.toISOString()}">${dateFormat.format(date)} UTC</time>`;
}

/** The content warning, as plain text. On anything but a note, `summary` is an abstract unless the post is sensitive. */
export function warningOf(post: ASObject): string | undefined {
  const summary = htmlToText(shortened(textOf(post, "summary") ?? "", LONGEST_HEADING));
  return summary !== "" && (post.sensitive || Note.is(post) || Question.is(post)) ? summary : undefined;
}

function objectsIn(items: readonly (string | Resource)[] | undefined): Resource[] {
  return (items ?? []).filter((item) => typeof item !== "string").slice(0, MOST_ITEMS);
}

function kindOf(attachment: Resource): "image" | "video" | "audio" | undefined {
  const mediaType = ASObject.properties.mediaType.get(attachment) ?? "";
  if (Image.is(attachment) || mediaType.startsWith("image/")) return "image";
  if (Video.is(attachment) || mediaType.startsWith("video/")) return "video";
  return Audio.is(attachment) || mediaType.startsWith("audio/") ? "audio" : undefined;
}

/** The first picture of a post, for link previews. */
export function pictureOf(post: ASObject): string | undefined {
  return fileOf(objectsIn(post.attachment).find((attachment) => kindOf(attachment) === "image"));
}

/** Another server's file is only linked, since loading it would tell that server who reads the page. */
function attachmentOf(attachment: Resource, isLocal: boolean): Piece {
  const file = fileOf(attachment);
  if (file === undefined) return undefined;
  const description = ASObject.properties.name.text(attachment) ?? "";
  const kind = isLocal ? kindOf(attachment) : undefined;
  if (kind === "image") return html`<img loading="lazy" alt="${description}" src="${file}">`;
  if (kind !== undefined)
    return html`<${kind} controls preload="none" aria-label="${description}" src="${file}"></${kind}>`;
  return html`<a rel="nofollow ugc" href="${file}">Attachment${description && `: ${shortened(description)}`}</a>`;
}

function mediaOf(post: ASObject, isLocal: boolean): Piece {
  const files = objectsIn(post.attachment).flatMap((attachment) => attachmentOf(attachment, isLocal) ?? []);
  if (files.length === 0) return undefined;
  const media = html`<div class="media">${files}</div>`;
  const needsOwnCover = post.sensitive === true && warningOf(post) === undefined;
  return needsOwnCover ? html`<details><summary>Sensitive media</summary>${media}</details>` : media;
}

function pollOf(poll: Question): Piece {
  const options = objectsIn(poll.oneOf ?? poll.anyOf).map((option) => {
    const replies = first(ASObject.properties.replies.get(option));
    const votes = Collection.is(replies) ? (replies.totalItems ?? 0) : 0;
    return { name: shortened(ASObject.properties.name.text(option) ?? ""), votes };
  });
  const total = options.reduce((sum, { votes }) => sum + votes, 0);
  const rows = options.map(
    ({ name, votes }) =>
      html`<li><span dir="auto">${name}</span><span class="faint">${counted(votes, "vote")}</span>
<progress aria-label="${name}" max="${total || 1}" value="${votes}"></progress></li>`,
  );
  const end = timeOf(poll.endTime);
  const isClosed = (poll.closed?.length ?? 0) > 0;
  return html`<ul class="poll">${rows}</ul><p class="faint">${isClosed ? "Closed" : end && html`Open until ${end}`}</p>`;
}

/** The plain values of the fields that an application's vocabulary adds, such as a review's rating. */
function factsOf(post: Resource): Piece {
  const facts = Object.entries(post).flatMap(([field, content]: [string, unknown]) => {
    if (post.$terms?.[field]?.field === undefined || field in Question.properties) return [];
    const values = [content].flat().filter((value) => typeof value !== "object" && value !== undefined);
    const shown = values.slice(0, MOST_ITEMS).map((value, index) => {
      const href = typeof value === "string" ? webAddress(value) : undefined;
      return [
        index > 0 && ", ",
        href ? html`<a rel="nofollow ugc" href="${href}">${href}</a>` : shortened(String(value)),
      ];
    });
    return shown.length === 0 ? [] : [html`<dt>${field}</dt><dd dir="auto">${shown}</dd>`];
  });
  return facts.length > 0 && html`<dl class="facts">${facts.slice(0, MOST_ITEMS)}</dl>`;
}

function bodyOf(post: ASObject, { isLocal }: Author): Html {
  const title = shortened(textOf(post, "name") ?? "", LONGEST_HEADING);
  const [language] = Object.keys(post.contentMap ?? {});
  const text = textOf(post, "content") ?? "";
  const content = isLocal
    ? prose(text, post.id, "noopener")
    : prose(shortened(text, LONGEST_REMOTE), post.id, "nofollow ugc");
  return html`${title && html`<h2 dir="auto">${title}</h2>`}
<div class="prose" dir="auto" lang="${language ?? ""}">${content}</div>
${factsOf(post)}${Question.is(post) && pollOf(post)}${mediaOf(post, isLocal)}`;
}

export function cardOf(post: ASObject, author: Author, { role, figures = [] }: CardOptions = {}): Html {
  const warning = warningOf(post);
  const body = bodyOf(post, author);
  const who = html`<b dir="auto">${author.name}</b><span class="faint">${author.label}</span>`;
  const href = webAddress(idOf(first(post.url))) ?? webAddress(post.id);
  // A poll is updated with each vote, which is no edit.
  const isEdited = post.updated !== undefined && !Question.is(post as unknown);
  const when = timeOf(post.published) ?? "Link";
  return html`<article class="card post ${role}">
<header class="who">${avatarOf(author)}<div>${author.href ? html`<a href="${author.href}">${who}</a>` : who}</div></header>
${warning === undefined ? body : html`<details><summary dir="auto">${warning}</summary>${body}</details>`}
<footer>${href ? html`<a href="${href}">${when}</a>` : when}${isEdited && html`<span>Edited</span>`}
${figures.map((figure) => html`<span>${figure}</span>`)}</footer>
</article>`;
}
