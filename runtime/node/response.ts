import type { IncomingMessage, ServerResponse } from "node:http";
import { pipeline } from "node:stream/promises";

/** How long the sender of a refused body has to finish, or to notice the answer. */
const LINGER_MS = 5_000;

/** Discards an unread body for a while. Closing at once would make a client that is still sending miss the answer. */
function discardRest(incoming: IncomingMessage): void {
  incoming.removeAllListeners("readable").resume();
  if (incoming.complete) return;
  const timer = setTimeout(() => incoming.destroy(), LINGER_MS).unref();
  incoming.once("close", () => clearTimeout(timer));
}

export async function respond(
  response: Response | "accepted",
  incoming: IncomingMessage,
  outgoing: ServerResponse,
): Promise<void> {
  if (response === "accepted") {
    outgoing.statusCode = 202;
    return void outgoing.end();
  }
  outgoing.statusCode = response.status;
  for (const [name, value] of response.headers) {
    // These add to what earlier middleware has set.
    if (name === "set-cookie" || name === "vary") outgoing.appendHeader(name, value);
    else outgoing.setHeader(name, value);
  }
  try {
    if (response.body === null) outgoing.end();
    else await pipeline(response.body, outgoing);
  } catch (error) {
    const clientLeft = (error as NodeJS.ErrnoException).code === "ERR_STREAM_PREMATURE_CLOSE";
    if (!clientLeft) throw error;
  }
  discardRest(incoming);
}
