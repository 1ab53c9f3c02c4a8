import { Collection, Tombstone } from "../../../generated/activitystreams/index.js";
import { iriAt, stringAt, valuesAt } from "../../client/members.js";
import { httpUrlOf } from "../../client/url.js";
import { isObject, type JsonObject, toArray } from "../../model/value.js";
import type { StoredDocument } from "../database.js";
import type { Incoming, Served } from "../http/delegate.js";
import { ACCOUNT_COLLECTIONS, OBJECT_COLLECTIONS } from "../http/paths.js";
import { Refusal } from "../refusal.js";
import { checkNotShutOut, identify, isShutOut, unauthorized } from "../remote/identify.js";
import type { Server } from "../server.js";
import { sourcedOutbox } from "../source/outbox.js";
import { isBuiltInCollection } from "../store/collections.js";
import { oneWithoutDeleted } from "../store/deleted.js";
import { getDocument, mayRead, toWire, valueIn } from "../store/documents.js";
import { isDeleted } from "../store/headers.js";
import { type AnyValue, type Identified, without } from "../values/fields.js";
import { showActivities } from "./activities.js";
import { keyStubOf } from "./key-stub.js";
import { collectionFor, PAGE_PARAMETERS } from "./pages.js";
import { readPartialFollowers } from "./partial-followers.js";

/** A local document, or one of the collections that it holds. */
interface Found {
  readonly stored: StoredDocument;
  readonly collection?: string | undefined;
}

function withoutCursor(url: URL): string {
  const bare = new URL(url);
  for (const name of PAGE_PARAMETERS) if (bare.searchParams.has(name)) bare.searchParams.delete(name);
  return bare.href;
}

/** Whether a local object has a collection at a URL: a built-in one, one that an effect serves, or one that it names. */
function hasCollection(server: Server, holder: StoredDocument, name: string, url: string): boolean {
  if (isBuiltInCollection(name)) return OBJECT_COLLECTIONS.some((each) => each === name);
  if (server.effects.serves(name)) return true;
  const members = Object.values(JSON.parse(holder.body) as JsonObject);
  return members.some((member) => toArray(member).some((item) => (isObject(item) ? item.id : item) === url));
}

async function find(server: Server, url: string): Promise<Found | undefined> {
  const { database, accounts } = server;
  const stored = await getDocument(database, url);
  if (stored !== undefined) return stored.local ? { stored } : undefined;
  const record = await accounts.at(url);
  if (record !== undefined) {
    const collection = ACCOUNT_COLLECTIONS.find((role) => record.addresses[role] === url);
    const profile = collection && (await getDocument(database, record.id));
    return profile?.local ? { stored: profile, collection } : undefined;
  }
  const slash = url.lastIndexOf("/");
  const [holder, collection] = [await getDocument(database, url.slice(0, slash)), url.slice(slash + 1)];
  return holder?.local && hasCollection(server, holder, collection, url) ? { stored: holder, collection } : undefined;
}

function isProfile({ stored, collection }: Found): boolean {
  return stored.id === stored.owner && collection === undefined;
}

/** Finds who asks. A signature that fails counts as none, unless one is required: what is public stays readable. */
async function viewerOf(server: Server, incoming: Incoming<unknown>, found: Found): Promise<string | undefined> {
  const isRequired = server.options.signedFetch === true && found.stored.public;
  const caller = await identify(server, incoming, "read").catch((error) => {
    const isTold = isRequired || (found.stored.public && error?.code === "invalid-token");
    if (isTold || !(error instanceof Refusal)) throw error;
  });
  if (!isRequired) return caller && !(await isShutOut(server, caller.id)) ? caller.id : undefined;
  if (!caller && isProfile(found)) return undefined;
  if (!caller) throw unauthorized("missing-signature", "This server answers signed requests only.", "Signature");
  await checkNotShutOut(server, caller.id);
  return caller.id;
}

async function contentOf(
  server: Server,
  { stored, collection, value }: Found & { readonly value: Identified },
  url: URL,
  viewer: string | undefined,
): Promise<AnyValue> {
  const view = { server, url: withoutCursor(url), holder: stored.id, owner: stored.owner, viewer };
  if (stored.deleted) return value;
  const fromSource = collection === "outbox" && (await sourcedOutbox(server, view, url.searchParams));
  if (fromSource) return fromSource;
  if (collection !== undefined) return collectionFor({ ...view, name: collection }, url.searchParams);
  if (server.effects.has(value, "storesObjects")) return (await showActivities(view, [stored]))[0] ?? value;
  if (!Collection.is(value)) return value;
  const rows = await collectionFor({ ...view, name: "items" }, url.searchParams);
  if (rows.id !== stored.id) return rows;
  return { ...without(value, "items", "orderedItems"), ...without(rows, "$is", "type") };
}

/** Serves what is at a URL, if it is of the kind asked for and the one who asks may see it. */
export async function read(
  server: Server,
  incoming: Incoming<unknown>,
  only?: "inbox" | "outbox",
): Promise<Served | undefined> {
  const { url } = incoming;
  const instance = server.origin + server.paths.instanceActor;
  // Two servers that both require signatures must be able to fetch each other's instance actor.
  const isInstance = url.href === instance;
  if (isInstance) await server.accounts.instance();
  const found = await find(server, withoutCursor(url));
  if (only !== undefined && found?.collection !== only) return undefined;
  if (found === undefined) return readPartialFollowers(server, incoming);

  const { collection } = found;
  const value = await oneWithoutDeleted(server, valueIn(server, found.stored), found.stored.owner);
  const stored = { ...found.stored, deleted: Tombstone.is(value as unknown) };
  const hasParts = collection !== undefined || Collection.is(value) || server.effects.has(value, "storesObjects");
  const isSameForAll = stored.public && !hasParts;
  const isOpen = isInstance || (isSameForAll && server.options.signedFetch !== true);
  const viewer = isOpen ? undefined : await viewerOf(server, incoming, found);
  // A blocked actor still needs the blocker's key, to check what it was sent before.
  if (!isProfile(found) && !(await mayRead(server.database, stored, viewer))) return undefined;
  // The stub stays out of shared caches, which might give it to a signed request.
  if (server.options.signedFetch && !isInstance && viewer === undefined) {
    return { json: toWire(server, keyStubOf(value)), public: false, gone: stored.deleted };
  }
  const json = toWire(server, await contentOf(server, { stored, collection, value }, url, viewer));
  return { json, public: viewer === undefined, gone: stored.deleted };
}

/** Whether an item of `url` is a web page: a bare URL, or a link that is HTML or does not say what it is. */
function isWebPage(link: unknown): boolean {
  return !isObject(link) || (stringAt(link, "mediaType") ?? "text/html").startsWith("text/html");
}

/** The web page of the public actor or object at a URL, if its `url` names another address than that one. */
export async function findPage(server: Server, { url }: Incoming<unknown>): Promise<string | undefined> {
  const stored = await getDocument(server.database, url.href);
  if (stored === undefined || !stored.local || !stored.public || stored.deleted) return undefined;
  if (await isDeleted(server.database, stored.owner)) return undefined;
  const links = valuesAt(valueIn(server, stored), "url").filter(isWebPage);
  const page = httpUrlOf(iriAt({ links }, "links") ?? "");
  return page === undefined || page.href.split("#", 1)[0] === url.href ? undefined : page.href;
}
