import { isActivityMediaType, parseMediaType, splitOutsideQuotes } from "./media-type.js";
import type { ClientResponse } from "./requester.js";
import { httpUrlOf } from "./url.js";

type Attributes = ReadonlyMap<string, string>;

const ESCAPES: Readonly<Record<string, string>> = { "&amp;": "&", "&quot;": '"', "&#43;": "+" };

/**
 * The attributes of each `link` element of a page or an XRD. A link found here is only a hint at what to fetch, so a
 * scan will do, and it spares every bundle a parser. Each repetition is bounded or ends at its first delimiter.
 */
export function linkElements(markup: string | Uint8Array): Attributes[] {
  const text = typeof markup === "string" ? markup : new TextDecoder().decode(markup);
  const tags = text.match(/<link\s[^<>]{1,2000}/gi) ?? [];
  return tags.slice(0, 100).map((tag) => {
    const attributes = tag.matchAll(/\s([a-z]{1,16})=(?:"([^"]*)"|'([^']*)'|([^\s"']+))/gi);
    return new Map(
      Array.from(attributes, ([, name = "", double, single, bare = ""]) => [
        name.toLowerCase(),
        (double ?? single ?? bare).replace(/&(?:amp|quot|#43);/g, (entity) => ESCAPES[entity] ?? entity),
      ]),
    );
  });
}

function linkHeaders(header: string): Attributes[] {
  return splitOutsideQuotes(header, ",").map((link) => {
    const end = link.indexOf(">");
    const { parameters } = parseMediaType(link.slice(end));
    return new Map([...parameters, ["href", link.slice(link.indexOf("<") + 1, end)]]);
  });
}

/** Where a web page says that its Activity Streams form is. */
export function alternateOf({ url, headers, body }: ClientResponse): string | undefined {
  const alternate = [...linkHeaders(headers.link ?? ""), ...linkElements(body)].find(
    (link) => link.get("rel")?.toLowerCase().split(" ").includes("alternate") && isActivityMediaType(link.get("type")),
  );
  const href = alternate?.get("href");
  return href === undefined ? undefined : httpUrlOf(href, url)?.href;
}
