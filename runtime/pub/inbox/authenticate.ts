import { originOf, sameOrigin } from "../../client/url.js";
import { idOf, idsOf } from "../../model/items.js";
import { toArray } from "../../model/value.js";
import type { Posted } from "../http/delegate.js";
import { Refusal } from "../refusal.js";
import { type Budget, refetch } from "../remote/fetch.js";
import { type Caller, checkNotShutOut, identify, keyUnreachable, unauthorized } from "../remote/identify.js";
import type { Server } from "../server.js";
import type { AnyValue } from "../values/fields.js";
import { type Arrival, type Authenticated, arrivalOf, Dropped } from "./arrival.js";
import { authenticateByOrigin, authenticateByProof } from "./evidence.js";
import { checkIncoming, checkNotLocal } from "./verify.js";

/** A request that brings a well-formed activity to an inbox. */
interface InboxRequest {
  readonly posted: Posted<unknown>;
  /** The account whose inbox it is. The shared inbox has none. */
  readonly owner: string | undefined;
}

async function ownerOfInbox({ origin, paths, accounts }: Server, { pathname }: URL): Promise<string | undefined> {
  if (pathname === paths.sharedInbox) return undefined;
  const record = await accounts.at(origin + pathname);
  if (record?.addresses.inbox !== origin + pathname)
    throw new Refusal(404, "unknown-account", "No account has this inbox.");
  if (record.keys.length === 0) throw new Refusal(410, "object-deleted", `${record.id} has been deleted.`);
  return record.id;
}

/** The checks that cost no signature and no fetch. */
export async function checkRequest(server: Server, posted: Posted<unknown>): Promise<InboxRequest> {
  const owner = await ownerOfInbox(server, posted.url);
  checkIncoming(server, posted.value);
  for (const { isAboutStranger } of server.effects.matching(posted.value)) {
    if (await isAboutStranger?.(server, posted.value)) throw new Dropped("stranger", "Nothing is stored of its actor.");
  }
  return { posted, owner };
}

/** Finds who signed a request, if anybody did, and counts the request against that actor's origin. */
async function findSigner(server: Server, posted: Posted<unknown>): Promise<Caller | "key-gone" | undefined> {
  const allowGone = server.effects.permits(posted.value, "allowsGoneKey");
  const signer = await identify(server, posted, "inbox", { allowGone }).catch((error: unknown) => {
    if (allowGone && error instanceof Refusal && error.code === "key-gone") return "key-gone" as const;
    throw error;
  });
  if (signer === undefined || signer === "key-gone") return signer;
  // An origin is counted only once it is proven, so that nobody can use up another's allowance.
  server.throttle(originOf(signer.id) ?? signer.id);
  await checkNotShutOut(server, signer.id);
  return signer;
}

/** Gives the activity as its actor stands behind it: by signing the request, by a proof, or by serving it. */
async function findEvidence(
  server: Server,
  { value, json }: Posted<unknown>,
  signer: Caller | undefined,
  budget: Budget,
): Promise<Authenticated> {
  const actors = idsOf((value as AnyValue).actor);
  const [actor = ""] = actors;
  if (signer !== undefined) {
    await checkNotLocal(server, value, actor);
    if (actors.includes(signer.id)) return { activity: value, json, actor: signer, evidence: "signature" };
  }
  let isKeyUnreachable = false;
  const proven = await authenticateByProof(server, { json, actor }, budget, () => {
    isKeyUnreachable = true;
  });
  if (proven !== undefined) return proven;
  // Only a known sender may make this server fetch.
  if (signer === undefined) {
    if (isKeyUnreachable) throw keyUnreachable();
    const message = "The request has no signature, and the activity no valid proof.";
    throw unauthorized("missing-signature", message, "Signature");
  }
  if (value.id !== undefined && sameOrigin(value.id, actor)) {
    const fetched = authenticateByOrigin(await refetch(server, value.id, budget));
    if (fetched?.actor.id === actor) return fetched;
  }
  if (isKeyUnreachable) throw keyUnreachable();
  const message = `${signer.id} signed for ${actor}, who gave no valid proof and does not serve the activity.`;
  throw unauthorized("actor-mismatch", message, "Signature");
}

/** Asks the origin about an activity whose key is gone, as that of an actor is who has deleted itself. */
async function confirmByOrigin(server: Server, claimed: AnyValue): Promise<Authenticated> {
  for (const { confirmWithoutKey } of server.effects.matching(claimed)) {
    const activity = await confirmWithoutKey?.(server, claimed);
    const id = idOf(activity?.actor);
    if (activity && id)
      return { activity, json: server.registry.serialize(activity), actor: { id }, evidence: "origin" };
  }
  throw new Dropped("key-gone", "The key that signed it is gone, and was never stored.");
}

/** Makes sure that a posted activity is its actor's. */
export async function authenticate(server: Server, { posted, owner }: InboxRequest): Promise<Arrival> {
  const found = await findSigner(server, posted);
  const signer = found === "key-gone" ? undefined : found;
  const budget = { fetches: server.limits.fetches };
  const authenticated = await (found === "key-gone"
    ? confirmByOrigin(server, posted.value)
    : findEvidence(server, posted, signer, budget));
  if (signer === undefined) server.throttle(`unsigned ${originOf(authenticated.actor.id)}`);
  return arrivalOf(server, authenticated, {
    through: owner === undefined ? "shared-inbox" : "own-inbox",
    accounts: toArray(owner),
    relayer: signer?.id === authenticated.actor.id ? undefined : signer,
    posted,
    original: authenticated.evidence === "origin" ? undefined : posted,
    budget,
  });
}
