import type { Resource } from "../../index.js";
import type { Entry } from "../../pub/index.js";
import { BATCH } from "../entries.js";
import { type Listing, nameOf } from "../indexing/listings.js";
import { isPost, type Post } from "../posts.js";
import type { Server } from "../server.js";
import { invalidCursor, pageSize, readCursor, writeCursor } from "./cursor.js";
import { HTML_PER_PAGE, htmlLengthOf, safeToShow, visibleAmong } from "./visible.js";

/** Which page to read. */
export interface PageOptions {
  /** The most items on it. Default: 20. */
  readonly limit?: number | undefined;
  /** The `next` of the page before. */
  readonly after?: string | undefined;
}

/** Part of a list, newest first. */
export interface Page<Item extends Resource> {
  readonly items: Item[];
  /** Leads to the next page, and is missing on the last. A page may be short, and still have one. */
  readonly next: string | undefined;
}

/** What is asked of a listing. */
export interface Selection extends PageOptions {
  readonly listing: Listing;
  readonly reader: string | undefined;
  /** Whether a post that the reader may see belongs on the page. */
  readonly accepts?: (post: Post, entry: Entry) => boolean | Promise<boolean>;
}

/** How many entries beyond its limit are looked at for one page, so that no page costs much. */
const MAX_PASSED_OVER = 2000;

function positionIn({ listing, after }: Selection): number | undefined {
  if (after === undefined || after === null) return undefined;
  const [position] = readCursor(nameOf(listing), after) ?? [];
  if (position === undefined) throw invalidCursor();
  return position;
}

/** Reads a page of a listing. An entry is only a hint: the stored post decides whether it is shown. */
export async function readPage(server: Server, selection: Selection): Promise<Page<Post> & { entries: Entry[] }> {
  const { listing, reader, accepts } = selection;
  const limit = pageSize(selection.limit ?? 20);
  const items: Post[] = [];
  const shown: Entry[] = [];
  const pageUpTo = (position: number | undefined): Page<Post> & { entries: Entry[] } => {
    const next = position === undefined ? undefined : writeCursor(nameOf(listing), [position]);
    return { items: items.map((post) => safeToShow(server, post)), next, entries: shown };
  };

  let olderThan = positionIn(selection);
  let htmlLength = 0;
  // One more than the limit shows whether there is a next page. The batches grow if many posts are passed over.
  let size = Math.min(limit + 1, BATCH);
  for (let seen = 0; seen < limit + MAX_PASSED_OVER; size = Math.min(size * 2, BATCH)) {
    // Skipping what is hidden from a reader costs the store more, so it is asked only once something was passed over.
    const range = {
      olderThan,
      limit: size,
      publicOnly: reader === undefined,
      likelyFor: seen > items.length ? reader : undefined,
    };
    const entries = await server.entries(listing.owner, listing.collection, range);
    const ids = entries.map(({ item }) => item);
    const posts = await visibleAmong(server, ids, reader);
    for (const entry of entries) {
      const post = posts.get(entry.item);
      if (!isPost(post) || (accepts !== undefined && !(await accepts(post, entry)))) continue;
      if (items.length === limit || htmlLength > HTML_PER_PAGE) return pageUpTo(shown.at(-1)?.position);
      htmlLength += htmlLengthOf(post);
      items.push(post);
      shown.push(entry);
    }
    if (entries.length < size) return pageUpTo(undefined);
    olderThan = entries.at(-1)?.position;
    seen += size;
  }
  return pageUpTo(olderThan);
}
