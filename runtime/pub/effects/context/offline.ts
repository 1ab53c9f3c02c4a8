import { FedloomError } from "../../../model/errors.js";
import type { Server } from "../../server.js";

/** Runs work whose client refuses every call. The result is `undefined` if it tried one. */
export async function withoutNetwork<Result>(
  server: Server,
  work: (offline: Server) => Promise<Result>,
): Promise<Result | undefined> {
  let hasTried = false;
  const refuse = (): never => {
    hasTried = true;
    throw new FedloomError("invalid-effect", "Nothing can be fetched inside a transaction.");
  };
  const client = new Proxy(server.client, { get: () => refuse });
  try {
    const result = await work({ ...server, client });
    return hasTried ? undefined : result;
  } catch (error) {
    if (hasTried) return undefined;
    throw error;
  }
}
