import type { ActorArchive, ArchivedDocument } from "../../client/actors.js";
import { iriAt } from "../../client/members.js";
import { sameOrigin } from "../../client/url.js";
import type { Resource } from "../../model/value.js";
import type { Transaction } from "../database.js";
import type { ServerBase } from "../server.js";
import { getDocument, toDocument } from "../store/documents.js";
import type { Identified } from "../values/fields.js";

/** Far more than a real actor takes. Anybody can cause a fetch, and must not be able to fill the disk with a few. */
const LONGEST_DOCUMENT: number = 64 * 2 ** 10;
const LONGEST_URL: number = 700;

/** The store's id for what was fetched from a URL. No IRI has a space, so it is never that of an object. */
export function archiveIdOf(url: string): string {
  return `fetched ${url}`;
}

/** The actor whose document or key this is, so that it goes when that actor is deleted. */
function ownerOf(value: Resource, url: string): string {
  const claimed = iriAt(value, "owner") ?? iriAt(value, "controller") ?? value.id;
  if (claimed === undefined || claimed.length > LONGEST_URL || !sameOrigin(claimed, url)) return url;
  return /[\p{Cc}\p{Cs}]/u.test(claimed) ? url : claimed;
}

/** An actor that its origin serves again after its `Delete` is back, or nothing that it posts would ever be shown. */
async function reviveIfDeleted(server: ServerBase, tx: Transaction, actor: Identified): Promise<void> {
  const stored = await getDocument(tx, actor.id);
  if (stored?.deleted && !stored.local && stored.owner === actor.id)
    await tx.putDocument(toDocument(server, actor, stored));
}

/** Keeps the remote actors and keys that the client fetches in the store, where they outlast a restart. */
export function archiveOf(server: ServerBase): ActorArchive {
  const { database, clock } = server;
  return {
    async get(url) {
      const stored = await getDocument(database, archiveIdOf(url));
      return stored === undefined || stored.deleted ? undefined : (JSON.parse(stored.body) as ArchivedDocument);
    },
    async put(url, value, archived) {
      const body = JSON.stringify(archived);
      if (body.length > LONGEST_DOCUMENT || url.length > LONGEST_URL) return;
      const access = { owner: ownerOf(value, url), local: false, public: false, audience: [] };
      await database.transaction(
        async (tx) => {
          await tx.putDocument({ id: archiveIdOf(url), ...access, deleted: false, body, storedAt: clock.now() });
          if (value.id === url && "inbox" in value) await reviveIfDeleted(server, tx, { ...value, id: url });
        },
        [access.owner],
      );
    },
  };
}
