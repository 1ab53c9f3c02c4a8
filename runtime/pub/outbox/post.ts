import { Create, Delete, Update } from "../../../generated/activitystreams/index.js";
import { originOf } from "../../client/url.js";
import { idsOf } from "../../model/items.js";
import type { JsonObject } from "../../model/value.js";
import type { ActorRecord, StoredDocument } from "../database.js";
import { notOwner } from "../effects/scope.js";
import type { Posted } from "../http/delegate.js";
import { OBJECT_COLLECTIONS } from "../http/paths.js";
import { Refusal, refusingBadInput } from "../refusal.js";
import { identify, unauthorized } from "../remote/identify.js";
import { type Server, timestamp } from "../server.js";
import { getDocument } from "../store/documents.js";
import { checkReadable, checkShape } from "../values/checks.js";
import { ADDRESSING, authorsOf, detach, isNode, type Node, without } from "../values/fields.js";
import { checkContexts } from "./context.js";
import { asActivity } from "./draft.js";
import { patched, rawPatchOf } from "./patch.js";
import { send } from "./send.js";

const MAX_ATTEMPTS = 50;
const PUBLISHES_A_KEY: RegExp = /publicKey(?:Pem|Multibase|Jwk)":/;

async function ownDocument({ database, origin }: Server, id: string, owner: string): Promise<StoredDocument> {
  const stored = await getDocument(database, id);
  if (stored === undefined && originOf(id) === origin) throw new Refusal(404, "unknown-object", `There is no ${id}.`);
  if (stored?.owner !== owner) throw notOwner(id, owner);
  return stored;
}

/** Peers believe all that this origin serves or embeds, so a client must not put words in another account's mouth. */
function confine(server: Server, object: Node, owner: string): Node {
  checkReadable(object, ["id", "actor", "attributedTo", ...ADDRESSING]);
  const other = authorsOf(object).find((author) => author !== owner);
  if (other !== undefined) throw new Refusal(403, "wrong-actor", `${owner} cannot post in the name of ${other}.`);
  const confined = withoutLocalCopies(server, object);
  const rest = object.id === owner ? without(confined, "publicKey", "assertionMethod") : confined;
  checkKeyless(server, rest);
  return object.id === owner ? { ...object, ...rest } : rest;
}

/** Some peers take any key that an origin serves for a key of whichever actor it names there. */
function checkKeyless({ registry }: Server, node: Node): void {
  if (!PUBLISHES_A_KEY.test(JSON.stringify(registry.serialize(node)))) return;
  throw new Refusal(403, "key-in-object", "What a client posts cannot hold a public key.");
}

function withoutLocalCopies({ origin }: Server, node: Node): Node {
  return detach(node, ({ id }) => originOf(id) !== origin);
}

/** The activity as the application would send it, and the stored documents that it was made from. */
async function draftOf(
  server: Server,
  { id: owner }: ActorRecord,
  value: Node,
  json: JsonObject,
): Promise<[Node, StoredDocument[]]> {
  const posted = without(asActivity(value), "id");
  checkShape(posted, server.limits);
  const activity = withoutLocalCopies(server, posted);
  checkKeyless(
    server,
    detach(activity, ({ id }) => id === undefined),
  );
  const { object: items = [] } = posted;
  if (Create.is(posted)) {
    if (!items.every(isNode)) throw new Refusal(400, "invalid-object", "A Create must embed its object.");
    const object = items.map((item) => confine(server, without(item, "id", ...OBJECT_COLLECTIONS), owner));
    return [{ ...activity, object }, []];
  }
  if (!Update.is(posted) && !Delete.is(posted)) return [activity, []];
  const bases = await Promise.all(idsOf(items).map((id) => ownDocument(server, id, owner)));
  if (bases.length < items.length) throw new Refusal(400, "invalid-object", 'The "object" has no id.');
  if (!Update.is(posted)) return [activity, []];
  const edit = (stored: StoredDocument): Node => {
    const raw = rawPatchOf(json, stored.id) ?? rawPatchOf(server.registry.serialize(posted), stored.id);
    if (raw === undefined) throw new Refusal(400, "invalid-object", "An Update must embed the members that change.");
    return { ...confine(server, patched(server, stored, raw), owner), updated: timestamp(server) };
  };
  return [{ ...activity, object: await refusingBadInput(() => bases.map(edit)) }, bases];
}

export async function postOutbox(server: Server, posted: Posted<unknown>): Promise<string> {
  const url = server.origin + posted.url.pathname;
  const record = await server.accounts.at(url);
  if (record?.addresses.outbox !== url) throw new Refusal(404, "unknown-account", "No account has this outbox.");
  const caller = await identify(server, posted, "outbox");
  if (caller === undefined) throw unauthorized("missing-token", "Posting to an outbox needs a bearer token.", "Bearer");
  if (caller.id !== record.id) throw new Refusal(403, "wrong-outbox", `This is not the outbox of ${caller.id}.`);
  if (posted.value.type === undefined) throw new Refusal(400, "missing-type", 'The document has no "type".');
  checkContexts(posted.json);

  for (let attempt = 1; ; attempt++) {
    const [draft, bases] = await draftOf(server, record, posted.value, posted.json);
    try {
      return (await send(server, record, draft, { request: posted.request, bases })).id;
    } catch (error) {
      if (!(error instanceof Refusal && error.code === "edit-conflict" && attempt < MAX_ATTEMPTS)) throw error;
    }
  }
}
