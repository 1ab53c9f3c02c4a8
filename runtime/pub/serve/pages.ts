import { OrderedCollection, OrderedCollectionPage } from "../../../generated/activitystreams/index.js";
import { toArray } from "../../model/value.js";
import type { Entry, EntryRange } from "../database.js";
import { Refusal } from "../refusal.js";
import type { Server } from "../server.js";
import { BATCH, isBuiltInCollection, keyOfNamed } from "../store/collections.js";
import { mayRead } from "../store/documents.js";
import { getHeaders } from "../store/headers.js";
import { rememberingEntries } from "../store/overlay.js";
import type { AnyValue, Item } from "../values/fields.js";
import { activitiesAt } from "./activities.js";

/** A collection, as one viewer asks for it. */
export interface View {
  readonly server: Server;
  readonly url: string;
  readonly name: string;
  /** The account or the object that it belongs to. */
  readonly holder: string;
  /** The account that sees all of it. */
  readonly owner: string;
  readonly viewer: string | undefined;
}

export const PAGE_PARAMETERS: readonly string[] = ["page", "before", "after"];

/** How many batches are sifted for one page. A page that comes out short still leads on to the rest. */
const MAX_BATCHES = 5;

/**
 * The entries that a viewer may see. One that is not public is shown to the readers of its item. In an effect's
 * collection, where an item may be anything, the viewer must be a reader of the activity that added it, too.
 */
async function visibleAmong({ server, name, viewer, owner }: View, entries: Entry[]): Promise<Entry[]> {
  if (viewer === undefined || viewer === owner) return entries;
  const causeOf = (entry: Entry): string | undefined => (isBuiltInCollection(name) ? undefined : entry.activity);
  const hidden = entries.filter((entry) => !entry.public).flatMap((entry) => [entry.item, ...toArray(causeOf(entry))]);
  const documents = await getHeaders(server.database, hidden);
  async function isShown(entry: Entry): Promise<boolean> {
    const [item, cause] = [documents.get(entry.item), documents.get(causeOf(entry) ?? "")];
    if (cause === undefined) return item !== undefined && !item.public && mayRead(server.database, item, viewer);
    return (await mayRead(server.database, cause, viewer)) && (!item || mayRead(server.database, item, viewer));
  }
  const visible: Entry[] = [];
  for (const entry of entries) if (entry.public || (await isShown(entry))) visible.push(entry);
  return visible;
}

/** The entries in a range that may be the viewer's to see. A store with no index of readers gives all. */
function candidatesIn(
  { server: { database }, name, holder, viewer, owner }: View,
  range: EntryRange,
): Promise<Entry[]> {
  const key = keyOfNamed(name, holder);
  if (viewer === undefined) return database.getEntries(key, { ...range, publicOnly: true });
  return (
    (viewer === owner ? undefined : database.getEntriesFor?.(key, viewer, range)) ?? database.getEntries(key, range)
  );
}

/** Up to a page of visible entries, nearest to the bound first, and the position to go on from if there may be more. */
async function sift(
  view: View,
  { olderThan, newerThan }: Omit<EntryRange, "limit">,
): Promise<[Entry[], number | undefined]> {
  const { server, viewer, owner } = view;
  const { pageSize } = server.limits;
  const isSifted = viewer !== undefined && viewer !== owner && server.database.getEntriesFor === undefined;
  const limit = isSifted ? BATCH : Math.min(pageSize + 1, BATCH);
  const found: Entry[] = [];
  let bound = newerThan ?? olderThan;
  for (let batch = 0; batch < MAX_BATCHES; batch++) {
    const range = newerThan === undefined ? { olderThan: bound } : { newerThan: bound };
    const entries = await candidatesIn(view, { ...range, limit });
    if (newerThan !== undefined) entries.reverse();
    found.push(...(await visibleAmong(view, entries)));
    if (found.length > pageSize) return [found.slice(0, pageSize), found[pageSize - 1]?.position];
    if (entries.length < limit) return [found, undefined];
    bound = entries.at(-1)?.position;
  }
  return [found, bound];
}

/**
 * A page's items, nearest to the bound first, and the position to go on from. The inbox and the outbox embed their
 * activities, and so may end early. The other collections give ids.
 */
async function itemsFrom(view: View, bound: Omit<EntryRange, "limit">): Promise<[Item[], number | undefined]> {
  const [entries, onward] = await sift(view, bound);
  const ids = entries.map(({ item }) => item);
  const items = view.name === "inbox" || view.name === "outbox" ? await activitiesAt(view, ids) : ids;
  return [items, items.length < entries.length ? entries[items.length - 1]?.position : onward];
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
  const count = await server.database.countEntries(keyOfNamed(name, holder));
  // How many have liked or shared an object is no secret from its readers; who has, may be.
  if (viewer === owner || name === "likes" || name === "shares") return count.all;
  if (viewer === undefined || count.all === count.public || count.all > BATCH) return count.public;
  return (await visibleAmong(view, await candidatesIn(view, { limit: BATCH }))).length;
}

interface Page {
  readonly id: string;
  /** Newest first. */
  readonly items: readonly Item[];
  readonly next: string | undefined;
  readonly prev: string | undefined;
}

/** The newest entries, or those next below a position. */
async function pageBefore(view: View, position: number | undefined): Promise<Page> {
  const [items, onward] = await itemsFrom(view, { olderThan: position });
  const next = onward === undefined ? undefined : link(view, "before", onward);
  if (position === undefined) return { id: link(view, "page", "first"), items, next, prev: undefined };
  return { id: link(view, "before", position), items, next, prev: link(view, "after", Math.max(position - 1, 0)) };
}

async function pageAfter(view: View, position: number): Promise<Page> {
  const [oldestFirst, onward] = await itemsFrom(view, { newerThan: position });
  return {
    id: link(view, "after", position),
    items: oldestFirst.toReversed(),
    next: position === 0 ? undefined : link(view, "before", position + 1),
    prev: onward === undefined ? undefined : link(view, "after", onward),
  };
}

/** A short collection with its items in it, for the servers that read no pages. */
async function wholeCollection(view: View): Promise<AnyValue> {
  const { server, url, name, holder, viewer } = view;
  const entries = await server.database.getEntries(keyOfNamed(name, holder), { limit: BATCH, publicOnly: !viewer });
  const items = (await visibleAmong(view, entries)).map(({ item }) => item);
  return OrderedCollection.create({
    id: url,
    totalItems: items.length,
    orderedItems: items.length > 0 ? items : undefined,
  });
}

/** The collection itself, or the page that the query asks for. */
export async function collectionFor(asked: View, query: URLSearchParams): Promise<AnyValue> {
  const view = { ...asked, server: { ...asked.server, database: rememberingEntries(asked.server.database) } };
  const { server, url, name } = view;
  if (server.effects.servesWhole(name)) return wholeCollection(view);
  if (!PAGE_PARAMETERS.some((name) => query.has(name))) {
    const ends = { first: link(view, "page", "first"), last: link(view, "after", 0) };
    return OrderedCollection.create({ id: url, totalItems: await totalFor(view), ...ends });
  }
  const [after, before] = [cursorIn(query, "after"), cursorIn(query, "before")];
  const { items: orderedItems, ...links } = await (after === undefined
    ? pageBefore(view, before)
    : pageAfter(view, after));
  const page = OrderedCollectionPage.create({ ...links, partOf: url });
  // Activity Streams forbids an empty list.
  return { ...page, ...(orderedItems.length > 0 && { orderedItems }) } as AnyValue;
}
