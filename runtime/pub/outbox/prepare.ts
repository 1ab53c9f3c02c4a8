import { Tombstone } from "../../../generated/activitystreams/index.js";
import { first, idsOf } from "../../model/items.js";
import type { JsonObject } from "../../model/value.js";
import type { SendOptions } from "../api.js";
import type { ActorRecord, StoredDocument } from "../database.js";
import { type PreparedEffects, prepareEffects } from "../effects/apply.js";
import type { ActivityRules } from "../effects/rules.js";
import { Refusal, refusingBadInput } from "../refusal.js";
import type { Server } from "../server.js";
import { type Author, toWire } from "../store/documents.js";
import { checkActivity, checkId, checkReadable } from "../values/checks.js";
import {
  ADDRESSING,
  type AnyValue,
  addressees,
  type Identified,
  isPublic,
  isValue,
  without,
} from "../values/fields.js";
import { asActivity, complete } from "./draft.js";
import { type Recipients, recipientsOf } from "./recipients.js";
import { withProof, withProofAndSignature } from "./signing.js";

export interface PrepareOptions extends SendOptions {
  /** The client's request, where there is one. */
  readonly request?: Request;
  /** The documents that the activity was made from. It is refused if one has changed by the time of its commit. */
  readonly bases?: readonly StoredDocument[];
  /** Whether it tells of an effect's `edit`, which changes the object whatever callback or effect would take over. */
  readonly isEdit?: boolean;
}

/** An activity with everything done that can be done before its transaction. */
export interface PreparedSend extends PrepareOptions {
  readonly activity: Identified;
  readonly author: Author;
  readonly recipients: Recipients;
  /** What is delivered, with its proof and any signature. */
  readonly body: string;
  /** The same, parsed. */
  readonly json: JsonObject;
  /** The inboxes that effects have asked for by URL. */
  readonly inboxes: readonly string[];
  readonly hasCallback: boolean;
  readonly effects: PreparedEffects;
}

function entriesFor({ effects }: Server, activity: Identified, isReplaced: boolean, isEdit = false): ActivityRules[] {
  if (isEdit) return effects.matching(activity).filter((entry) => entry.alongside || !entry.isDefinedByApplication);
  return isReplaced ? [] : effects.chosen(activity);
}

/** Whether an activity is a public post, edit or deletion, which other servers may pass on if it has a signature. */
function mayBePassedOn({ effects }: Server, activity: Identified, sender: string): boolean {
  // Mastodon compacts what has a signature, and would lose parts of a profile by that.
  const hasProfile = idsOf(activity.object).includes(sender) && !Tombstone.is(first(activity.object));
  return effects.has(activity, "storesObjects") && isPublic(activity) && !hasProfile;
}

/** Checks and completes an activity, finds its recipients and signs it. Nothing is stored yet. */
export async function prepareSend(
  server: Server,
  record: ActorRecord,
  value: AnyValue,
  options: PrepareOptions = {},
): Promise<PreparedSend> {
  if (!isValue(value))
    throw new Refusal(400, "invalid-object", "Send a value made by `create` or `parse`, not plain JSON.");
  const given = asActivity(value);
  const context = { request: options.request, data: server.data };
  const draft: AnyValue = (await server.options.beforeOutbox?.(given as never, context)) ?? given;
  checkActivity(server, draft);
  checkReadable(draft, ["object", "target", ...ADDRESSING]);
  const account = server.accounts.describe(record);
  const completed = await complete(server, account, draft);
  const activity = server.effects.isSecret(completed) ? without(completed, ...ADDRESSING) : completed;
  checkActivity(server, activity);
  // A handle or a bare name would be delivered to nobody, and the sender would never know.
  for (const addressee of addressees(activity)) checkId(addressee);
  const recipients = await recipientsOf(server, record.id, activity);
  for (const { alsoTells } of server.effects.matching(activity)) {
    for (const actor of (await alsoTells?.({ server, account }, activity)) ?? []) await recipients.add(actor, true, 0);
  }
  if (server.effects.has(activity, "stopsAtBlocks")) await recipients.leaveOutBlocked();
  const author = { id: record.id, local: true, collections: recipients.collections };
  const route = await server.callbacks.outbox.routeOf(activity);
  const entries = entriesFor(server, activity, route?.replaces === true, options.isEdit);
  const circumstances = { author, accounts: [...recipients.local] };
  const inboxes: string[] = [];
  for (const entry of entries) inboxes.push(...((await entry.inboxes?.(server, activity, circumstances)) ?? []));
  // Canonicalising for a signature is slow, so it is done only for what leaves this server.
  const isLeaving = async (): Promise<boolean> =>
    options.deliver !== false && (inboxes.length > 0 || recipients.mayBeRemote());
  const sign = mayBePassedOn(server, activity, record.id) && (await isLeaving()) ? withProofAndSignature : withProof;
  const json = await refusingBadInput(() => sign(server, record, toWire(server, activity)));
  return {
    ...options,
    activity,
    author,
    recipients,
    body: JSON.stringify(json),
    json,
    inboxes,
    hasCallback: route !== undefined,
    effects: await prepareEffects(server, entries, activity, circumstances),
  };
}
