import { Hashtag, Mention } from "../../index.js";
import { escapeHtml } from "./sanitize.js";

/** A hashtag or a mention, as both a post's `tag` and a link in its content. */
export interface Tag {
  readonly type: "Hashtag" | "Mention";
  /** With its `#` or `@`. */
  readonly name: string;
  readonly href: string;
}

/** Where Hugo, Eleventy and Mastodon all list what has a tag. */
export const TAG_URL = "/tags/{tag}/";

/** `Product news` is `#ProductNews`. Servers take letters, digits and `_`, and no hashtag that is only a number. */
export function hashtagName(category: string): string | undefined {
  const spelt = category
    .normalize("NFC")
    .replaceAll("++", " Plus Plus ")
    .replace(/(?<=\p{L})#/gu, " Sharp ");
  const parts = spelt.replace(/['’]/g, "").match(/[\p{L}\p{M}\p{N}_]+/gu) ?? [];
  const name = parts.map((part) => (parts.length > 1 ? part.replace(/^./u, (c) => c.toUpperCase()) : part)).join("");
  return /\p{L}/u.test(name) ? `#${name}` : undefined;
}

/** One hashtag for each category that makes a distinct one. In `pattern`, `{tag}` stands for the category's slug. */
export function hashtagsOf(categories: readonly string[], pattern: string, base: string): Tag[] {
  const tags = new Map<string, Tag>();
  for (const category of categories) {
    const name = hashtagName(category);
    if (name === undefined || tags.has(name.toLowerCase())) continue;
    const slug = encodeURIComponent(
      category
        .replace(/^#/, "")
        .toLowerCase()
        .replace(/[\s/]+/g, "-"),
    );
    tags.set(name.toLowerCase(), {
      type: "Hashtag",
      name,
      href: new URL(pattern.replaceAll("{tag}", slug), base).href,
    });
  }
  return [...tags.values()];
}

/** The link that stands for a tag in content, in the markup that other servers recognise. */
export function tagLink({ type, name, href }: Tag): string {
  const target = `href="${escapeHtml(href)}"`;
  if (type === "Hashtag") return `<a ${target} class="mention hashtag" rel="tag">${escapeHtml(name)}</a>`;
  return `<span class="h-card"><a ${target} class="u-url mention">${escapeHtml(name)}</a></span>`;
}

export function tagValue({ type, name, href }: Tag): Hashtag | Mention {
  return (type === "Hashtag" ? Hashtag : Mention).create({ name, href });
}
