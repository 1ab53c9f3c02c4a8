import { Delete } from "../../../generated/activitystreams/index.js";
import { sameOrigin } from "../../client/url.js";
import { idsOf } from "../../model/items.js";
import type { Posted } from "../http/delegate.js";
import { Refusal } from "../refusal.js";
import { type Caller, identify, unauthorized } from "../remote/identify.js";
import type { Server } from "../server.js";
import type { Node } from "../values/fields.js";
import { type Budget, refetch, unlessUnreachable, type Vouched, vouchByOrigin, vouchByProof } from "./vouch.js";

/** The signer of an inbox POST, if it has one; `gone` for the `Delete` of an actor whose key nobody can find now. */
export async function findSigner(server: Server, posted: Posted<unknown>): Promise<Caller | "gone" | undefined> {
  const allowGone = Delete.is(posted.value);
  try {
    return await identify(server, posted, "inbox", { allowGone });
  } catch (error) {
    if (allowGone && error instanceof Refusal && error.code === "key-gone") return "gone";
    throw error;
  }
}

/** The activity as its actor vouches for it: by signing the request, by a proof, or by serving it. */
export async function authenticate(
  server: Server,
  { value, json }: Posted<unknown>,
  signer: Caller | undefined,
  budget: Budget,
): Promise<Vouched> {
  const claimed: Node = value;
  const actors = idsOf(claimed.actor);
  if (signer !== undefined && actors.includes(signer.id)) {
    return { activity: claimed, json, actor: signer, isFetched: false };
  }
  const [actor = ""] = actors;
  const proven = await vouchByProof(server, { json, actor }, budget);
  if (proven !== undefined) return proven;
  // Only a known sender may make this server fetch.
  if (signer === undefined) {
    throw unauthorized(
      "missing-signature",
      "The request has no signature, and the activity no valid proof.",
      "Signature",
    );
  }
  const { id } = claimed;
  const served =
    id !== undefined && sameOrigin(id, actor) && (await refetch(server, id, budget).catch(unlessUnreachable));
  const fetched = vouchByOrigin(served || undefined);
  if (fetched?.actor.id === actor) return fetched;
  const message = `${signer.id} signed for ${actor}, who gave no valid proof and does not serve the activity.`;
  throw unauthorized("actor-mismatch", message, "Signature");
}
