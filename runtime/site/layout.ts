/** The folder, within the site, that holds every document but WebFinger's. */
export const FOLDER = "fediverse";

export const WEBFINGER_PATH = ".well-known/webfinger";

/** The documents that a site has one of. */
export const SINGLES = ["actor", "inbox", "outbox", "followers", "following", "liked", "posts"] as const;

export const REACTIONS = ["replies", "likes", "shares"] as const;

export type Reaction = (typeof REACTIONS)[number];

/** The ids of a site's documents. Other servers keep them for ever, so they never change. */
export class Layout {
  readonly origin: string;
  /** What every id starts with. */
  readonly root: string;

  constructor(origin: string) {
    this.origin = origin;
    this.root = `${origin}/${FOLDER}/`;
  }

  of(name: (typeof SINGLES)[number]): string {
    return `${this.root}${name}.json`;
  }

  outboxPage(number: number): string {
    return `${this.root}outbox/${number}.json`;
  }

  post(slug: string): string {
    return `${this.root}posts/${slug}.json`;
  }

  partOfPost(slug: string, part: "create" | Reaction): string {
    return `${this.root}posts/${slug}/${part}.json`;
  }

  /** An `Update` or a `Delete` is only delivered, and has no file. */
  change(id: string, kind: "update" | "delete", version: string): string {
    return `${id}#${kind}-${Date.parse(version) / 1000}`;
  }

  /** The path of a document's file within the site. */
  pathOf(id: string): string {
    return id.slice(this.origin.length + 1);
  }
}
