import { type DefaultTreeAdapterTypes, parseFragment } from "parse5";
import { own } from "../model/value.js";

type Node = DefaultTreeAdapterTypes.ChildNode;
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
const ATTRIBUTES: Readonly<Record<string, readonly string[]>> = {
  a: ["href", "title"],
  abbr: ["title"],
  img: ["src", "alt"],
  ol: ["start"],
  td: ["colspan", "rowspan"],
  th: ["colspan", "rowspan"],
};
const SCHEMES: ReadonlySet<string> = words("http: https: mailto: gemini: magnet: xmpp:");
/** The markup by which other servers know a mention or a hashtag from a link. */
const TAG_MARKUP: ReadonlySet<string> = words("h-card hashtag mention tag u-url");
const ESCAPES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };
const BLOCK_OR_BLANK_LINE: RegExp = new RegExp(`<(?:${[...BLOCKS].join("|")})[ >]|^\\n\\s*\\n$`);
const MAX_DEPTH = 64;

interface Policy {
  /** What relative links are resolved against. */
  readonly base: string;
  /** Keeps the markup of mentions and hashtags, which only our own links may have. */
  readonly keepsTags?: boolean;
}

/** Makes text safe between tags and within double quotes. */
export function escapeHtml(text: string): string {
  return text.replace(/[&<>"]/g, (character) => ESCAPES[character] ?? character);
}

function isElement(node: Node): node is Element {
  return "tagName" in node;
}

function attributeValue({ tagName }: Element, name: string, value: string, policy: Policy): string | undefined {
  if (name === "class" || name === "rel") {
    const kept = policy.keepsTags ? value.split(" ").filter((word) => TAG_MARKUP.has(word)) : [];
    return kept.join(" ") || undefined;
  }
  if (!own(ATTRIBUTES, tagName)?.includes(name)) return undefined;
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

function writeElement(element: Element, policy: Policy, depth: number): string {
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

function write(node: Node, policy: Policy, depth = 0): string {
  if (isElement(node)) return writeElement(node, policy, depth);
  return "value" in node ? escapeHtml(node.value) : "";
}

/** Writes anew, from the tree that a browser would build, only the elements and attributes that are known to be safe. */
export function sanitizeHtml(html: string, policy: Policy): string {
  const pieces = parseFragment(html).childNodes.map((node) => write(node, policy));
  return pieces.join("").trim();
}

/** The same, with loose text in paragraphs, so that it stands apart wherever it is put. */
export function sanitizeBlocks(html: string, policy: Policy): string {
  const { childNodes } = parseFragment(html);
  if (!childNodes.some(isElement)) return paragraphs(childNodes.map((node) => write(node, policy)).join(""));
  return asBlocks(
    childNodes.flatMap((node) => (isElement(node) ? write(node, policy) : write(node, policy).split(/(\n\s*\n)/))),
  );
}

/** Whether an element only styles or links its text. */
export function isInline(tagName: string): boolean {
  return INLINE.has(tagName.toLowerCase());
}

/** It keeps its own stack, since the nesting may be as deep as the input is long. */
function textIn(nodes: readonly Node[]): string {
  const pending: (Node | " ")[] = nodes.toReversed();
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
  return textIn(parseFragment(html).childNodes)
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
