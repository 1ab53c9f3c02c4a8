import { type DefaultTreeAdapterTypes, defaultTreeAdapter, parseFragment } from "parse5";

/** The parser may search every open element for each tag. This bounds the product, at about a quarter of a second. */
const MAX_TAGS_TIMES_DEPTH = 50_000_000;
/** The parser adds elements of its own, such as `tbody`, and reopens formatting that was left open. */
const SPARE_ELEMENTS = 1000;

class TooIntricate extends Error {}

/**
 * Builds the tree that a browser would. Some short markup makes that tree huge, or slow to build, and of such markup
 * only the text is kept.
 */
export function parseHtml(html: string): DefaultTreeAdapterTypes.ChildNode[] {
  const tags = html.split("<").length;
  let [opened, depth] = [0, 0];
  const treeAdapter: typeof defaultTreeAdapter = {
    ...defaultTreeAdapter,
    onItemPush() {
      if (++opened > 2 * tags + SPARE_ELEMENTS || ++depth * tags > MAX_TAGS_TIMES_DEPTH) throw new TooIntricate();
    },
    onItemPop() {
      depth--;
    },
  };
  try {
    return parseFragment(html, { treeAdapter }).childNodes;
  } catch (error) {
    if (!(error instanceof TooIntricate)) throw error;
    return parseFragment(html.replace(/<[^<>]*>?/g, " ")).childNodes;
  }
}
