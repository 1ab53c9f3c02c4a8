import type { Client } from "../client/client.js";
import type { Registry } from "../model/registry.js";
import type { AccountBook } from "./accounts/book.js";
import type { Clock } from "./clock.js";
import type { Database } from "./database.js";
import type { DeliveryWorker } from "./delivery/worker.js";
import type { Paths } from "./http/paths.js";
import type { ActorOptions, Limits } from "./options.js";
import type { CallbackTable } from "./tasks/callbacks.js";
import type { Tasks } from "./tasks/runner.js";

/** What is settled before the parts of a server are put together. */
export interface Foundation {
  readonly options: ActorOptions<unknown>;
  readonly origin: string;
  readonly paths: Paths;
  readonly limits: Limits;
  readonly registry: Registry;
  readonly clock: Clock;
  readonly database: Database;
}

/** The parts of a side-effect actor, as one request or one `send` sees them. */
export interface Server extends Foundation {
  readonly accounts: AccountBook;
  readonly client: Client;
  readonly worker: DeliveryWorker;
  readonly tasks: Tasks;
  readonly callbacks: { readonly inbox: CallbackTable; readonly outbox: CallbackTable };
  /** The application's context. */
  readonly data: unknown;
  /** How many tasks, each caused by the one before, have led here. */
  readonly chain: number;
}

export function timestamp({ clock }: Foundation): string {
  return new Date(clock.now()).toISOString();
}
