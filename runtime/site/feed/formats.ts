import { type AtomFeed, parseAtomFeed, parseJsonFeed, parseRdfFeed, parseRssFeed, type RssFeed } from "feedsmith";
import type { RawEntry, RawFeed } from "./feed.js";
import { picturesInMedia } from "./pictures.js";
import { guessHtml, guessTitle, htmlTitle, plainTitle, textAsHtml } from "./text.js";

/** The type of an Atom text. The default is plain, but hand-written templates leave the type off their HTML. */
function atomType({ type, value = "" }: AtomFeed.Content = {}): string {
  return type?.toLowerCase() ?? (/^<[a-z]/i.test(value) && /<\/\w+>$/.test(value) ? "html" : "text");
}

function atomTitle(title: AtomFeed.Content | undefined): string {
  if (title?.type === undefined) return guessTitle(title?.value);
  return atomType(title).includes("html") ? htmlTitle(title.value) : plainTitle(title.value);
}

function webUrl(id: string | undefined): string | undefined {
  return /^https?:/.test(id ?? "") ? id : undefined;
}

function atomHtml(text: AtomFeed.Content | undefined): string | undefined {
  const type = atomType(text);
  // HTML has no empty-element tags: it would take `<script/>` to hold all that follows.
  if (type.includes("xhtml")) return text?.value?.replace(/<(?!br\b)(\w+)(\s[^<>]*)?\/>/g, "<$1$2></$1>");
  if (type.includes("html")) return text?.value;
  return type.startsWith("text") ? textAsHtml(text?.value) : undefined;
}

function pageAmong(links: readonly AtomFeed.Link<string>[] = []): string | undefined {
  const alternates = links.filter(({ rel = "alternate" }) => rel === "alternate");
  return (alternates.find(({ type = "html" }) => type.includes("html")) ?? alternates[0])?.href;
}

/** Reads an item of RSS 2.0, or of RSS 1.0, which has some of the same elements. */
function rssEntry(item: RssFeed.Item<string>): RawEntry {
  const { guid, dc, atom } = item;
  // A guid is a link unless it says otherwise, but many that do not say so are mere numbers.
  const permalink = guid?.isPermaLink !== false && /^(?:https?:)?\//.test(guid?.value ?? "") ? guid?.value : undefined;
  const description =
    item.description ?? item.itunes?.summary ?? dc?.descriptions?.[0] ?? item.media?.description?.value;
  return {
    guid: guid?.value ?? atom?.id,
    url: item.link ?? permalink ?? pageAmong(atom?.links),
    title: guessTitle(item.title ?? dc?.titles?.[0]),
    contentHtml: item.content?.encoded ?? atomHtml(atom?.content),
    summaryHtml: guessHtml(description),
    published: item.pubDate ?? dc?.dates?.[0] ?? atom?.published,
    updated: atom?.updated,
    language: item.xml?.lang ?? dc?.languages?.[0],
    base: item.xml?.base,
    categories: [...(item.categories ?? []).map(({ name }) => name), ...(dc?.subjects ?? [])],
    enclosures: item.enclosures?.map(({ url, type }) => ({ url, mediaType: type })),
    pictures: picturesInMedia(item.media),
  };
}

function rssFeed(feed: RssFeed.Feed<string>): RawFeed {
  return {
    title: guessTitle(feed.title),
    descriptionHtml: guessHtml(feed.description),
    homePage: feed.link,
    icon: feed.image?.url ?? feed.itunes?.image,
    language: feed.language ?? feed.dc?.languages?.[0] ?? feed.xml?.lang,
    base: feed.xml?.base,
    entries: (feed.items ?? []).map(rssEntry),
  };
}

function atomEntry(entry: AtomFeed.Entry<string>): RawEntry {
  const { content, summary, links = [], xml } = entry;
  return {
    guid: entry.id,
    url: pageAmong(links) ?? webUrl(entry.id),
    title: atomTitle(entry.title),
    contentHtml: atomHtml(content),
    summaryHtml: atomHtml(summary) ?? textAsHtml(entry.media?.groups?.[0]?.description?.value),
    published: entry.published,
    updated: entry.updated,
    language: content?.xml?.lang ?? xml?.lang,
    base: xml?.base,
    contentBase: (content ?? summary)?.xml?.base,
    categories: entry.categories?.map(({ term, label }) => (term?.includes("://") ? label : (term ?? label))),
    enclosures: links
      .filter(({ rel }) => rel === "enclosure")
      .map(({ href, type, title }) => ({ url: href, mediaType: type, name: title })),
    pictures: picturesInMedia(entry.media),
  };
}

function readAtom(text: string): RawFeed {
  const feed = parseAtomFeed(text);
  return {
    title: atomTitle(feed.title),
    descriptionHtml: atomHtml(feed.subtitle),
    homePage: pageAmong(feed.links),
    icon: feed.icon ?? feed.logo,
    language: feed.xml?.lang,
    base: feed.xml?.base,
    entries: (feed.entries ?? []).map(atomEntry),
  };
}

export function readJsonFeed(json: unknown): RawFeed {
  const feed = parseJsonFeed(json);
  return {
    title: plainTitle(feed.title),
    descriptionHtml: textAsHtml(feed.description),
    homePage: feed.home_page_url,
    icon: feed.icon ?? feed.authors?.[0]?.avatar ?? feed.favicon,
    language: feed.language,
    entries: (feed.items ?? []).map((item) => ({
      guid: item.id,
      url: item.url ?? webUrl(item.id) ?? item.external_url,
      title: plainTitle(item.title),
      contentHtml: item.content_html ?? textAsHtml(item.content_text),
      summaryHtml: textAsHtml(item.summary),
      published: item.date_published,
      updated: item.date_modified,
      language: item.language,
      categories: item.tags,
      enclosures: item.attachments?.map(({ url, mime_type, title }) => ({ url, mediaType: mime_type, name: title })),
      pictures: [{ url: item.image }],
    })),
  };
}

/** The reader of each XML format, by the local name of its root element. */
export const XML_FORMATS: Readonly<Record<string, (text: string) => RawFeed>> = {
  rss: (text) => rssFeed(parseRssFeed(text)),
  rdf: (text) => rssFeed(parseRdfFeed(text)),
  feed: readAtom,
};
