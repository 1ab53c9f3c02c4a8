import { once } from "node:events";
import type { IncomingMessage, RequestListener } from "node:http";
import type { AddressInfo, Server } from "node:net";

const ADDRESS = "127.0.0.1";
const NAMES: readonly string[] = [ADDRESS, "localhost", "[::1]"];

/** Listens on loopback, and gives the port. If the wanted one cannot be had, any free one is taken. */
export async function listenOnLoopback(server: Server, wanted: number): Promise<number> {
  try {
    await once(server.listen(wanted, ADDRESS), "listening");
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (wanted === 0 || (code !== "EADDRINUSE" && code !== "EACCES")) throw error;
    return listenOnLoopback(server, 0);
  }
  return (server.address() as AddressInfo).port;
}

export function originAt(port: number): string {
  return `http://${ADDRESS}:${port}`;
}

function isLoopback(url: string): boolean {
  return NAMES.includes(URL.parse(url)?.hostname ?? "");
}

/** Which pages a browser may send requests for: the server's own, or any that is served from this machine. */
type AllowedPages = "own" | "local";

function isAllowed({ headers: { host = "", origin } }: IncomingMessage, pages: AllowedPages): boolean {
  // A web site can point a name of its own at 127.0.0.1, and its requests then carry that name.
  if (!NAMES.includes(host.toLowerCase().replace(/:\d+$/, ""))) return false;
  if (origin === undefined) return true;
  return pages === "own" ? origin === `http://${host}` : isLoopback(origin);
}

/** Refuses what a web site could make the user's browser send: a request with a foreign `Host` or `Origin`. */
export function guarded(pages: AllowedPages, listener: RequestListener): RequestListener {
  return (incoming, outgoing) => {
    if (isAllowed(incoming, pages)) return listener(incoming, outgoing);
    outgoing.writeHead(403, { "content-type": "text/plain; charset=utf-8" });
    outgoing.end("fedloom dev answers only to 127.0.0.1 and localhost, and not to other sites' pages.\n");
  };
}
