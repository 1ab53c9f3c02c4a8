import { setFlagsFromString } from "node:v8";
import { type Conventions, createInstance, type Instance } from "../instance/index.js";
import type { Logger } from "../pub/delivery/telemetry.js";
import { resolveOrigin } from "../pub/http/paths.js";
import { openStorage } from "../storage/open.js";
import { type App, loadApp } from "./app.js";
import { createLogger, errorEntry, type LogOptions } from "./log.js";

/** The flags that every command which opens a server has in common. */
export interface ServiceOptions extends LogOptions {
  readonly origin: string;
  readonly db: string;
  readonly queue?: string | undefined;
  readonly app?: string | undefined;
  readonly allowPrivateNetwork?: boolean | undefined;
  readonly signedFetch?: boolean | undefined;
  readonly handleHost?: string | undefined;
  /** With `false`, a database that does not exist is an error. */
  readonly create?: boolean | undefined;
}

/** An open server, with what it was made from. */
export interface Service {
  readonly actor: Instance<unknown>;
  readonly app: App;
  readonly log: Logger;
}

const SHUTDOWN_LIMIT_MS = 30_000;
const HEAP_GROWTH_PERCENT = 50;
const EXIT_AFTER_MS = 500;
const PROGRESS_EVERY_MS = 5000;

/** A module that has a callback for one of these activities may do the convention's work itself, and must not be doubled. */
const UNLESS_HANDLED: Conventions = { moves: "unless-handled", quotes: "unless-handled", groups: "unless-handled" };

/** The options that write refusals, errors and deliveries to the log. The app's own hooks are called too. */
function logging({ onRefusal, onError, onIndexProgress, delivery }: App["options"], log: Logger): App["options"] {
  let loggedAt = 0;
  return {
    onIndexProgress(progress) {
      const isDue = progress.done === progress.total || Date.now() - loggedAt > PROGRESS_EVERY_MS;
      if (isDue) {
        loggedAt = Date.now();
        log({ level: "info", event: "indexing", ...progress });
      }
      onIndexProgress?.(progress);
    },
    onRefusal(refusal) {
      log({ level: "warn", event: "refused", ...refusal });
      onRefusal?.(refusal);
    },
    onError(error) {
      log(errorEntry(error));
      onError?.(error);
    },
    delivery: {
      ...delivery,
      log(entry) {
        log(entry);
        delivery?.log?.(entry);
      },
    },
  };
}

async function openAndUse<Result>(
  options: ServiceOptions,
  use: (service: Service) => Promise<Result>,
): Promise<Result> {
  const origin = resolveOrigin(options.origin);
  const log = createLogger(options, (line) => console.error(line));
  const app = await loadApp(options.app);
  const { database, broker, close } = await openStorage({ ...options, log });
  try {
    const hooks = logging(app.options, log);
    const actor = await createInstance({
      ...app.options,
      ...hooks,
      origin,
      database,
      conventions: { ...UNLESS_HANDLED, ...app.options.conventions },
      delivery: { broker, ...hooks.delivery },
      allowPrivateNetwork: options.allowPrivateNetwork ?? app.options.allowPrivateNetwork,
      handleHost: options.handleHost ?? app.options.handleHost,
      signedFetch: options.signedFetch ?? app.options.signedFetch,
    });
    return await use({ actor, app, log }).finally(actor.stop);
  } finally {
    await close();
  }
}

/** Opens the store and the server for a command, and closes them after `use`. The process ends soon after. */
export async function withActor<Result>(
  options: ServiceOptions,
  use: (service: Service) => Promise<Result>,
): Promise<Result> {
  try {
    return await openAndUse(options, use);
  } finally {
    // A timer or a socket that the app left open must not keep the process alive.
    if (options.app !== undefined) setTimeout(() => process.exit(), EXIT_AFTER_MS).unref();
  }
}

/** Resolves at SIGTERM or SIGINT. A second signal is ignored, since `npx` repeats a Ctrl-C that has come already. */
function stopSignal(): Promise<string> {
  return new Promise((resolve) => {
    for (const signal of ["SIGTERM", "SIGINT"]) {
      process.on(signal, () => {
        setTimeout(() => process.exit(1), SHUTDOWN_LIMIT_MS).unref();
        resolve(signal);
      });
    }
  });
}

/** Sets the app up, calls `start`, and at SIGTERM or SIGINT undoes both. `start` gives the function that stops it. */
export async function runUntilSignal(
  options: ServiceOptions,
  start: (service: Service) => Promise<() => unknown>,
): Promise<void> {
  const stopping = stopSignal();
  // On a large machine V8 lets garbage pile up to four times the live heap, and a container kills at the peak.
  setFlagsFromString(`--heap-growing-percent=${HEAP_GROWTH_PERCENT}`);
  // A closed log pipe is no reason to stop serving.
  process.stderr.on("error", () => {});
  const log = await withActor(options, async (service) => {
    const tearDown = await service.app.setUp(service.actor);
    try {
      const stop = await start(service);
      service.log({ level: "info", event: "stopping", signal: await stopping });
      await stop();
    } finally {
      await tearDown();
    }
    return service.log;
  });
  log({ level: "info", event: "stopped" });
}
