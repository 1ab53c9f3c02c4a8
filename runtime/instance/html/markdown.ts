import MarkdownIt, { type Token } from "markdown-it";
import type { Linker } from "./links.js";
import { escapeHtml, sanitizeHtml } from "./sanitize.js";

/** Raw HTML stays text, and a line break stays one, as people expect of a post. */
const parser = new MarkdownIt({ html: false, breaks: true, linkify: true });
// Only a URL with its scheme becomes a link: the host in `@name@host` is none.
parser.linkify.set({ fuzzyLink: false, fuzzyEmail: false });
// An escaped character stays a token of its own, so that `\#` starts no hashtag.
parser.core.ruler.disable("text_join");
parser.renderer.rules.text_special = (tokens, index) => escapeHtml(tokens[index]?.content ?? "");
// Mastodon drops a picture from a post's text, so it becomes a link.
parser.renderer.rules.image = (tokens, index) => {
  const source = String(tokens[index]?.attrGet("src") ?? "");
  return `<a href="${escapeHtml(source)}">${escapeHtml(tokens[index]?.content || source)}</a>`;
};

/** Links the handles and hashtags in a block's text. What is code, or inside a link already, stays as it is. */
async function linkText(tokens: readonly Token[], linker: Linker): Promise<void> {
  let openLinks = 0;
  for (const token of tokens) {
    if (token.type === "link_open" || token.type === "link_close") openLinks += token.nesting;
    if (token.type !== "text" || openLinks > 0) continue;
    token.type = "html_inline";
    token.content = await linker.link(token.content);
  }
}

/** Renders CommonMark, with tables and strike-through, as safe HTML. Relative links are resolved against `base`. */
export async function renderMarkdown(markdown: string, linker: Linker, base: string): Promise<string> {
  const blocks = parser.parse(markdown, {});
  for (const { children } of blocks) if (children) await linkText(children, linker);
  const html = parser.renderer.render(blocks, parser.options, {});
  // Some servers show the line ends between blocks as empty lines. A block of code is escaped, so it has none of these.
  return sanitizeHtml(html.replace(/(?<=<\/?\w+>)(?<!<code>)\n/g, ""), { base, keepsTags: true });
}
