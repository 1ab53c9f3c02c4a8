import { OrderedCollection, OrderedCollectionPage } from "../../../generated/activitystreams/index.js";
import type { CollectionName } from "../api.js";
import { BATCH, keyOf } from "../collections.js";
import type { Entry, EntryRange } from "../database.js";
import { getDocuments, mayRead, valueIn, withObjects } from "../documents.js";
import type { Item, Node } from "../node.js";
import { Refusal } from "../refusal.js";
import type { Server } from "../server.js";

/** A collection, as one viewer asks for it. */
export interface View {
  readonly server: Server;
  readonly url: string;
  readonly name: CollectionName;
  /** The account or the object that it belongs to. */
  readonly holder: string;
  /** The account that sees all of it. */
  readonly owner: string;
  readonly viewer: string | undefined;
}

export const PAGE_PARAMETERS: readonly string[] = ["page", "before", "after"];

/** How many batches are sifted for one page. A page that comes out short still leads on to the rest. */
const MAX_BATCHES = 5;

async function visibleAmong({ server, viewer, owner }: View, entries: Entry[]): Promise<Entry[]> {
  if (viewer === undefined || viewer === owner) return entries;
  const hidden = entries.filter((entry) => !entry.public).map(({ item }) => item);
  const readable = new Set<string>();
  for (const stored of (await getDocuments(server.database, hidden)).values()) {
    if (!stored.public && (await mayRead(server.database, stored, viewer))) readable.add(stored.id);
  }
  return entries.filter((entry) => entry.public || readable.has(entry.item));
}

/** Up to a page of visible entries, nearest to the bound first, and the position to go on from if there may be more. */
async function sift(
  view: View,
  { olderThan, newerThan }: Omit<EntryRange, "limit">,
): Promise<[Entry[], number | undefined]> {
  const { server, name, holder, viewer, owner } = view;
  const { pageSize } = server.limits;
  const limit = viewer === undefined || viewer === owner ? Math.min(pageSize + 1, BATCH) : BATCH;
  const found: Entry[] = [];
  let bound = newerThan ?? olderThan;
  for (let batch = 0; batch < MAX_BATCHES; batch++) {
    const range = newerThan === undefined ? { olderThan: bound } : { newerThan: bound };
    const entries = await server.database.getEntries(keyOf(name, holder), {
      ...range,
      limit,
      publicOnly: viewer === undefined,
    });
    if (newerThan !== undefined) entries.reverse();
    found.push(...(await visibleAmong(view, entries)));
    if (found.length > pageSize) return [found.slice(0, pageSize), found[pageSize - 1]?.position];
    if (entries.length < limit) return [found, undefined];
    bound = entries.at(-1)?.position;
  }
  return [found, bound];
}

/** The inbox and the outbox embed their activities. The other collections give ids. */
async function itemsFor({ server, name, viewer, owner }: View, entries: readonly Entry[]): Promise<Item[]> {
  const ids = entries.map(({ item }) => item);
  if (name !== "inbox" && name !== "outbox") return ids;
  const stored = await getDocuments(server.database, ids);
  const items = ids.map((id) => {
    const activity = stored.get(id);
    if (activity === undefined) return id;
    return withObjects(server, valueIn(server, activity), (object) => {
      return (viewer === owner && object.owner === activity.owner) || mayRead(server.database, object, viewer);
    });
  });
  return Promise.all(items);
}

function cursorIn(query: URLSearchParams, name: string): number | undefined {
  const text = query.get(name);
  if (text === null || /^\d{1,15}$/.test(text)) return text === null ? undefined : Number(text);
  throw new Refusal(400, "invalid-cursor", `"${name}" must be a cursor from a page of this collection.`);
}

function link({ url }: View, parameter: string, value: number | string): string {
  return `${url}${url.includes("?") ? "&" : "?"}${parameter}=${value}`;
}

async function totalFor(view: View): Promise<number> {
  const { server, name, holder, viewer, owner } = view;
  const count = await server.database.countEntries(keyOf(name, holder));
  // How many have liked or shared an object is no secret from its readers; who has, may be.
  if (viewer === owner || name === "likes" || name === "shares") return count.all;
  if (viewer === undefined || count.all === count.public || count.all > BATCH) return count.public;
  return (await visibleAmong(view, await server.database.getEntries(keyOf(name, holder), { limit: BATCH }))).length;
}

/** The collection itself, or the page that the query asks for. */
export async function collectionFor(view: View, query: URLSearchParams): Promise<Node> {
  const { url } = view;
  if (!PAGE_PARAMETERS.some((name) => query.has(name))) {
    const ends = { first: link(view, "page", "first"), last: link(view, "after", 0) };
    return OrderedCollection.create({ id: url, totalItems: await totalFor(view), ...ends });
  }
  const [newerThan, before] = [cursorIn(query, "after"), cursorIn(query, "before")];
  const isRising = newerThan !== undefined;
  const [nearestFirst, onward] = await sift(view, isRising ? { newerThan } : { olderThan: before });
  const entries = isRising ? nearestFirst.toReversed() : nearestFirst;
  const older = isRising ? newerThan > 0 && newerThan + 1 : onward;
  const newer = isRising ? onward : before !== undefined && Math.max(before - 1, 0);
  const page = OrderedCollectionPage.create({
    id: isRising
      ? link(view, "after", newerThan)
      : before === undefined
        ? link(view, "page", "first")
        : link(view, "before", before),
    partOf: url,
    next: typeof older === "number" ? link(view, "before", older) : undefined,
    prev: typeof newer === "number" ? link(view, "after", newer) : undefined,
  });
  return { ...page, orderedItems: await itemsFor(view, entries) } as Node;
}
