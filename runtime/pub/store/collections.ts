import { FedloomError } from "../../model/errors.js";
import type { CollectionName } from "../api.js";
import type { DatabaseReader, Entry } from "../database.js";

/** Beside the collections that an application sees, the indexes that make each side effect a few look-ups. */
type Name =
  | CollectionName
  /** The local actors among an actor's followers, and those who block it. */
  | ("localFollowers" | "blockedBy")
  /** The actors who have yet to answer an actor's `Follow`. */
  | "awaited"
  /** An actor's likes, shares and replies on local objects, which go when it is deleted. */
  | "traces"
  /** An account's followers on one origin, and for each account how far its followers have been sorted into those. */
  | ("followersAt" | "followersIndexed")
  /** The records of an actor's relations of one kind, by object. */
  | "relations"
  /** A digest of what each of a remote actor's `Update`s last said, by the activity's id. */
  | "edits"
  /** The group whose moderator deleted a remote object. */
  | "removedBy"
  /** An actor's activities that an application's effect was applied to, and has not been undone for. */
  | "undoable"
  /** The remote actors who followed an account once. */
  | "formerFollowers"
  /** The activities that embed a copy of an object, or of something by an actor. */
  | "copies"
  /** The activity that last changed a private remote object. */
  | "lastEdit"
  /** An actor's activities that were stored without delivery. */
  | "unsent"
  /** An actor's `Like` or `Announce` activities of one object, for an `Undo` that does not know their ids. */
  | ("likesBy" | "sharesBy");

export const ACCOUNTS = "accounts";

/** The most entries or documents that one read asks for. */
export const BATCH = 200;

/** The name under which the store keeps a collection. It is part of the stored format. */
export function keyOf(name: Name, ...owners: readonly string[]): string {
  return `${name} ${owners.join(" ")}`;
}

const BUILT_IN: readonly CollectionName[] = [
  ...(["inbox", "outbox", "followers", "following", "liked", "blocks", "followRequests"] as const),
  ...(["likes", "shares", "replies", "items"] as const),
];

const OWN_NAME: RegExp = /^[!-~]{1,200}$/;

export function isBuiltInCollection(name: string): name is CollectionName {
  return BUILT_IN.includes(name as CollectionName);
}

/** Whether a key is that of an index which holds activities and is never served, so that its readers do not matter. */
export function isActivityIndex(key: string): boolean {
  return /^(?:traces|likesBy|sharesBy|relations|edits|lastEdit|undoable|copies|unsent) /.test(key);
}

/** Like `keyOf`, for a name that an application gives. Its own collections have a prefix, so none is one of our indexes. */
export function keyOfNamed(name: string, owner: string): string {
  return isBuiltInCollection(name) ? keyOf(name, owner) : `effect:${name} ${owner}`;
}

/** Refuses a name under which an application cannot keep a collection. */
export function checkOwnCollection(name: string): void {
  if (typeof name !== "string" || !OWN_NAME.test(name)) {
    const rule = "use up to 200 ASCII characters, without spaces";
    throw new FedloomError("invalid-collection", `${JSON.stringify(name)} cannot name a collection: ${rule}.`);
  }
  if (isBuiltInCollection(name)) {
    throw new FedloomError("invalid-collection", `"${name}" is a built-in collection, which only activities change.`);
  }
}

/** Tells a collection's key from an IRI, in a list that holds both. Only a key has a space. */
export function isKey(keyOrIri: string): boolean {
  return keyOrIri.includes(" ");
}

/** Every entry, newest first. The collection may change meanwhile. */
export async function* entriesIn(reader: DatabaseReader, collection: string): AsyncGenerator<Entry> {
  let entries: Entry[] = [];
  do {
    entries = await reader.getEntries(collection, { limit: BATCH, olderThan: entries.at(-1)?.position });
    yield* entries;
  } while (entries.length === BATCH);
}

export async function itemsIn(reader: DatabaseReader, collection: string): Promise<string[]> {
  const items: string[] = [];
  for await (const { item } of entriesIn(reader, collection)) items.push(item);
  return items;
}

export async function contains(reader: DatabaseReader, collection: string, item: string): Promise<boolean> {
  return (await reader.getEntry(collection, item)) !== undefined;
}

export function hasBlocked(reader: DatabaseReader, blocker: string, actor: string): Promise<boolean> {
  return contains(reader, keyOf("blocks", blocker), actor);
}

export async function isEitherBlocked(reader: DatabaseReader, one: string, other: string): Promise<boolean> {
  return (await hasBlocked(reader, one, other)) || hasBlocked(reader, other, one);
}

export async function hasLocalFollowers(reader: DatabaseReader, actor: string): Promise<boolean> {
  return (await reader.countEntries(keyOf("localFollowers", actor))).all > 0;
}
