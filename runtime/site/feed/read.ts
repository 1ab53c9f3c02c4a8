import { httpUrlOf } from "../../client/url.js";
import { asBlocks, htmlToText, sanitizeHtml } from "../html.js";
import { readDate } from "./dates.js";
import { decodeFeed } from "./decode.js";
import { readRawFeed } from "./detect.js";
import type { Entry, Feed, RawEntry } from "./feed.js";

/** What is known of a feed from outside it. */
export interface FeedSource {
  /** What its relative links are resolved against: its own URL, or else its site's. */
  readonly url: string;
  /** Whether `url` is the feed's own, and so a better base than the home page that the feed names. */
  readonly fetched?: boolean | undefined;
  /** The `charset` that it was served with. */
  readonly charset?: string | undefined;
  /** The encoding to read it in, whatever it declares. */
  readonly encoding?: string | undefined;
}

function absolute(link: string | undefined, base: string): string | undefined {
  return link === undefined ? undefined : httpUrlOf(link, base)?.href;
}

/**
 * Feeds disagree with their own specifications on whether a title is HTML. One with an end tag is; in any other,
 * `Vec<T>` is text, while `&#8211;` is still a dash.
 */
function plainText(title = ""): string {
  if (/<\/[a-z]|<br\b/i.test(title)) return htmlToText(title);
  return htmlToText(title.replace(/&(?!#?\w{1,31};)/g, "&amp;").replaceAll("<", "&lt;"));
}

function cleanHtml(html: string | undefined, base: string): string {
  return sanitizeHtml(asBlocks(html ?? ""), { base });
}

function languageOf(tag: string | undefined): string | undefined {
  try {
    return tag === undefined ? undefined : Intl.getCanonicalLocales(tag.replaceAll("_", "-"))[0];
  } catch {
    return undefined;
  }
}

function entryOf(raw: RawEntry, feedBase: string, language: string | undefined): Entry {
  const base = absolute(raw.base, feedBase) ?? feedBase;
  const url = absolute(raw.url, base);
  // Without `xml:base`, links were written for the entry's own page.
  const contentBase = absolute(raw.contentBase, base) ?? (raw.base === undefined ? url : undefined) ?? base;
  const summary = cleanHtml(raw.summaryHtml, contentBase);
  const updated = readDate(raw.updated ?? "");
  return {
    guid: raw.guid,
    url,
    title: plainText(raw.title),
    content: cleanHtml(raw.contentHtml, contentBase) || summary,
    summary,
    published: readDate(raw.published ?? "") ?? updated,
    updated,
    language: languageOf(raw.language) ?? language,
    categories: (raw.categories ?? []).map(plainText).filter(Boolean),
    enclosures: (raw.enclosures ?? []).flatMap((enclosure) => {
      const location = absolute(enclosure.url, base);
      return location === undefined ? [] : { ...enclosure, url: location };
    }),
  };
}

/** Reads RSS, Atom or JSON Feed, as blogs write them. */
export function readFeed(input: string | Uint8Array, source: FeedSource): Feed {
  const text =
    typeof input === "string" ? input : decodeFeed(input, { forced: source.encoding, served: source.charset });
  const raw = readRawFeed(text.replace(/\r\n?/g, "\n"));
  const stated = absolute(raw.base, source.url);
  const homePage = absolute(raw.homePage, stated ?? source.url) ?? new URL("/", source.url).href;
  const base = stated ?? (source.fetched ? source.url : homePage);

  const warnings: string[] = [];
  const entries = raw.entries.flatMap((given, index) => {
    const entry = entryOf(given, base, languageOf(raw.language));
    const label = `Entry ${index + 1}${entry.title && ` (${JSON.stringify(entry.title)})`}`;
    const date = given.published ?? given.updated;
    if (date !== undefined && entry.published === undefined) {
      warnings.push(`${label}: ${JSON.stringify(date)} is no clear date, so the time of its first build is used.`);
    }
    if (entry.title || entry.content || entry.url || entry.enclosures.length > 0) return entry;
    warnings.push(`${label} has no title, text, link or enclosure, and is left out.`);
    return [];
  });
  const description = cleanHtml(raw.descriptionHtml, homePage);
  return { title: plainText(raw.title), description, homePage, icon: absolute(raw.icon, base), entries, warnings };
}
