import { Block, Undo } from "../../../generated/activitystreams/index.js";
import type { JsonObject } from "../../model/value.js";
import { ProofSigner } from "../../signatures/index.js";
import type { SendOptions } from "../api.js";
import type { ActorRecord, StoredDocument } from "../database.js";
import { Refusal, refusingBadInput } from "../refusal.js";
import { type Server, timestamp } from "../server.js";
import { type Author, toWire } from "../store/documents.js";
import type { Route } from "../tasks/callbacks.js";
import { checkId, checkReadable, checkShape } from "../values/checks.js";
import { ADDRESSING, addressees, type Identified, isNode, type Node, without } from "../values/fields.js";
import { asActivity, complete } from "./draft.js";
import { type Recipients, recipientsOf } from "./recipients.js";

export interface PrepareOptions extends SendOptions {
  /** The client's request, where there is one. */
  readonly request?: Request;
  /** The documents that the activity was made from. It is refused if one has changed by the time of its commit. */
  readonly bases?: readonly StoredDocument[];
}

/** An activity with everything done that can be done before its transaction. */
export interface Prepared extends PrepareOptions {
  readonly activity: Identified;
  readonly author: Author;
  readonly recipients: Recipients;
  /** What is delivered, with its proof. */
  readonly body: string;
  readonly route: Route | undefined;
}

/** Neither a `Block` nor its `Undo` is told to anybody. */
function isSecret(activity: Identified): boolean {
  return Block.is(activity) || (Undo.is(activity) && (activity.object ?? []).some(Block.is));
}

async function withProof(server: Server, { keys }: ActorRecord, json: JsonObject): Promise<JsonObject> {
  const key = keys.find(({ type }) => type === "ed25519");
  if (key === undefined) return json;
  return new ProofSigner(key.privateKey).sign(json, { verificationMethod: key.id, created: timestamp(server) });
}

export async function prepare(
  server: Server,
  record: ActorRecord,
  value: Node,
  options: PrepareOptions = {},
): Promise<Prepared> {
  if (!isNode(value))
    throw new Refusal(400, "invalid-object", "Send a value made by `create` or `parse`, not plain JSON.");
  const given = asActivity(value);
  const context = { request: options.request, data: server.data };
  const draft: Node = (await server.options.beforeOutbox?.(given as never, context)) ?? given;
  checkShape(draft, server.limits);
  checkReadable(draft, ["object", "target", ...ADDRESSING]);
  const completed = await complete(server, server.accounts.describe(record), draft);
  const activity = isSecret(completed) ? without(completed, ...ADDRESSING) : completed;
  checkShape(activity, server.limits);
  // A handle or a bare name would be delivered to nobody, and the sender would never know.
  for (const addressee of addressees(activity)) checkId(addressee);
  const recipients = await recipientsOf(server, record.id, activity);
  return {
    ...options,
    activity,
    author: { id: record.id, local: true, collections: recipients.collections },
    recipients,
    body: JSON.stringify(await refusingBadInput(() => withProof(server, record, toWire(server, activity)))),
    route: await server.callbacks.outbox.routeOf(activity),
  };
}
