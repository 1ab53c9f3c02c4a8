// With `handleHost`, accounts are known by another domain than the server's. The store still has each under the host of
// its id, so the option can be added or changed at any time.
import { type Handle, parseHandle } from "../../client/handle.js";
import { FedloomError } from "../../model/errors.js";
import type { ServerBase } from "../server.js";

/** The host in the handles of the accounts on this server's origin. A bad `handleHost` is refused. */
export function handleHostOf({ origin, options: { handleHost } }: ServerBase): string {
  if (handleHost === undefined) return new URL(origin).host;
  const host = parseHandle(`name@${handleHost}`)?.host;
  if (host !== undefined) return host;
  throw new FedloomError(
    "invalid-option",
    `handleHost must be a host name such as example.com, not ${JSON.stringify(handleHost)}.`,
  );
}

/** The host in an account's handle. The instance actor, and an account whose id is elsewhere, keep that of their id. */
export function hostInHandleOf(server: ServerBase, account: string): string {
  const { origin, host } = new URL(account);
  return origin === server.origin && account !== origin + server.paths.instanceActor ? handleHostOf(server) : host;
}

/** The hosts under which the store may have the account with a handle, the likeliest first. */
export function storedHostsFor(server: ServerBase, { host }: Handle): string[] {
  return host === handleHostOf(server) ? [...new Set([host, new URL(server.origin).host])] : [host];
}
