import type { Client } from "../client/client.js";
import type { Registry } from "../model/registry.js";
import type { AccountBook } from "./accounts/book.js";
import type { Clock } from "./clock.js";
import type { Database } from "./database.js";
import type { DeliveryWorker } from "./delivery/worker.js";
import type { EffectTable } from "./effects/table.js";
import type { Paths } from "./http/paths.js";
import type { Throttle } from "./inbox/rate-limit.js";
import type { ResolvedLimits } from "./limits.js";
import type { ActorOptions } from "./options.js";
import type { Pruner } from "./retention.js";
import type { Health } from "./serve/health.js";
import type { SourceReader } from "./source/reader.js";
import type { CallbackTable } from "./tasks/callbacks.js";
import type { Tasks } from "./tasks/runner.js";

/** What is settled before the parts of a server are put together. */
export interface ServerBase {
  readonly options: ActorOptions<unknown>;
  readonly origin: string;
  readonly paths: Paths;
  readonly limits: ResolvedLimits;
  readonly registry: Registry;
  readonly clock: Clock;
  readonly database: Database;
  readonly effects: EffectTable;
  /** Reads what the application's source gives, if it has one. `database` then reads through it too. */
  readonly sourceReader?: SourceReader | undefined;
  /** Hears of each random id that the server makes, so that no transaction asks the source for it. */
  readonly onMinted?: ((id: string) => void) | undefined;
}

/** The parts of this server, as one request or one `send` sees them. */
export interface Server extends ServerBase {
  readonly accounts: AccountBook;
  readonly client: Client;
  readonly worker: DeliveryWorker;
  readonly tasks: Tasks;
  readonly pruner: Pruner;
  readonly callbacks: { readonly inbox: CallbackTable; readonly outbox: CallbackTable };
  /** The application's context. */
  readonly data: unknown;
  /** How many tasks, each caused by the one before, have led here. */
  readonly chain: number;
  /** How many effects, each sending the activity of the next, have led here within one transaction. */
  readonly nesting: number;
  /** Counts an inbox request against its origin's rate limit. */
  readonly throttle: Throttle;
  readonly checkHealth: () => Promise<Health>;
}

export function timestamp({ clock }: ServerBase): string {
  return new Date(clock.now()).toISOString();
}
