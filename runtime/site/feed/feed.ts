/** A file that comes with an entry. */
export interface Enclosure {
  readonly url: string;
  readonly mediaType?: string | undefined;
  readonly name?: string | undefined;
}

/** The same as a feed wrote it, with a link that may be relative or missing. */
export interface RawEnclosure extends Omit<Enclosure, "url"> {
  readonly url?: string | undefined;
}

/** One entry of a feed in any format. Its URLs are absolute, its HTML is sanitised, and its dates are RFC 3339. */
export interface Entry {
  readonly guid: string | undefined;
  readonly url: string | undefined;
  /** Plain text. */
  readonly title: string;
  /** HTML: the whole text, or the summary if the feed has no more. */
  readonly content: string;
  /** HTML. */
  readonly summary: string;
  readonly published: string | undefined;
  readonly updated: string | undefined;
  readonly language: string | undefined;
  readonly categories: readonly string[];
  readonly enclosures: readonly Enclosure[];
  /** The images in its text, and those that the feed lists beside it. `name` is the alt text. */
  readonly pictures: readonly Enclosure[];
}

/** A feed in any format. */
export interface Feed {
  /** Plain text. */
  readonly title: string;
  /** HTML. */
  readonly description: string;
  readonly homePage: string;
  readonly icon: string | undefined;
  readonly entries: readonly Entry[];
  /** What could not be read, and what was done about it. */
  readonly warnings: readonly string[];
}

/** An entry in the terms that all formats share, with its links, dates and HTML as the feed wrote them. */
export interface RawEntry {
  readonly guid?: string | undefined;
  readonly url?: string | undefined;
  /** Plain text. */
  readonly title: string;
  readonly contentHtml?: string | undefined;
  readonly summaryHtml?: string | undefined;
  readonly published?: string | undefined;
  readonly updated?: string | undefined;
  readonly language?: string | undefined;
  /** The `xml:base` of the entry, and of its content. */
  readonly base?: string | undefined;
  readonly contentBase?: string | undefined;
  readonly categories?: readonly (string | undefined)[] | undefined;
  readonly enclosures?: readonly RawEnclosure[] | undefined;
  /** The images that the feed lists outside the entry's HTML. */
  readonly pictures?: readonly RawEnclosure[] | undefined;
}

/** The same of a whole feed. */
export interface RawFeed {
  /** Plain text. */
  readonly title: string;
  readonly descriptionHtml?: string | undefined;
  readonly homePage?: string | undefined;
  readonly icon?: string | undefined;
  readonly language?: string | undefined;
  readonly base?: string | undefined;
  readonly entries: readonly RawEntry[];
}
