import { once } from "node:events";
import { createServer, type Server, type ServerOptions } from "node:http";
import type { AddressInfo } from "node:net";
import { FedloomError } from "../model/errors.js";
import { WATCH_EVERY_MS } from "../pub/delivery/stall-watch.js";
import { errorEntry } from "./log.js";
import { createListener } from "./mount.js";
import { runUntilSignal, type Service, type ServiceOptions } from "./service.js";

/** The flags of `fedloom serve`. */
export interface ServeOptions extends ServiceOptions {
  readonly host: string;
  readonly port: number;
  /** Whether this process delivers too. */
  readonly worker: boolean;
}

/** Idle connections are kept longer than a proxy's usual minute, so that it never sends into one that is closing. */
const TIMEOUTS: ServerOptions = { keepAliveTimeout: 75_000, headersTimeout: 30_000, requestTimeout: 60_000 };
const GRACE_MS = 5_000;
const SWEEP_EVERY_MS = 25;

const REASONS: Readonly<Record<string, string>> = {
  EADDRINUSE: "the port is in use",
  EACCES: "permission is denied",
  EADDRNOTAVAIL: "that is no address of this machine",
};

async function bind(server: Server, { host, port }: ServeOptions): Promise<string> {
  try {
    await once(server.listen(port, host), "listening");
  } catch (cause) {
    const { code = "", message } = cause as NodeJS.ErrnoException;
    throw new FedloomError("cannot-listen", `Cannot listen on ${host}:${port}: ${REASONS[code] ?? message}.`, {
      cause,
    });
  }
  const bound = server.address() as AddressInfo;
  return `http://${bound.family === "IPv6" ? `[${bound.address}]` : bound.address}:${bound.port}`;
}

/** Lets the requests in hand finish, and closes each connection as it falls idle. */
async function close(server: Server): Promise<void> {
  const sweeper = setInterval(() => server.closeIdleConnections(), SWEEP_EVERY_MS);
  const deadline = setTimeout(() => server.closeAllConnections(), GRACE_MS);
  await once(server.close(), "close");
  clearInterval(sweeper);
  clearTimeout(deadline);
}

/** Warns if no account is on this origin. Usually `--origin` or `--db` differs from what `actor add` was given. */
async function warnWithoutAccounts({ actor, log }: Service): Promise<void> {
  for await (const { inbox } of actor.accounts.list()) if (inbox.startsWith(`${actor.origin}/`)) return;
  const hint = "Run `fedloom actor add` with the same --origin and --db.";
  log({ level: "warn", event: "no-accounts", origin: actor.origin, hint });
}

/** Runs a server until SIGTERM or SIGINT. */
export function serve(options: ServeOptions): Promise<void> {
  return runUntilSignal(options, async (service) => {
    const { actor, log } = service;
    await warnWithoutAccounts(service);
    const onError = (error: unknown): void => log(errorEntry(error));
    const server = createServer(TIMEOUTS, createListener(actor, { onError }));
    const address = await bind(server, options);
    server.on("error", onError);
    if (options.worker) actor.start();
    // A worker watches the queue itself. Without one here, this process may be the only one left to report a stall.
    const watch = (): unknown => actor.worker.isStalled().catch(onError);
    const watching = options.worker ? undefined : setInterval(watch, WATCH_EVERY_MS);
    log({ level: "info", event: "listening", address, origin: actor.origin });
    return () => {
      clearInterval(watching);
      return close(server);
    };
  });
}
