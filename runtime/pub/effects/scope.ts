import type { StoredDocument, Transaction } from "../database.js";
import { Refusal } from "../refusal.js";
import type { Foundation } from "../server.js";
import type { Author } from "../store/documents.js";

/** What a side effect works in. The same effects serve the inbox and the outbox. */
export interface Scope {
  readonly server: Foundation;
  readonly tx: Transaction;
  /** The activity's actor, who has been authenticated. */
  readonly author: Author;
  /** The accounts that the activity came to. */
  readonly accounts: readonly string[];
  /** The group that announced the activity. */
  readonly group?: string | undefined;
}

export function notOwner(id: string, actor: string): Refusal {
  return new Refusal(403, "not-owner", `${id} does not belong to ${actor}.`);
}

export function idTaken(id: string): Refusal {
  return new Refusal(403, "id-taken", `The id ${id} belongs to another actor.`);
}

export function checkOwner({ author }: Scope, { id, owner, local }: StoredDocument): void {
  // An actor owns itself, whoever told us of it first.
  if (local !== author.local || (owner !== author.id && id !== author.id)) throw notOwner(id, author.id);
}

export async function isLocal({ tx }: Scope, actor: string): Promise<boolean> {
  return (await tx.findActor(actor))?.id === actor;
}
