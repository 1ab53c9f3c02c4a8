import type { DatabaseReader, StoredDocument } from "../database.js";
import { Refusal } from "../refusal.js";
import type { Author } from "./documents.js";

export function notOwner(id: string, actor: string): Refusal {
  return new Refusal(403, "not-owner", `${id} does not belong to ${actor}.`);
}

export function idTaken(id: string): Refusal {
  return new Refusal(403, "id-taken", `The id ${id} belongs to another actor.`);
}

/** Refuses an author's change of a document that is not its own. An actor owns itself, whoever told us of it first. */
export function checkOwner(author: Author, { id, owner, local }: StoredDocument): void {
  const isOwn = owner === author.id || id === author.id;
  if (!isOwn || local !== author.local) throw notOwner(id, author.id);
}

/** Whether an id is that of a local account. */
export async function isAccount(reader: DatabaseReader, actor: string): Promise<boolean> {
  return (await reader.findActor(actor))?.id === actor;
}
