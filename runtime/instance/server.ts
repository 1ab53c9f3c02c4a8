import { Tombstone } from "../index.js";
import {
  type Account,
  type EffectReader,
  Refusal,
  type SideEffectActor,
  type TransactionContext,
} from "../pub/index.js";

/** The server that an instance is built on. */
export type Server = SideEffectActor<unknown>;

/** What can be done in one of its transactions. */
export type Context = TransactionContext<unknown>;

/** An account, or its id, handle or user name. */
export type AccountName = Account | string;

/** The owner of the collections that belong to no actor and no object. */
export const WHOLE_SERVER = "urn:fedloom:instance";

export async function requireAccount({ accounts }: Server, account: AccountName): Promise<Account> {
  const name = typeof account === "string" ? account : account?.id;
  const found = typeof name === "string" ? await accounts.get(name) : undefined;
  if (found === undefined) throw new Refusal(404, "unknown-account", `There is no account "${name}".`);
  return found;
}

/** The id of a local account, or of a remote actor, who is named by its id. */
export async function actorIdOf(server: Server, actor: AccountName): Promise<string> {
  if (typeof actor === "object" && typeof actor?.id === "string") return actor.id;
  return /^https?:/.test(`${actor}`) ? `${actor}` : (await requireAccount(server, actor)).id;
}

/** Whether an actor is a local account that has not been deleted, and so can send. */
export async function isActive(reader: EffectReader, actor: string | undefined): Promise<boolean> {
  return (await reader.account(actor))?.id === actor && actor !== undefined && !Tombstone.is(await reader.get(actor));
}
