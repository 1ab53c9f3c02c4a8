import { Delete } from "../../../generated/activitystreams/index.js";
import { FedloomError } from "../../model/errors.js";
import { applyContextOf } from "../effects/apply.js";
import { beginErasure } from "../effects/state/erasure.js";
import { send } from "../outbox/send.js";
import type { Server } from "../server.js";
import { commit } from "../store/commit.js";
import { isDeleted } from "../store/headers.js";
import type { Account } from "./account.js";

/** Sends an account's `Delete`, which erases it. One that is deleted already has whatever is left of it erased. */
export async function removeAccount(server: Server, account: Account | string): Promise<void> {
  const record = await server.accounts.require(account);
  const { id } = record;
  if (id === server.origin + server.paths.instanceActor) {
    throw new FedloomError("invalid-name", "The instance actor signs the server's fetches, and cannot be removed.");
  }
  if (!(await isDeleted(server.database, id))) {
    await send(server, record, Delete.create({ object: id }));
    return;
  }
  const author = { id, local: true, collections: new Map() };
  await commit(server, [id], (change) =>
    beginErasure(applyContextOf(server, change, { author, accounts: [] }), undefined),
  );
}
