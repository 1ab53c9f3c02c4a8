import type { Processor, Queue, Worker, WorkerOptions } from "bullmq";
import { isPostgresUrl } from "../pub/store/location.js";
import { isBehindPooler, poolerSettings } from "./bullmq-pooler.js";
import { postgresLocation } from "./drivers/postgres-location.js";
import { reasonOf, StorageError, withoutSecrets } from "./errors.js";
import { importBullMq, importIoRedis, importPg } from "./optional-packages.js";

/** One BullMQ queue, on Redis or on PostgreSQL. */
export interface Backend {
  /** The URL without its secrets. */
  readonly name: string;
  createQueue(): Queue;
  createWorker(process: Processor): Worker;
}

/** A stalled job is dropped, since some of its deliveries may have started. */
const WORKER: Omit<WorkerOptions, "connection"> = { concurrency: 4, maxStalledCount: 0, runRetryDelay: 1000 };

/** How often an idle worker looks for jobs behind a pooler, which may not pass PostgreSQL's notifications on. */
const POLL_SECONDS: number = 0.25;

export function queueUnavailable(name: string, cause: unknown): StorageError {
  return new StorageError("queue-unavailable", `The queue at ${name}: ${reasonOf(cause)}.`, { cause });
}

async function onRedis(url: URL, queue: string): Promise<Backend> {
  const bullmq = await importBullMq();
  const { Redis } = await importIoRedis();
  const name = withoutSecrets(url);
  const prefix = url.searchParams.get("prefix") ?? "fedloom";
  url.searchParams.delete("prefix");

  // BullMQ would wait for ever for a server that is not there, or that refuses the password.
  let refusal: unknown;
  const probe = new Redis(url.href, { lazyConnect: true, retryStrategy: () => null });
  try {
    await probe.on("error", (error) => (refusal ??= error)).connect();
    probe.disconnect();
  } catch (cause) {
    throw queueUnavailable(name, refusal ?? cause);
  }

  const connection = { url: url.href, retryStrategy: (): number => 500, keepAlive: 10_000 };
  return {
    name,
    createQueue: () => new bullmq.Queue(queue, { prefix, connection: { ...connection, enableOfflineQueue: false } }),
    createWorker: (process) => new bullmq.Worker(queue, process, { ...WORKER, prefix, connection }),
  };
}

async function onPostgres(url: string, queue: string): Promise<Backend> {
  const { Queue, Worker, createPostgresBackend } = await importBullMq();
  const location = postgresLocation(url);
  const pg = await importPg();
  const isPooled = await isBehindPooler(pg, location).catch((cause: unknown) => {
    throw queueUnavailable(location.name, cause);
  });
  const schema = `${location.schema ?? "fedloom"}_bullmq`;
  const connection = { ...(isPooled ? poolerSettings(pg, location, schema) : location.connection), schema, max: 3 };
  const worker = { ...WORKER, connection, ...(isPooled && { drainDelay: POLL_SECONDS }) };
  // The classes are typed by their backend, though the methods used here are the same on each.
  return {
    name: location.name,
    createQueue: () =>
      new Queue(queue, { connection: { ...connection, migrate: true } }, createPostgresBackend) as unknown as Queue,
    createWorker: (process) => new Worker(queue, process, worker, createPostgresBackend) as unknown as Worker,
  };
}

export async function backendAt(url: string, queue: string): Promise<Backend> {
  if (isPostgresUrl(url)) return onPostgres(url, queue);
  if (/^rediss?:\/\//i.test(url) && URL.canParse(url)) return onRedis(new URL(url), queue);
  throw new StorageError("invalid-queue-url", "A queue is a redis://, rediss:// or postgres:// URL.");
}
