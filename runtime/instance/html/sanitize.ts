import type { DefaultTreeAdapterTypes } from "parse5";
import { parseHtml } from "./parse.js";

type HtmlNode = DefaultTreeAdapterTypes.ChildNode;
type Element = DefaultTreeAdapterTypes.Element;

const words = (list: string): ReadonlySet<string> => new Set(list.split(" "));

const INLINE: ReadonlySet<string> = words(
  "a abbr b br cite code del em i img ins kbd mark q rp rt ruby s span strong sub sup u",
);
const BLOCKS: ReadonlySet<string> = words(
  "blockquote caption dd dl dt figcaption figure h1 h2 h3 h4 h5 h6 hr li ol p pre table tbody td tfoot th thead tr ul",
);
/** These only group their content, which stays apart from its neighbours as a paragraph. */
const GROUPS: ReadonlySet<string> = words(
  "address article aside center details div footer header main section summary",
);
/** These go with all that they hold. Any other element goes, and leaves its content. */
const DROPPED: ReadonlySet<string> = words(
  "audio button embed iframe noembed noframes noscript object script select style svg template textarea title video",
);
const VOID: ReadonlySet<string> = words("br hr img");
const ATTRIBUTES: ReadonlyMap<string, ReadonlySet<string>> = new Map([
  ["a", words("href title")],
  ["abbr", words("title")],
  ["img", words("src alt")],
  ["ol", words("start")],
  ["td", words("colspan rowspan")],
  ["th", words("colspan rowspan")],
]);
const SCHEMES: ReadonlySet<string> = words("http: https: mailto: gemini: magnet: xmpp:");
/** The markup by which other servers know a mention, a hashtag or a quoted post from an ordinary link. */
const TAG_MARKUP: ReadonlySet<string> = words("h-card hashtag mention quote-inline tag u-url");
const ESCAPES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };
const BLOCK_OR_BLANK_LINE: RegExp = new RegExp(`<(?:${[...BLOCKS].join("|")})[ >]|^\\n\\s*\\n$`);
const MAX_DEPTH = 64;

/** What `sanitizeHtml` takes. */
export interface SanitizeOptions {
  /** The URL that relative links are resolved against. Without one, they become plain text. */
  readonly base?: string | undefined;
  /** Keeps the `class` and `rel` words that mark a link as a mention or a hashtag. Default: `false`. */
  readonly keepsTags?: boolean | undefined;
}

/** Makes text safe between tags and within double quotes. */
export function escapeHtml(text: string): string {
  return text.replace(/[&<>"]/g, (character) => ESCAPES[character] ?? character);
}

function isElement(node: HtmlNode): node is Element {
  return "tagName" in node;
}

function attributeValue(
  { tagName }: Element,
  name: string,
  value: string,
  policy: SanitizeOptions,
): string | undefined {
  if (name === "class" || name === "rel") {
    const kept = policy.keepsTags ? value.split(" ").filter((word) => TAG_MARKUP.has(word)) : [];
    return kept.join(" ") || undefined;
  }
  if (!ATTRIBUTES.get(tagName)?.has(name)) return undefined;
  if (name !== "href" && name !== "src") return value;
  const url = value.trim() === "" ? null : URL.parse(value, policy.base);
  return url !== null && SCHEMES.has(url.protocol) ? url.href : undefined;
}

function paragraph(inlineHtml: string): string {
  const inner = inlineHtml.trim();
  return inner && `<p>${inner}</p>`;
}

/** Joins pieces of sanitised HTML, and makes a paragraph of each run of them between blocks or blank lines. */
function asBlocks(pieces: readonly string[]): string {
  let html = "";
  let run = "";
  for (const piece of pieces) {
    if (BLOCK_OR_BLANK_LINE.test(piece)) {
      html += paragraph(run) + piece.trim();
      run = "";
    } else run += piece;
  }
  return html + paragraph(run);
}

function writeElement(element: Element, policy: SanitizeOptions, depth: number): string {
  const { tagName: name, attrs, childNodes } = element;
  if (DROPPED.has(name)) return "";
  const pieces =
    depth < MAX_DEPTH ? childNodes.map((node) => write(node, policy, depth + 1)) : [escapeHtml(textIn(childNodes))];
  if (GROUPS.has(name)) return asBlocks(pieces);
  const inner = pieces.join("");
  if (name === "p") return paragraph(inner);
  if (!INLINE.has(name) && !BLOCKS.has(name)) return inner;

  const attributes = attrs.flatMap((attribute) => {
    const value = attributeValue(element, attribute.name, attribute.value, policy);
    return value === undefined ? [] : ` ${attribute.name}="${escapeHtml(value)}"`;
  });
  const leadsSomewhere = attributes.some((text) => text.startsWith(" href=") || text.startsWith(" src="));
  if ((name === "a" || name === "img") && !leadsSomewhere) return inner;
  const start = `<${name}${attributes.join("")}>`;
  if (VOID.has(name)) return start;
  return inner.trim() === "" && name !== "td" && name !== "th" ? inner : `${start}${inner}</${name}>`;
}

function write(node: HtmlNode, policy: SanitizeOptions, depth = 0): string {
  if (isElement(node)) return writeElement(node, policy, depth);
  return "value" in node ? escapeHtml(node.value) : "";
}

/**
 * Makes anybody's HTML safe to show. It parses the text as a browser would, and writes only the elements, attributes
 * and URL schemes that are known to be harmless.
 */
export function sanitizeHtml(html: string, policy: SanitizeOptions = {}): string {
  const pieces = parseHtml(html).map((node) => write(node, policy));
  return pieces.join("").trim();
}

/** The same, with loose text in paragraphs, so that it stands apart wherever it is put. */
export function sanitizeBlocks(html: string, policy: SanitizeOptions): string {
  const childNodes = parseHtml(html);
  if (!childNodes.some(isElement)) return paragraphs(childNodes.map((node) => write(node, policy)).join(""));
  return asBlocks(
    childNodes.flatMap((node) => (isElement(node) ? write(node, policy) : write(node, policy).split(/(\n\s*\n)/))),
  );
}

/** Whether an element only styles or links its text. */
export function isInline(tagName: string): boolean {
  return INLINE.has(tagName.toLowerCase());
}

/** The text of the nodes, with a space around each block. It keeps its own stack, since the nesting may be as deep as the input is long. */
function textIn(nodes: readonly HtmlNode[]): string {
  const pending: (HtmlNode | " ")[] = nodes.toReversed();
  let text = "";
  for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
    if (node === " ") text += node;
    else if ("value" in node) text += node.value;
    else if (isElement(node) && !DROPPED.has(node.tagName)) {
      const separates = node.tagName === "br" || BLOCKS.has(node.tagName) || GROUPS.has(node.tagName);
      if (separates) pending.push(" ");
      for (const child of node.childNodes.toReversed()) pending.push(child);
      if (separates) text += " ";
    }
  }
  return text;
}

/** What HTML says, as one line of plain text. */
export function htmlToText(html: string): string {
  return textIn(parseHtml(html))
    .replace(/[ \t\r\n]+/g, " ")
    .trim();
}

/** Makes paragraphs of what blank lines set apart, and keeps the other line breaks. */
export function paragraphs(inlineHtml: string): string {
  const lines = inlineHtml.split(/\r\n?|\n/).map((line) => line.trim());
  const blocks = lines
    .join("\n")
    .trim()
    .split(/\n{2,}/);
  return blocks.map((block) => block && `<p>${block.replaceAll("\n", "<br>")}</p>`).join("");
}
