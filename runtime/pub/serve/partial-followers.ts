import { OrderedCollection } from "../../../generated/activitystreams/index.js";
import type { Incoming, Served } from "../http/delegate.js";
import { Refusal } from "../refusal.js";
import { checkNotShutOut, identify, unauthorized } from "../remote/identify.js";
import type { Server } from "../server.js";
import { toWire } from "../store/documents.js";
import { followersAt, PARTIAL_SUFFIX } from "../store/partial-followers.js";

/** Serves the followers of an account that are on the asker's own origin (FEP-8fcf), if that is what a URL names. */
export async function readPartialFollowers(server: Server, incoming: Incoming<unknown>): Promise<Served | undefined> {
  const { href } = incoming.url;
  if (!href.endsWith(PARTIAL_SUFFIX)) return undefined;
  const followers = href.slice(0, -PARTIAL_SUFFIX.length);
  const record = await server.accounts.at(followers);
  if (record?.addresses.followers !== followers) return undefined;

  const caller = await identify(server, incoming, "read");
  if (caller === undefined)
    throw unauthorized("missing-signature", "Sign the request, to say whose part is wanted.", "Signature");
  await checkNotShutOut(server, caller.id);
  const orderedItems = await followersAt(server.database, record.id, caller.id);
  if (orderedItems === undefined) {
    throw new Refusal(503, "not-ready", "The followers are still being indexed.", { "retry-after": "5" });
  }
  const collection = { ...OrderedCollection.create({ id: href, totalItems: orderedItems.length }), orderedItems };
  return { json: toWire(server, collection), public: false };
}
