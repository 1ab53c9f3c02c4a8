import type { Client } from "../client/client.js";
import { FetchError } from "../client/errors.js";
import { iriAt } from "../client/members.js";
import { FedloomError } from "../model/errors.js";
import type { JsonObject, Resource } from "../model/value.js";

/** The outbox of somebody who holds its bearer token, on any server that takes posts from clients. */
export interface RemoteOutbox {
  readonly owner: Resource;
  /** Gives the id of the new activity. */
  post(document: JsonObject): Promise<string | undefined>;
}

export async function openOutbox(handleOrUrl: string, token: string, client: Client): Promise<RemoteOutbox> {
  if (!/^[!-~]+$/.test(token)) throw new FedloomError("invalid-option", "A token is ASCII text without spaces.");
  const headers = { authorization: `Bearer ${token}` };
  // Only a server in signed-fetch mode needs the token for this.
  const owner = await client.lookup(handleOrUrl).catch((error) => {
    if (error instanceof FetchError && error.status === 401) return client.lookup(handleOrUrl, { headers });
    throw error;
  });
  const outbox = iriAt(owner, "outbox");
  if (outbox === undefined) throw new FetchError("not-an-actor", handleOrUrl, "it has no outbox.");
  return {
    owner,
    async post(document) {
      const response = await client.post(outbox, new TextEncoder().encode(JSON.stringify(document)), { headers });
      if (response.status < 300) return response.headers.location;
      const reason = new TextDecoder()
        .decode(response.body.subarray(0, 500))
        .replace(/\p{Cc}+/gu, " ")
        .trim();
      throw new FedloomError("outbox-refused", `${outbox} answered ${response.status}. ${reason}`.trim());
    },
  };
}
