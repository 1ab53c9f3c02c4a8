import { FedloomError, idOf } from "../../index.js";
import { type Account, Refusal } from "../../pub/index.js";
import { isSameOrigin } from "../addressing.js";
import { isAttributedPost, unlessUnreachable } from "../fetching.js";
import type { Tag } from "../html/tags.js";
import { isPost, type Post } from "../posts.js";
import type { Server } from "../server.js";
import type { Directory } from "./compose.js";

/** The post at a URL that an account wants to act on: the stored one, if the account may read it, or else its server's. */
export async function postFor(server: Server, { id: reader }: Account, url = ""): Promise<Post> {
  const isKnown = async (id: string): Promise<boolean> =>
    isSameOrigin(id, server.origin) || !!(await server.ownership(id));
  const fetched = (await isKnown(url)) ? undefined : await server.client.lookup(url);
  // A page's URL leads to an id, under which the post may be stored.
  const id = fetched?.id ?? url;
  const [stored] = await server.readable([id], reader);
  if (isPost(stored)) return stored;
  const isNew = isAttributedPost(fetched) && !(await isKnown(id));
  if (isNew && (await server.isShown(idOf(fetched.attributedTo) ?? "", reader))) return fetched;
  throw new Refusal(404, "unknown-object", `There is no post at ${url} that ${reader} may read.`);
}

/** Looks handles and posts up for one of the server's accounts: in the store first, and then on the network. */
export function directoryOf(server: Server, sender: Account, now: () => number): Directory {
  const { accounts, client } = server;
  const ownHosts = [new URL(server.origin).host, sender.handle.slice(sender.handle.lastIndexOf("@") + 1)];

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

  return { findMention, handleOf, postAt: (url) => postFor(server, sender, url), now };
}
