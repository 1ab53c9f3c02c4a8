import { originOf } from "../../client/url.js";
import { idOf } from "../../model/items.js";
import { PUBLIC } from "../../model/value.js";
import type { Outgoing } from "../delivery/store.js";
import { pacer } from "../pace.js";
import { refetch, unlessUnreachable } from "../remote/fetch.js";
import type { Server } from "../server.js";
import { type LocalCollection, localCollectionAt } from "../store/audiences.js";
import { itemsIn, keyOf } from "../store/collections.js";
import { getDocument, mayRead, valueIn } from "../store/documents.js";
import { withoutBlind } from "../values/blind.js";
import { type AnyValue, type Item, isValue, visibleAddressees } from "../values/fields.js";
import type { Arrival } from "./arrival.js";

/** The most links that are looked at for one activity, however they branch. */
const MAX_LINKS = 200;
/** How many of the longest bodies may be read from the store along those links. */
const MAX_STORED_BODIES = 4;

function linksOf({ inReplyTo = [], object = [], target = [], tag = [] }: AnyValue): { item: Item; isTag: boolean }[] {
  const links = [...inReplyTo, ...object, ...target].map((item) => ({ item, isTag: false }));
  return [...links, ...tag.map((item) => ({ item, isTag: true }))];
}

/** The accounts that own something which the activity leads to, and which its actor may read. */
async function ownersConcerned(server: Server, { activity, author, budget }: Arrival): Promise<Set<string>> {
  const owners = new Set<string>();
  let layer: AnyValue[] = [activity];
  let allowance = MAX_LINKS;
  let bytesLeft = MAX_STORED_BODIES * server.limits.bodyBytes;
  const pause = pacer();
  for (let depth = server.limits.forwardingDepth; depth > 0; depth--) {
    const links = layer.flatMap(linksOf).slice(0, allowance);
    allowance -= links.length;
    layer = [];
    for (const { item, isTag } of links) {
      if (bytesLeft < 0) return owners;
      await pause();
      const id = idOf(item);
      const stored = await getDocument(server.database, id);
      bytesLeft -= stored?.body.length ?? 0;
      if (stored?.local && (await mayRead(server.database, stored, author.id))) owners.add(stored.owner);
      if (stored !== undefined) layer.push(valueIn(server, stored));
      else if (isValue(item)) layer.push(item);
      else if (depth > 1 && owners.size === 0 && !isTag) {
        const fetched = await refetch(server, item, budget).catch(unlessUnreachable);
        if (fetched !== undefined) layer.push(fetched.value);
      }
    }
  }
  return owners;
}

/**
 * The addressed local collections that an activity is forwarded to, since its sender cannot reach their members. The
 * activity must concern an object of the collection's owner, or anybody could write to any account's followers.
 */
async function collectionsToServe(
  server: Server,
  arrival: Arrival,
  blockers: ReadonlySet<string>,
): Promise<LocalCollection[]> {
  const { activity, author } = arrival;
  const addressed: LocalCollection[] = [];
  for (const url of new Set(visibleAddressees(activity))) {
    const collection = url === PUBLIC ? undefined : await localCollectionAt(server, url);
    // Those whom an account follows have not asked to hear from it.
    if (collection === undefined || collection.name === "following") continue;
    if (collection.owner !== author.id && !blockers.has(collection.owner)) addressed.push(collection);
  }
  if (addressed.length === 0) return [];

  const owners = await ownersConcerned(server, arrival);
  const candidates = addressed.filter(({ owner }) => owners.has(owner));
  if (candidates.length === 0) return [];
  const urls = candidates.map(({ url }) => url);
  const chosen = (await server.options.filterForwarding?.(urls, activity as never, server.data)) ?? urls;
  return candidates.filter(({ url }) => chosen.includes(url));
}

/** The deliveries that forward an activity, and the local followers who get it without one. */
export interface Forwarding {
  readonly deliveries: readonly Outgoing[];
  readonly accounts: readonly string[];
}

export async function findForwarding(
  server: Server,
  arrival: Arrival,
  blockers: ReadonlySet<string>,
): Promise<Forwarding> {
  const { activity, author, relayer, original } = arrival;
  const collections = original === undefined ? [] : await collectionsToServe(server, arrival, blockers);
  if (original === undefined || collections.length === 0) return { deliveries: [], accounts: [] };
  const json = withoutBlind(original.json);
  const body = json === original.json ? original.body : new TextEncoder().encode(JSON.stringify(json));
  const common = {
    activity: activity.id,
    body,
    orderingKey: server.effects.orderingKeyOf(activity),
    except: [author.id],
    // The servers that it came from have it already, and a forwarder there might send it round again.
    exceptOrigins: [author.id, relayer?.id].flatMap((id) => originOf(id) ?? []),
  };
  const followers = collections
    .filter(({ name }) => name === "followers")
    .map(({ owner }) => itemsIn(server.database, keyOf("localFollowers", owner)));
  return {
    deliveries: collections.map(({ owner, key }) => ({ ...common, sender: owner, collections: [key] })),
    accounts: (await Promise.all(followers)).flat().filter((id) => id !== author.id),
  };
}
