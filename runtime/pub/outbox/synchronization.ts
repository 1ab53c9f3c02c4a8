import { ExpiringCache } from "../../client/cache.js";
import { originOf } from "../../client/url.js";
import { type JsonObject, PUBLIC, toArray } from "../../model/value.js";
import type { HeadersFor } from "../delivery/options.js";
import type { StoredMessage } from "../delivery/store.js";
import type { Server } from "../server.js";
import { digestOfIds, followersAt, PARTIAL_SUFFIX, SYNCHRONIZATION_HEADER } from "../store/partial-followers.js";

const REMEMBERED_ORIGINS = 100;

/** Whether a message is its sender's own, and may be read by its followers but not by the public. */
function isForFollowersOnly({ sender, body }: StoredMessage, followers: string): boolean {
  const text = new TextDecoder().decode(body);
  if (!text.includes(followers)) return false;
  const { actor, to, cc } = JSON.parse(text) as JsonObject;
  const named = [...toArray(to), ...toArray(cc)];
  return actor === sender && named.includes(followers) && !named.includes(PUBLIC);
}

/**
 * The headers with which a followers-only activity tells each server who its sender's followers there are (FEP-8fcf).
 * A server that shows such a post to those whom it takes for followers can then find out that it is wrong.
 */
export async function synchronizationHeaders(server: Server, message: StoredMessage): Promise<HeadersFor | undefined> {
  const { followers } = (await server.accounts.at(message.sender))?.addresses ?? {};
  const isServedHere =
    followers !== undefined && [message.sender, followers].every((url) => originOf(url) === server.origin);
  if (!isServedHere || /[?#"]/.test(followers) || !isForFollowersOnly(message, followers)) return undefined;

  async function headersAt(inbox: string): Promise<Record<string, string>> {
    const members = await followersAt(server.database, message.sender, inbox);
    if (members === undefined) return {};
    const [url, digest] = [followers + PARTIAL_SUFFIX, await digestOfIds(members)];
    return { [SYNCHRONIZATION_HEADER]: `collectionId="${followers}", url="${url}", digest="${digest}"` };
  }
  // A server without a shared inbox gets one request for each follower, all with the same header.
  const known = new ExpiringCache<ReturnType<HeadersFor>>(REMEMBERED_ORIGINS, Number.POSITIVE_INFINITY, () => 0);
  return (inbox) => {
    const origin = originOf(inbox) ?? "";
    const headers = known.get(origin) ?? headersAt(inbox);
    known.set(origin, headers);
    headers.catch(() => known.delete(origin));
    return headers;
  };
}
