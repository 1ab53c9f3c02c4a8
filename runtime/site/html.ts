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

function writeElement(element: Element, policy: Policy, depth: number): string {
  const { tagName, attrs, childNodes } = element;
  if (DROPPED.has(tagName)) return "";
  const inner = depth < MAX_DEPTH ? write(childNodes, policy, depth + 1) : escapeHtml(textIn(childNodes));
  const holdsBlocks = childNodes.some(({ nodeName }) => BLOCKS.has(nodeName) || GROUPS.has(nodeName));
  const name = GROUPS.has(tagName) && !holdsBlocks ? "p" : tagName;
  if (!INLINE.has(name) && !BLOCKS.has(name)) return inner;

  const attributes = attrs.flatMap((attribute) => {
    const value = attributeValue(element, attribute.name, attribute.value, policy);
    return value === undefined ? [] : ` ${attribute.name}="${escapeHtml(value)}"`;
  });
  const leadsSomewhere = attributes.some((text) => text.startsWith(" href=") || text.startsWith(" src="));
  if ((name === "a" || name === "img") && !leadsSomewhere) return inner;
  const start = `<${name}${attributes.join("")}>`;
  if (VOID.has(name)) return start;
  if (name === "p") return inner.trim() === "" ? "" : `${start}${inner.trim()}</p>`;
  return inner.trim() === "" && name !== "td" && name !== "th" ? inner : `${start}${inner}</${name}>`;
}

function write(nodes: readonly Node[], policy: Policy, depth: number): string {
  return nodes
    .map((node) =>
      isElement(node) ? writeElement(node, policy, depth) : "value" in node ? escapeHtml(node.value) : "",
    )
    .join("");
}

/** Writes anew, from the tree that a browser would build, only the elements and attributes that are known to be safe. */
export function sanitizeHtml(html: string, policy: Policy): string {
  return write(parseFragment(html).childNodes, policy, 0).trim();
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

/** Text that has no blocks of its own gets paragraphs, so that it stands apart wherever it is put. */
export function asBlocks(html: string): string {
  const { childNodes } = parseFragment(html);
  if (childNodes.some(({ nodeName }) => BLOCKS.has(nodeName) || GROUPS.has(nodeName))) return html;
  return childNodes.some(isElement) ? `<p>${html.replace(/\n{2,}/g, "</p><p>")}</p>` : paragraphs(html);
}
