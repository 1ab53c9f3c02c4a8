import { originOf } from "../../client/url.js";
import { idsOf } from "../../model/items.js";
import type { JsonObject } from "../../model/value.js";
import type { StoredDocument } from "../database.js";
import { Refusal } from "../refusal.js";
import type { Server } from "../server.js";
import { getDocument } from "../store/documents.js";
import { notOwner } from "../store/ownership.js";
import { checkActivity, checkReadable } from "../values/checks.js";
import { ADDRESSING, type AnyValue, authorsOf, detach, type Item, without } from "../values/fields.js";

const PUBLISHES_A_KEY: RegExp = /publicKey(?:Pem|Multibase|Jwk)":/;

/** An activity as a client posted it. */
export interface ClientPost {
  readonly server: Server;
  /** The id of the account whose outbox it came to. */
  readonly owner: string;
  readonly activity: AnyValue;
  readonly json: JsonObject;
}

/** What becomes of the objects that a client posted. */
export interface ClientObjects {
  /** The objects to send in their place. */
  readonly objects?: readonly Item[];
  /** The stored documents that those were made from. */
  readonly bases?: readonly StoredDocument[];
}

async function ownDocument({ database, origin }: Server, id: string, owner: string): Promise<StoredDocument> {
  const stored = await getDocument(database, id);
  if (stored === undefined && originOf(id) === origin) throw new Refusal(404, "unknown-object", `There is no ${id}.`);
  if (stored?.owner !== owner) throw notOwner(id, owner);
  return stored;
}

/** The stored documents that a client wants to change. Each must exist, and be its account's. */
export async function ownDocuments({ server, owner }: ClientPost, items: readonly Item[]): Promise<StoredDocument[]> {
  const documents = await Promise.all(idsOf(items).map((id) => ownDocument(server, id, owner)));
  if (documents.length < items.length) throw new Refusal(400, "invalid-object", 'The "object" has no id.');
  return documents;
}

/** Refuses a public key. Some peers take any key that an origin serves for a key of whichever actor it names there. */
function checkKeyless({ registry }: Server, value: AnyValue): void {
  if (!PUBLISHES_A_KEY.test(JSON.stringify(registry.serialize(value)))) return;
  throw new Refusal(403, "key-in-object", "What a client posts cannot hold a public key.");
}

function withoutLocalCopies({ origin }: Server, value: AnyValue): AnyValue {
  return detach(value, ({ id }) => originOf(id) !== origin);
}

/** Keeps a client's object from speaking for another account, since peers believe all that this origin serves. */
export function confine(server: Server, object: AnyValue, owner: string): AnyValue {
  checkReadable(object, ["id", "actor", "attributedTo", ...ADDRESSING]);
  const other = authorsOf(object).find((author) => author !== owner);
  if (other !== undefined) throw new Refusal(403, "wrong-actor", `${owner} cannot post in the name of ${other}.`);
  const confined = withoutLocalCopies(server, object);
  const rest = object.id === owner ? without(confined, "publicKey", "assertionMethod") : confined;
  checkKeyless(server, rest);
  return object.id === owner ? { ...object, ...rest } : rest;
}

/** The activity as the application would send it, and the stored documents that it was made from. */
export async function draftOf(post: ClientPost): Promise<{ draft: AnyValue; bases: readonly StoredDocument[] }> {
  const { server, activity } = post;
  checkActivity(server, activity);
  const draft = withoutLocalCopies(server, activity);
  const withoutIdentified = detach(draft, ({ id }) => id === undefined);
  checkKeyless(server, withoutIdentified);
  let changed: ClientObjects = {};
  for (const { fromClient } of server.effects.matching(activity)) {
    changed = { ...changed, ...(await fromClient?.(post, changed.objects ?? activity.object ?? [])) };
  }
  const { objects, bases = [] } = changed;
  return { draft: objects === undefined ? draft : { ...draft, object: objects }, bases };
}
