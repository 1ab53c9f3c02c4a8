import { httpUrlOf } from "../../client/url.js";
import { sanitizeBlocks } from "../../instance/html/sanitize.js";
import { readDate } from "./dates.js";
import { decodeFeed } from "./decode.js";
import { readRawFeed } from "./detect.js";
import type { Enclosure, Entry, Feed, RawEntry } from "./feed.js";
import { picturesInHtml, resolvePictures } from "./pictures.js";
import { guessTitle, legible } from "./text.js";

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

function cleanHtml(html: string | undefined, base: string): string {
  return legible(sanitizeBlocks(html ?? "", { base }));
}

function languageOf(tag: string | undefined): string | undefined {
  try {
    return tag === undefined ? undefined : Intl.getCanonicalLocales(tag.replaceAll("_", "-"))[0];
  } catch {
    return undefined;
  }
}

function enclosuresOf({ enclosures = [] }: RawEntry, base: string): Enclosure[] {
  const byUrl = new Map<string, Enclosure>();
  for (const { url: link, mediaType, name } of enclosures) {
    const url = absolute(link, base);
    if (url !== undefined && !byUrl.has(url)) byUrl.set(url, { url, mediaType, name: name && legible(name) });
  }
  return [...byUrl.values()];
}

function entryOf(raw: RawEntry, feedBase: string, language: string | undefined): Entry {
  const base = absolute(raw.base, feedBase) ?? feedBase;
  const url = absolute(raw.url, base);
  // Without `xml:base`, links were written for the entry's own page.
  const contentBase = absolute(raw.contentBase, base) ?? (raw.base === undefined ? url : undefined) ?? base;
  const summary = cleanHtml(raw.summaryHtml, contentBase);
  const content = cleanHtml(raw.contentHtml, contentBase);
  const inline = picturesInHtml(content === "" ? raw.summaryHtml : raw.contentHtml);
  const updated = readDate(raw.updated ?? "");
  return {
    guid: raw.guid,
    url,
    title: legible(raw.title),
    content: content || summary,
    summary,
    published: readDate(raw.published ?? "") ?? updated,
    updated,
    language: languageOf(raw.language) ?? language,
    categories: (raw.categories ?? []).map((name) => legible(guessTitle(name))).filter(Boolean),
    enclosures: enclosuresOf(raw, base),
    pictures: resolvePictures([...(raw.pictures ?? []), ...inline], contentBase),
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
  const language = languageOf(raw.language);

  const warnings: string[] = [];
  const entries = raw.entries.flatMap((given, index) => {
    const entry = entryOf(given, base, language);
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
  return { title: legible(raw.title), description, homePage, icon: absolute(raw.icon, base), entries, warnings };
}
