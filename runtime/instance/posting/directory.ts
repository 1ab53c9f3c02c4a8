import { FetchError } from "../../client/index.js";
import { ASObject, FedloomError, Tombstone } from "../../index.js";
import type { SideEffectActor } from "../../pub/index.js";
import type { Tag } from "../html/tags.js";
import type { Directory } from "./compose.js";

/** For a fetch that the work can do without. */
export function unlessUnreachable(error: unknown): undefined {
  if (error instanceof FetchError) return undefined;
  throw error;
}

/** Looks handles and posts up for one of the server's accounts: in the store first, and then on the network. */
export function directoryOf(server: SideEffectActor<unknown>, senderHandle: string, now: () => number): Directory {
  const { accounts, client } = server;
  const ownHosts = [new URL(server.origin).host, senderHandle.slice(senderHandle.lastIndexOf("@") + 1)];

  async function findMention(word: string): Promise<Tag | undefined> {
    const [, name = "", host] = word.split("@");
    const account = await accounts.get(host === undefined ? name : word);
    if (account !== undefined) return { type: "Mention", name: `@${account.handle}`, href: account.id };
    if (host === undefined) return undefined;
    if (ownHosts.includes(host.toLowerCase()))
      throw new FedloomError("unknown-account", `There is no account ${word}.`);
    return { type: "Mention", name: word, href: (await client.lookup(word)).id ?? "" };
  }

  async function handleOf(actor: string): Promise<string | undefined> {
    const account = await accounts.get(actor);
    if (account !== undefined) return account.handle;
    return client
      .fetchActor(actor)
      .then((found) => client.handleOf(found))
      .catch(unlessUnreachable);
  }

  async function postAt(url: string): Promise<ASObject> {
    const post = (await server.get(url)) ?? (await client.lookup(url));
    if (ASObject.is(post) && !Tombstone.is(post)) return post;
    throw new FedloomError("unknown-object", `There is no post at ${url}.`);
  }

  return { findMention, handleOf, postAt, now };
}
