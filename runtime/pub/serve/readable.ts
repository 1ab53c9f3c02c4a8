import type { Resource } from "../../model/value.js";
import type { StoredDocument } from "../database.js";
import { isShutOut } from "../remote/identify.js";
import type { Server } from "../server.js";
import { hasBlocked } from "../store/collections.js";
import { withoutDeleted } from "../store/deleted.js";
import { getDocument, getDocuments, mayRead, valueIn } from "../store/documents.js";

/** Whether anything of an actor's is shown to a reader: it is not deleted, not shut out, and not blocked by the reader. */
async function isShown(
  server: Server,
  owner: string,
  profile: StoredDocument | undefined,
  reader?: string,
): Promise<boolean> {
  if (profile?.deleted) return false;
  if (!profile?.local && (await isShutOut(server, owner))) return false;
  return reader === undefined || !(await hasBlocked(server.database, reader, owner));
}

export async function isActorShown(server: Server, actor: string, reader?: string): Promise<boolean> {
  return isShown(server, actor, await getDocument(server.database, actor), reader);
}

/**
 * The stored objects that a reader may see, in the order of their ids. Objects with one owner and one audience are
 * judged once, so a page of posts costs a few reads for each author.
 */
export async function readable(server: Server, ids: readonly string[], reader?: string): Promise<Resource[]> {
  const documents = await getDocuments(server.database, ids);
  const present = ids.flatMap((id) => documents.get(id) ?? []).filter(({ deleted }) => !deleted);
  const owners = [...new Set(present.map(({ owner }) => owner))];
  const profiles = await getDocuments(server.database, owners);
  const isOwnerShown = await Promise.all(owners.map((owner) => isShown(server, owner, profiles.get(owner), reader)));
  const shownOwners = new Set(owners.filter((_, index) => isOwnerShown[index]));

  const verdicts = new Map<string, Promise<boolean>>();
  function isReadable(document: StoredDocument): Promise<boolean> {
    const access = JSON.stringify([document.owner, document.public || document.audience]);
    const verdict = verdicts.get(access) ?? mayRead(server.database, document, reader);
    verdicts.set(access, verdict);
    return verdict;
  }
  const candidates = present.filter(({ owner }) => shownOwners.has(owner));
  const areReadable = await Promise.all(candidates.map(isReadable));
  const shown = candidates.filter((_, index) => areReadable[index]);
  return withoutDeleted(
    server,
    shown.map((document) => ({ value: valueIn(server, document), owner: document.owner })),
  );
}
