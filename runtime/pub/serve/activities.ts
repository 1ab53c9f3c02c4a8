// Fills a page of an inbox or an outbox with its activities and their objects, up to `limits.pageBytes`.
import type { DocumentHeader, StoredDocument } from "../database.js";
import { pacer } from "../pace.js";
import type { Server } from "../server.js";
import { contains, isEitherBlocked, keyOf } from "../store/collections.js";
import { withoutDeleted } from "../store/deleted.js";
import { getDocuments, mayRead, valueIn } from "../store/documents.js";
import { getHeaders } from "../store/headers.js";
import type { Identified, Item } from "../values/fields.js";

/** Who looks at whose activities. */
export interface Looking {
  readonly server: Server;
  /** The account that has the inbox or the outbox, or that sent the one activity. */
  readonly owner: string;
  readonly viewer: string | undefined;
}

/** An activity that is to be shown, with the ids of those of its objects that are to be embedded. */
interface Chosen {
  readonly stored: StoredDocument;
  readonly value: Identified;
  readonly objects: readonly (string | undefined)[];
}

/** Whether the present version of a remote object came to an account's inbox. The first did, or it would not be asked. */
async function hasLatestVersion({ database }: Server, account: string, object: string): Promise<boolean> {
  const [edit] = await database.getEntries(keyOf("lastEdit", object), { limit: 1 });
  return edit === undefined || contains(database, keyOf("inbox", account), edit.item);
}

/** Whether an object is shown as it is now. It may have been edited since a block, or since the viewer was left out. */
async function isShown({ server, owner, viewer }: Looking, object: DocumentHeader, sender: string): Promise<boolean> {
  const { database } = server;
  const isAnothers = object.owner !== owner && !object.deleted;
  if (isAnothers && (await isEitherBlocked(database, owner, object.owner))) return false;
  if (await mayRead(database, object, viewer)) return true;
  // A remote object need not name all whom it was sent to.
  const wasSentToViewer = viewer === owner && !object.local && object.owner === sender;
  return wasSentToViewer && (object.deleted || hasLatestVersion(server, owner, object.id));
}

function objectIdsOf({ effects }: Server, { object = [], ...activity }: Identified): (string | undefined)[] {
  return effects.has(activity, "storesObjects")
    ? object.map((item) => (typeof item === "string" ? item : undefined))
    : [];
}

/**
 * Takes activities from the start until the page is full. The first is always taken, with its first object and as many
 * more as fit, so that every page leads on.
 */
async function choose(looking: Looking, activities: readonly StoredDocument[]): Promise<Chosen[]> {
  const { server } = looking;
  const pause = pacer();
  const candidates: Chosen[] = [];
  for (const stored of activities) {
    const value = valueIn(server, stored);
    candidates.push({ stored, value, objects: objectIdsOf(server, value) });
    await pause();
  }
  const ids = candidates.flatMap(({ objects }) => objects).filter((id) => id !== undefined);
  const headers = await getHeaders(server.database, ids);
  const chosen: Chosen[] = [];
  let room = server.limits.pageBytes;
  for (const candidate of candidates) {
    const objects: (string | undefined)[] = [];
    room -= candidate.stored.body.length;
    for (const id of candidate.objects) {
      const header = headers.get(id ?? "");
      const isWanted = header !== undefined && (await isShown(looking, header, candidate.stored.owner));
      if (isWanted) room -= header.bytes;
      objects.push(isWanted && (room >= 0 || objects.length === 0) ? id : undefined);
      await pause();
    }
    if (room < 0 && chosen.length > 0) break;
    chosen.push({ ...candidate, objects });
  }
  return chosen;
}

/** The first of some stored activities, as many as fit on a page, each with the objects that the viewer may see. */
export async function showActivities(looking: Looking, activities: readonly StoredDocument[]): Promise<Identified[]> {
  const { server } = looking;
  const chosen = await choose(looking, activities);
  const ids = chosen.flatMap(({ objects }) => objects).filter((id) => id !== undefined);
  const documents = await getDocuments(server.database, [...new Set(ids)]);
  const whole = chosen.map(({ stored, value, objects }) => {
    const embed = (item: Item, index: number): Item => {
      const document = documents.get(objects[index] ?? "");
      return document === undefined ? item : valueIn(server, document);
    };
    return { owner: stored.owner, value: value.object ? { ...value, object: value.object.map(embed) } : value };
  });
  return withoutDeleted(server, whole);
}

/** The items of a page, for the first of these ids: as many as fit. An activity that is not stored is given as its id. */
export async function activitiesAt(looking: Looking, ids: readonly string[]): Promise<Item[]> {
  const { database, limits } = looking.server;
  const headers = await getHeaders(database, ids);
  let room = limits.pageBytes;
  const fitting = ids.filter((id, index) => {
    room -= headers.get(id)?.bytes ?? 0;
    return room >= 0 || index === 0;
  });
  const documents = await getDocuments(database, fitting);
  const stored = fitting.flatMap((id) => documents.get(id) ?? []);
  const shown = await showActivities(looking, stored);
  const firstLeftOut = stored[shown.length];
  const taken = firstLeftOut === undefined ? fitting : fitting.slice(0, fitting.indexOf(firstLeftOut.id));
  const byId = new Map(shown.map((value, index) => [stored[index]?.id, value]));
  return taken.map((id) => byId.get(id) ?? id);
}
