import type { Client } from "../../client/client.js";
import { statusError } from "../../client/errors.js";
import { parseMediaType } from "../../client/media-type.js";
import type { Feed } from "./feed.js";
import { readFeed } from "./read.js";

const ACCEPT = "application/rss+xml, application/atom+xml, application/feed+json, application/xml;q=0.9, */*;q=0.1";
/** A feed that holds a whole archive is far longer than any activity. */
const LIMITS = { maxBytes: 64 * 2 ** 20, timeoutMs: 60_000 } as const;

/** Reads a feed that is given as its URL, its text or its bytes. */
export async function loadFeed(
  feed: URL | string | Uint8Array,
  client: Client,
  { origin, encoding }: { readonly origin: string; readonly encoding?: string | undefined },
): Promise<Feed> {
  if (!(feed instanceof URL)) return readFeed(feed, { url: origin, encoding });
  const response = await client.get(feed.href, { ...LIMITS, headers: { accept: ACCEPT } });
  if (response.status >= 300) throw statusError(response);
  const { url, headers, body } = response;
  const charset = parseMediaType(headers["content-type"]).parameters.get("charset");
  return readFeed(body, { url, fetched: true, charset, encoding });
}
