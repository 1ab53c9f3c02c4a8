// What a group's moderators may do to the remote objects that were posted to it (FEP-1b12).

import { sameOrigin } from "../../../client/url.js";
import { idsOf } from "../../../model/items.js";
import type { DatabaseReader, StoredDocument, Transaction } from "../../database.js";
import type { Server, ServerBase } from "../../server.js";
import { keyOf } from "../../store/collections.js";
import { getDocument, valueIn } from "../../store/documents.js";
import type { ApplyContext, Circumstances } from "../rules.js";

/**
 * Whether a group has a say over a stored object: over itself, and over a remote object that names it as its
 * `audience`. On the group's own origin, it is enough that the object is addressed to it.
 */
export function moderates(server: ServerBase, group: string | undefined, stored: StoredDocument): boolean {
  if (group === undefined || stored.local || stored.deleted) return false;
  if (sameOrigin(stored.id, group) && stored.audience.includes(group)) return true;
  return idsOf(valueIn(server, stored).audience).includes(group);
}

/** Whether an announced change is a moderator's: one by another actor than the object's owner, which the group may make. */
export async function ownerOfModerated(
  server: Server,
  { author, group }: Circumstances,
  id: string | undefined,
): Promise<string | undefined> {
  if (group === undefined || id === undefined || id === author.id) return undefined;
  if (id === group) return group;
  const stored = await getDocument(server.database, id);
  return stored && stored.owner !== author.id && moderates(server, group, stored) ? stored.owner : undefined;
}

/** The context in which a change is made as if by a remote object's owner. */
export function actingAs(context: ApplyContext, owner: string): ApplyContext {
  return { ...context, author: { id: owner, local: false, collections: new Map() } };
}

/** Notes that a group's moderator has deleted an object. Only that group can undo it. */
export async function noteRemoved(tx: Transaction, id: string, group: string): Promise<void> {
  await tx.addEntry(keyOf("removedBy", id), { item: group, public: false });
}

/** Whether a moderator deleted an object. It then stays deleted, though its origin may go on serving it. */
export async function isRemoved(reader: DatabaseReader, id: string): Promise<boolean> {
  return (await reader.countEntries(keyOf("removedBy", id))).all > 0;
}
