import { once } from "node:events";
import { setTimeout as delay } from "node:timers/promises";
import type { Job, Queue, Worker } from "bullmq";
import type { Database } from "../pub/database.js";
import type { DeliveryBroker } from "../pub/delivery/options.js";
import type { Delivery } from "../pub/delivery/store.js";
import type { Logger } from "../pub/delivery/telemetry.js";
import { type Backend, backendAt, queueUnavailable } from "./bullmq-backend.js";
import { SqlDatabase } from "./database.js";
import { reasonOf } from "./errors.js";

/** A broker that holds connections. Close it after the actor has stopped. */
export interface BullMqBroker extends DeliveryBroker {
  close(): Promise<void>;
}

/** A job's data. A worker drops a format that it does not know, and the leases run out. */
interface Batch {
  readonly format: number;
  readonly deliveries: readonly Delivery[];
}

/** How many jobs one BullMQ worker has taken. */
interface JobCounts {
  started: number;
  finished: number;
}

const FORMAT: number = 1;
/** A job costs several round trips, so it carries several deliveries. */
const BATCH_SIZE: number = 32;
const FULL_AT_JOBS: number = 16;
const PATIENCE_MS: number = 5000;
const REPLACE_AFTER_MS: number = 1000;
const WATCH_EVERY_MS: number = 5000;

class Broker implements BullMqBroker {
  readonly #backend: Backend;
  readonly #log: Logger | undefined;
  readonly #queue: Queue;
  #loggedAt = 0;

  constructor(backend: Backend, log: Logger | undefined) {
    this.#backend = backend;
    this.#log = log;
    this.#queue = backend.createQueue().on("error", (error) => this.#report(error));
  }

  async publish(deliveries: readonly Delivery[]): Promise<void> {
    const jobs = Array.from({ length: Math.ceil(deliveries.length / BATCH_SIZE) }, (_, index) => {
      const data: Batch = {
        format: FORMAT,
        deliveries: deliveries.slice(index * BATCH_SIZE, (index + 1) * BATCH_SIZE),
      };
      return { name: "deliver", data, opts: { removeOnComplete: true, removeOnFail: true } };
    });
    await this.#inTime(this.#queue.addBulk(jobs));
  }

  async isFull(): Promise<boolean> {
    return (await this.#inTime(this.#queue.getWaitingCount())) >= FULL_AT_JOBS;
  }

  /** A job ends once its deliveries have started. From then on their leases guard them, so no job is run twice. */
  subscribe(take: (deliveries: readonly Delivery[]) => Promise<void>): () => Promise<void> {
    const stopping = new AbortController();
    const working = this.#keepWorking(stopping.signal, async ({ data }: Job<Batch>) => {
      if (data.format === FORMAT) await take(data.deliveries);
    });
    return () => {
      stopping.abort();
      return working;
    };
  }

  async check(): Promise<void> {
    await this.#inTime(this.#queue.waitUntilReady(), 3 * PATIENCE_MS);
  }

  close(): Promise<void> {
    return this.#shut(this.#queue);
  }

  /**
   * Runs one BullMQ worker after another until `stop`, and replaces each at its first failure. BullMQ's own recovery
   * is not enough: it repeats most failed calls with no pause, and some of them without ever succeeding.
   */
  async #keepWorking(stop: AbortSignal, process: (job: Job) => Promise<void>): Promise<void> {
    while (!stop.aborted) {
      await this.#runWorker(stop, process);
      await delay(REPLACE_AFTER_MS, undefined, { signal: stop }).catch(() => {});
    }
  }

  /** Runs one BullMQ worker until it fails, or until `stop`. */
  async #runWorker(stop: AbortSignal, process: (job: Job) => Promise<void>): Promise<void> {
    const ending = new AbortController();
    const ended = once(ending.signal, "abort");
    const end = (): void => ending.abort();
    const fail = (error: unknown): void => {
      if (!ending.signal.aborted) this.#report(error);
      end();
    };
    const jobs: JobCounts = { started: 0, finished: 0 };
    const worker = this.#backend.createWorker((job) => {
      jobs.started++;
      return process(job).finally(() => jobs.finished++);
    });
    worker.on("error", fail);
    stop.addEventListener("abort", end);
    // On PostgreSQL, a worker whose first connection was refused retries that same failure for ever, and emits nothing.
    this.#inTime(worker.waitUntilReady(), 3 * PATIENCE_MS)
      .then(() => this.#watchForDeafness(jobs, ending.signal))
      .catch(fail);
    await ended;
    stop.removeEventListener("abort", end);
    await this.#shut(worker);
  }

  /** Rejects once a worker has been idle from one look at the queue to the next, though jobs waited at both. */
  async #watchForDeafness(jobs: Readonly<JobCounts>, signal: AbortSignal): Promise<never> {
    let finishedWhenLastIdle: number | undefined;
    for (;;) {
      await delay(WATCH_EVERY_MS, undefined, { signal });
      const isIdle = jobs.started === jobs.finished;
      const isIdleBesideWork = isIdle && (await this.#inTime(this.#queue.getWaitingCount())) > 0;
      if (isIdleBesideWork && finishedWhenLastIdle === jobs.started)
        throw new Error("a worker took none of the waiting jobs");
      finishedWhenLastIdle = isIdleBesideWork ? jobs.finished : undefined;
    }
  }

  /** Closes a client, by force if need be: a polite close waits for a server that may be gone. */
  async #shut(client: Queue | Worker): Promise<void> {
    await this.#inTime(client.close(), PATIENCE_MS / 2).catch(() => void client.disconnect().catch(() => {}));
  }

  /** Gives an operation a time limit, since BullMQ waits for a lost server without end. */
  async #inTime<Result>(operation: Promise<Result>, ms = PATIENCE_MS): Promise<Result> {
    let timer: NodeJS.Timeout | undefined;
    const expiry = new Promise<never>((_, reject) => {
      timer = setTimeout(() => reject(new Error("it does not answer")), ms);
    });
    try {
      return await Promise.race([operation, expiry]);
    } catch (cause) {
      throw queueUnavailable(this.#backend.name, cause);
    } finally {
      clearTimeout(timer);
    }
  }

  /** Logs an error, at most once in five seconds: each connection reports each attempt to reconnect. */
  #report(error: unknown): void {
    if (Date.now() - this.#loggedAt < PATIENCE_MS) return;
    this.#loggedAt = Date.now();
    this.#log?.({ level: "error", event: "queue-error", queue: this.#backend.name, error: reasonOf(error) });
  }
}

/**
 * Connects to BullMQ at a `postgres://` or `redis://` URL, for the option `delivery.broker`. It needs the package
 * `bullmq`, and `pg` or `ioredis`. Each database has a queue of its own there.
 */
export async function openBullMq(
  url: string,
  database: Database,
  options: { readonly log?: Logger | undefined } = {},
): Promise<BullMqBroker> {
  const name = database instanceof SqlDatabase ? `fedloom-${await database.identity()}` : "fedloom";
  const broker = new Broker(await backendAt(url, name), options.log);
  try {
    await broker.check();
    return broker;
  } catch (error) {
    await broker.close();
    throw error;
  }
}
