import { escapeHtml, htmlToText, sanitizeHtml } from "../instance/html/sanitize.js";
import { hashtagsOf, type Tag, tagLink } from "../instance/html/tags.js";
import { FedloomError } from "../model/errors.js";
import { own } from "../model/value.js";
import type { Enclosure, Entry } from "./feed/feed.js";

/** How entries are turned into posts. */
export interface PostStyle {
  readonly origin: string;
  readonly type: "Note" | "Article";
  readonly template: string | undefined;
  readonly tagUrl: string;
  readonly author: Tag | undefined;
}

/** What readers see of a post. A change to any of it is an edit. */
export interface PostBody {
  readonly type: PostStyle["type"];
  readonly url?: string | undefined;
  readonly name?: string | undefined;
  readonly summary?: string | undefined;
  readonly content: string;
  readonly language?: string | undefined;
  readonly tags: readonly Tag[];
  readonly attachments: readonly Enclosure[];
}

const BODY = "{content}<p>{link}</p><p>{author} {tags}</p>";
/** An `Article` has its title in `name`. */
const TEMPLATES: Readonly<Record<PostStyle["type"], string>> = {
  Note: `<p><strong>{title}</strong></p>${BODY}`,
  Article: BODY,
};
const PLACEHOLDERS = ["title", "content", "summary", "link", "url", "tags", "author"] as const;
const PLACEHOLDER: RegExp = /\{\{? ?(\w+) ?\}\}?/g;
const EXCERPT_LENGTH = 400;
/** The longest content. It stands twice in an activity, as `content` and `contentMap`, and Mastodon reads 1 MB. */
const MAX_CONTENT_BYTES = 300_000;

export function checkTemplate(template: string): void {
  const known = `The placeholders are ${PLACEHOLDERS.map((name) => `{${name}}`).join(", ")}.`;
  const used = Array.from(template.matchAll(PLACEHOLDER), ([, name]) => name);
  const unknown = used.find((name) => !PLACEHOLDERS.some((placeholder) => placeholder === name));
  if (used.length > 0 && unknown === undefined) return;
  const problem = unknown === undefined ? "has no placeholder" : `has the unknown placeholder {${unknown}}`;
  throw new FedloomError("invalid-template", `The template ${problem}. ${known}`);
}

function excerptOf({ summary, content }: Entry): string {
  const text = htmlToText(summary || content);
  if (text.length <= EXCERPT_LENGTH) return text;
  let excerpt = "";
  for (const { segment } of new Intl.Segmenter("en", { granularity: "word" }).segment(
    text.slice(0, 2 * EXCERPT_LENGTH),
  )) {
    if (excerpt.length + segment.length > EXCERPT_LENGTH) break;
    excerpt += segment;
  }
  return `${excerpt.trimEnd()}…`;
}

export function renderPost(entry: Entry, style: PostStyle): PostBody {
  const { origin, type, author, template = TEMPLATES[type] } = style;
  const hashtags = hashtagsOf(entry.categories, style.tagUrl, origin);
  const url = escapeHtml(entry.url ?? "");
  const summary = escapeHtml(excerptOf(entry));
  const values: Record<(typeof PLACEHOLDERS)[number], string> = {
    title: escapeHtml(entry.title),
    content: Buffer.byteLength(entry.content) > MAX_CONTENT_BYTES ? `<p>${summary}</p>` : entry.content,
    summary,
    link: url && `<a href="${url}">${url}</a>`,
    url,
    tags: hashtags.map(tagLink).join(" "),
    author: author === undefined ? "" : tagLink(author),
  };
  const filled = template.replace(PLACEHOLDER, (_, name: string) => own(values, name) ?? "");
  const content = sanitizeHtml(filled, { base: origin, keepsTags: true });
  return {
    type,
    url: entry.url,
    // On a `Note`, a summary would show as a content warning.
    ...(type === "Article" && { name: entry.title || undefined, summary: summary || undefined }),
    content,
    language: entry.language,
    tags: [...(author ? [author] : []), ...hashtags].filter((tag) => content.includes(tagLink(tag))),
    attachments: entry.enclosures,
  };
}
