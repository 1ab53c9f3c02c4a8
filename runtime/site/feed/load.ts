import type { Client } from "../../client/client.js";
import { statusError } from "../../client/errors.js";
import { parseMediaType } from "../../client/media-type.js";
import { FedloomError } from "../../model/errors.js";
import type { Feed } from "./feed.js";
import { readFeed } from "./read.js";

/** A feed that holds a whole archive is far longer than any activity, but seldom past a few megabytes. */
export const MAX_FEED_BYTES: number = 64 * 2 ** 20;

const ACCEPT = "application/rss+xml, application/atom+xml, application/feed+json, application/xml;q=0.9, */*;q=0.1";
const TIMEOUT_MS = 60_000;

interface LoadOptions {
  readonly origin: string;
  readonly encoding?: string | undefined;
  readonly maxBytes?: number | undefined;
}

/** Reads a feed that is given as its URL, its text or its bytes. */
export async function loadFeed(feed: URL | string | Uint8Array, client: Client, options: LoadOptions): Promise<Feed> {
  const { origin, encoding, maxBytes = MAX_FEED_BYTES } = options;
  if (!(maxBytes >= 1))
    throw new FedloomError("invalid-option", `The feed's size limit must be a number of bytes, not ${maxBytes}.`);
  if (!(feed instanceof URL)) {
    if (Buffer.byteLength(feed) <= maxBytes) return readFeed(feed, { url: origin, encoding });
    const advice = "Give a feed of the newest posts, or raise the limit with --max-feed-bytes (in code, maxFeedBytes).";
    throw new FedloomError("feed-too-large", `The feed is longer than ${maxBytes} bytes. ${advice}`);
  }
  const response = await client.get(feed.href, { maxBytes, timeoutMs: TIMEOUT_MS, headers: { accept: ACCEPT } });
  if (response.status >= 300) throw statusError(response);
  const charset = parseMediaType(response.headers["content-type"]).parameters.get("charset");
  return readFeed(response.body, { url: response.url, fetched: true, charset, encoding });
}
