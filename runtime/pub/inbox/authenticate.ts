import { originOf, sameOrigin } from "../../client/url.js";
import { idsOf } from "../../model/items.js";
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
  if (record?.addresses.inbox === origin + pathname) return record.id;
  throw new Refusal(404, "unknown-account", "No account has this inbox.");
}

/** The checks that cost no signature and no fetch. */
export async function checkRequest(server: Server, posted: Posted<unknown>): Promise<InboxRequest> {
  const owner = await ownerOfInbox(server, posted.url);
  checkIncoming(server, posted.value);
  return { posted, owner };
}

/** Finds who signed a request, if anybody did, and counts the request against that actor's origin. */
async function findSigner(server: Server, posted: Posted<unknown>): Promise<Caller | undefined> {
  const allowGone = server.effects.permits(posted.value, "allowsGoneKey");
  const signer = await identify(server, posted, "inbox", { allowGone }).catch((error) => {
    const isGone = allowGone && error instanceof Refusal && error.code === "key-gone";
    throw isGone ? new Dropped("key-gone", error.message) : error;
  });
  if (signer === undefined) return undefined;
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

/** Makes sure that a posted activity is its actor's. */
export async function authenticate(server: Server, { posted, owner }: InboxRequest): Promise<Arrival> {
  const signer = await findSigner(server, posted);
  const budget = { fetches: server.limits.fetches };
  const authenticated = await findEvidence(server, posted, signer, budget);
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
