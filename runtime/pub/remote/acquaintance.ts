import type { Server } from "../server.js";
import { keyOf } from "../store/collections.js";
import { getHeaders } from "../store/headers.js";
import { archiveIdOf } from "./archive.js";

/** The collections that have entries for an actor with whom this server has had any dealings. */
const TIES = ["following", "followers", "awaited", "followRequests", "traces", "copies"] as const;

/** Whether the store holds anything of an actor's. That of an actor who is deleted already does not count. */
export async function isKnownActor({ database }: Server, actor: string): Promise<boolean> {
  const documents = await getHeaders(database, [actor, archiveIdOf(actor)]);
  const profile = documents.get(actor);
  if (profile !== undefined) return profile.local || !profile.deleted;
  if (documents.size > 0 || (await database.getIdsOwnedBy?.(actor, 1))?.length) return true;
  for (const name of TIES) if ((await database.countEntries(keyOf(name, actor))).all > 0) return true;
  return false;
}
