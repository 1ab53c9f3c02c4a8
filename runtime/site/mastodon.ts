import { type DefaultTreeAdapterTypes, parseFragment, serializeOuter } from "parse5";
import { isInline } from "../instance/html/sanitize.js";

// What a post gives up so that Mastodon shows it well. It is applied as documents are written, and not to the site's
// state, so that a change here is never taken for an edit of every post.

type Element = DefaultTreeAdapterTypes.Element;
type ChildNode = DefaultTreeAdapterTypes.ChildNode;

/** Mastodon's language filters know these by their region, and every other language without one. */
const CHINESE_REGIONS: Readonly<Record<string, string>> = { CN: "CN", SG: "CN", TW: "TW", HK: "HK", MO: "HK" };

/** A language tag as Mastodon's filters list it: `en-US` is `en`, and `zh-Hant` is `zh-TW`. */
export function filterableLanguage(tag: string): string {
  const locale = new Intl.Locale(tag);
  const [language = tag] = tag.split("-");
  if (language !== "zh" || tag === "zh") return language;
  const { region = "", script } = locale.maximize();
  return `zh-${CHINESE_REGIONS[region] ?? (script === "Hant" ? "TW" : "CN")}`;
}

function elementsIn({ childNodes }: Element): Element[] {
  return childNodes.filter((node) => "tagName" in node);
}

/** A node's HTML on one line: the bounds of paragraphs, lists and tables become spaces. */
function inlineHtmlOf(node: ChildNode): string {
  const isBlock = "tagName" in node && (node.tagName === "br" || !isInline(node.tagName));
  return isBlock ? ` ${node.childNodes.map(inlineHtmlOf).join("")} ` : serializeOuter(node);
}

function cellText(cell: Element): string {
  const text = inlineHtmlOf(cell).replace(/\s+/g, " ").trim();
  return cell.tagName === "td" || text === "" ? text : `<strong>${text}</strong>`;
}

function linesOf(part: Element): string[] {
  if (part.tagName === "caption") return [cellText(part)];
  if (part.tagName === "tr") return [elementsIn(part).map(cellText).join(" | ")];
  return elementsIn(part).flatMap(linesOf);
}

function replaceTables(nodes: ChildNode[]): void {
  for (const [index, node] of nodes.entries()) {
    if (!("tagName" in node)) continue;
    if (node.tagName !== "table") replaceTables(node.childNodes);
    else nodes[index] = parseFragment(`<p>${linesOf(node).join("<br>")}</p>`).childNodes[0] ?? node;
  }
}

/** Rewrites each table of sanitised HTML as a paragraph with a line for each row. Mastodon would run the cells together. */
export function withTablesAsLines(html: string): string {
  if (!html.includes("<table>")) return html;
  const { childNodes } = parseFragment(html);
  replaceTables(childNodes);
  return childNodes.map((node) => serializeOuter(node)).join("");
}
