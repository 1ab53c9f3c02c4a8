import { sharedInboxOf } from "../../client/actors.js";
import { FetchError } from "../../client/errors.js";
import type { RequestOptions } from "../../client/options.js";
import { idOf } from "../../model/items.js";
import { signerOf } from "../accounts/book.js";
import type { Gone } from "../delivery/options.js";
import { endFollow } from "../effects/state/follows.js";
import { isShutOut } from "../remote/identify.js";
import type { Server } from "../server.js";
import { itemsIn, keyOf } from "../store/collections.js";

const LOOK_UPS_AT_ONCE = 16;

interface Search {
  readonly server: Server;
  readonly options: RequestOptions;
  readonly seen: Set<string>;
}

async function inboxesOf(search: Search, iri: string, isNamed: boolean, depth: number): Promise<string[]> {
  const { server, options, seen } = search;
  if (seen.has(iri) || seen.size > server.limits.collectionMembers) return [];
  seen.add(iri);
  if ((await server.accounts.at(iri)) !== undefined || (await isShutOut(server, iri))) return [];
  try {
    const actor = await server.client.fetchActor(iri, options);
    return [(isNamed ? sharedInboxOf(actor) : undefined) ?? actor.inbox];
  } catch (error) {
    if (!(error instanceof FetchError && error.code === "not-an-actor")) throw error;
  }
  if (depth === 0) return [];
  const members: string[] = [];
  for await (const item of server.client.items(iri, { ...options, limit: server.limits.collectionMembers })) {
    members.push(idOf(item) ?? iri);
  }
  const inboxes: string[] = [];
  while (members.length > 0) {
    // One member's server being down must not keep the activity from the rest.
    const batch = members.splice(0, LOOK_UPS_AT_ONCE).map((member) => inboxesOf(search, member, false, depth - 1));
    for (const found of await Promise.allSettled(batch)) if (found.status === "fulfilled") inboxes.push(...found.value);
    options.signal?.throwIfAborted();
  }
  return inboxes;
}

/** The inboxes of a remote actor or of a remote collection's members, fetched with the sender's credentials. */
export async function findInboxes(
  server: Server,
  recipient: string,
  { sender, blind, signal }: { readonly sender: string; readonly blind: boolean; readonly signal: AbortSignal },
): Promise<string[]> {
  const options = { signal, signer: signerOf(await server.accounts.require(sender)) };
  return [
    ...new Set(await inboxesOf({ server, options, seen: new Set() }, recipient, !blind, server.limits.deliveryDepth)),
  ];
}

/** Actors whose inbox is gone follow no account any more. */
export async function dropFollowers({ database, options }: Server, { sender, inbox, actors }: Gone): Promise<void> {
  for (const actor of actors) {
    await database.transaction(
      async (tx) => {
        for (const followee of await itemsIn(tx, keyOf("following", actor))) await endFollow(tx, actor, followee);
      },
      [actor],
    );
  }
  await options.onGone?.({ account: sender, inbox, actors });
}
