import { FedloomError } from "../model/errors.js";
import { ACCOUNTS } from "../pub/store/collections.js";
import { openDatabase } from "../storage/open.js";
import { runUntilSignal, type ServiceOptions } from "./service.js";

/** The flags of `fedloom worker`. */
export interface WorkerServiceOptions extends Omit<ServiceOptions, "origin"> {
  readonly origin?: string | undefined;
}

/** The origin of the newest account's inbox. The account's id may be on another origin, as a static site's is. */
async function storedOrigin(db: string): Promise<string> {
  const database = await openDatabase(db, { create: false });
  try {
    const [newest] = await database.getEntries(ACCOUNTS, { limit: 1 });
    const inbox = newest && (await database.findActor(newest.item))?.addresses.inbox;
    if (inbox) return new URL(inbox).origin;
    throw new FedloomError("invalid-origin", "The database has no account to take the origin from. Give --origin.");
  } finally {
    await database.close();
  }
}

/** Delivers, and retries callbacks, until SIGTERM or SIGINT. It listens on no port. */
export async function work(options: WorkerServiceOptions): Promise<void> {
  const origin = options.origin ?? (await storedOrigin(options.db));
  return runUntilSignal({ ...options, origin }, async ({ actor, log }) => {
    actor.start();
    log({ level: "info", event: "working", origin: actor.origin });
    return () => {};
  });
}
