import type { Posted } from "../http/delegate.js";
import { Refusal } from "../refusal.js";
import { identify, unauthorized } from "../remote/identify.js";
import type { Server } from "../server.js";
import { without } from "../values/fields.js";
import { draftOf } from "./client-post.js";
import { checkContexts } from "./context.js";
import { asActivity } from "./draft.js";
import { send } from "./send.js";

/** How often a partial update is made anew, when its object keeps changing under it. */
const MAX_ATTEMPTS = 50;

/** Authenticates a client's post and sends it (ActivityPub 6). Gives the activity's id. */
export async function postOutbox(server: Server, posted: Posted<unknown>): Promise<string> {
  const url = server.origin + posted.url.pathname;
  const record = await server.accounts.at(url);
  if (record?.addresses.outbox !== url) throw new Refusal(404, "unknown-account", "No account has this outbox.");
  const caller = await identify(server, posted, "outbox");
  if (caller === undefined) throw unauthorized("missing-token", "Posting to an outbox needs a bearer token.", "Bearer");
  if (caller.id !== record.id) throw new Refusal(403, "wrong-outbox", `This is not the outbox of ${caller.id}.`);
  if (posted.value.type === undefined) throw new Refusal(400, "missing-type", 'The document has no "type".');
  checkContexts(posted.json);

  const activity = without(asActivity(posted.value), "id");
  for (let attempt = 1; ; attempt++) {
    const { draft, bases } = await draftOf({ server, owner: record.id, activity, json: posted.json });
    try {
      return (await send(server, record, draft, { request: posted.request, bases })).id;
    } catch (error) {
      if (!(error instanceof Refusal && error.code === "edit-conflict" && attempt < MAX_ATTEMPTS)) throw error;
    }
  }
}
