import { Collection } from "../../../generated/activitystreams/index.js";
import { originOf, sameOrigin } from "../../client/url.js";
import type { Server } from "../server.js";
import { keyOf } from "./collections.js";
import { getDocument, valueIn } from "./documents.js";

/** A local collection that an activity can be addressed to. */
export interface LocalCollection {
  readonly url: string;
  readonly owner: string;
  readonly name: "followers" | "following" | "items";
  /** The store's name for it. */
  readonly key: string;
}

/** Finds the local collection at a URL. Those of `sender` may be on another origin, as a static site's are. */
export async function localCollectionAt(
  server: Server,
  url: string,
  sender?: string,
): Promise<LocalCollection | undefined> {
  const record = await server.accounts.at(url);
  if (record !== undefined) {
    const name = (["followers", "following"] as const).find((role) => record.addresses[role] === url);
    return name && { url, owner: record.id, name, key: keyOf(name, record.id) };
  }
  const mayBeLocal = originOf(url) === server.origin || sameOrigin(url, sender);
  const stored = mayBeLocal ? await getDocument(server.database, url) : undefined;
  const isCollection = stored?.local === true && Collection.is(valueIn(server, stored));
  return isCollection ? { url, owner: stored.owner, name: "items", key: keyOf("items", url) } : undefined;
}
