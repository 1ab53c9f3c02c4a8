import { type ASObject, FedloomError } from "../../index.js";
import type { ActorKey } from "../../pub/index.js";
import { generateKeyPair } from "../../signatures/index.js";
import { isSameOrigin } from "../addressing.js";
import { type AccountName, requireAccount, type Server } from "../server.js";

/** A new key has a new id, so that a server which has kept the old one fetches the actor again at once. */
async function newKey(account: string, type: ActorKey["type"]): Promise<ActorKey> {
  const { privateKey } = await generateKeyPair(type);
  return { id: `${account}#${type}-key-${crypto.randomUUID().slice(0, 8)}`, type, privateKey };
}

/** Replaces both of an account's keys, and sends its followers an `Update` of its profile, signed with the new ones. */
export async function rotateKeys(server: Server, account: AccountName): Promise<void> {
  const { id, handle } = await requireAccount(server, account);
  if (!isSameOrigin(id, server.origin)) {
    throw new FedloomError(
      "invalid-option",
      `${id} publishes its keys on another server, so they must be changed there.`,
    );
  }
  const keys = await Promise.all([newKey(id, "rsa"), newKey(id, "ed25519")]);
  const { publicKey: _rsa, assertionMethod: _others, ...profile } = (await server.get(id)) as ASObject;
  await server.accounts.ensure({
    name: profile.preferredUsername ?? handle.slice(0, handle.lastIndexOf("@")),
    profile,
    keys,
  });
  await server.transact(({ edit }) => edit(id, (current) => ({ ...current })), [id]);
}
