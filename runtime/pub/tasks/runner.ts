import { FedloomError } from "../../model/errors.js";
import type { Json, JsonObject, Resource } from "../../model/value.js";
import { reasonOf } from "../../signatures/failure.js";
import type { Task } from "../database.js";
import { Alarm } from "../delivery/alarm.js";
import type { Server } from "../server.js";
import type { CopiesJob, ErasureJob, RetirementJob } from "./erasure-jobs.js";

/** The call of an application's callback. */
export interface CallbackJob {
  readonly kind: "inbox" | "outbox";
  readonly activity: JsonObject;
  readonly accounts: readonly string[];
}

/** The arrival of a local activity in local inboxes. */
export interface LocalJob {
  readonly kind: "local";
  readonly body: string;
  readonly accounts: readonly string[];
  readonly toFollowers: boolean;
}

/** The fetch of an activity that a group announced while its origin was down. */
export interface AnnouncedJob {
  readonly kind: "announced";
  readonly id: string;
  /** The activity as the group gave it, with only the ids of its objects. */
  readonly claimed?: JsonObject;
  readonly group: string;
  readonly accounts: readonly string[];
}

/** The sending of an activity that an effect made, and that called for a fetch. */
export interface SendJob {
  readonly kind: "send";
  readonly account: string;
  readonly activity: JsonObject;
}

/** The fetch of a remote object whose `Delete` has been undone. */
export interface RestoreJob {
  readonly kind: "restore";
  readonly id: string;
  readonly owner: string;
}

/** A run of one of the jobs that an application's effects define. */
export interface NamedJob {
  readonly kind: "named";
  readonly name: string;
  readonly payload: Json;
}

/** Work that follows a commit. It is stored as a `Task` until it succeeds. */
export type Job =
  CallbackJob | LocalJob | AnnouncedJob | SendJob | RestoreJob | NamedJob | ErasureJob | RetirementJob | CopiesJob;

/** A job with its task. The process that scheduled it may still have the job's activity in `parsed`. */
export interface ScheduledJob {
  readonly task: Task;
  readonly job: Job;
  readonly parsed?: Resource | undefined;
}

/** Does a job, and finishes its task in the transaction that holds the results. `false` leaves it for later. */
export type Perform = (server: Server, scheduled: ScheduledJob) => Promise<boolean>;

const FORMAT = 1;
const LEASE_MS = 30_000;
const FIRST_RETRY_MS = 2000;
const LONGEST_RETRY_MS = 3_600_000;
const POLL_MS = 1000;
const TAKEN_AT_ONCE = 16;
/** Two local bots that answer each other must not keep a request open for ever. */
const LONGEST_CHAIN = 8;

/** The job in a stored task. One in a later release's format is left for that release. */
function readTask(task: Task): ScheduledJob | undefined {
  const { format, ...job } = JSON.parse(task.payload);
  return format === FORMAT ? { task, job } : undefined;
}

export function namedTaskId(name: string, key: string): string {
  return `job ${name} ${key}`;
}

/** The task of an application's job. It is not run at once, but taken by whichever process finds it due. */
export function namedTask(job: NamedJob, key: string, dueAt: number): Task {
  return { id: namedTaskId(job.name, key), payload: JSON.stringify({ format: FORMAT, ...job }), failures: 0, dueAt };
}

/** Runs the work that follows a commit: at once, and again with back-off until it succeeds. */
export class Tasks {
  readonly #root: () => Server;
  readonly #perform: Perform;
  readonly #running = new Map<string, Promise<void>>();
  readonly #finishing = new Set<Promise<void>>();
  readonly #alarm = new Alarm();
  #loop: Promise<void> | undefined;
  #isStarted = false;

  constructor(root: () => Server, perform: Perform) {
    this.#root = root;
    this.#perform = perform;
  }

  /** Makes a job's task. One that this process will run at once is stored as taken, and is due only if the process dies. */
  create(job: Job, chain: number): Task {
    const dueAt = this.#root().clock.now() + (chain < LONGEST_CHAIN ? LEASE_MS : 0);
    return { id: crypto.randomUUID(), payload: JSON.stringify({ format: FORMAT, ...job }), failures: 0, dueAt };
  }

  /** Runs a job that has just been committed, unless too many jobs in a row have led to it. */
  async runNow(server: Server, scheduled: ScheduledJob): Promise<void> {
    if (server.chain < LONGEST_CHAIN) await this.#run(server, scheduled.task, scheduled);
  }

  /**
   * Ends a task that has no results to commit. Nobody waits for that if the store can do it with a later commit: a
   * crash before then only runs the job again, as a crash just before its end would.
   */
  async finish({ database }: Server, { id }: Task): Promise<void> {
    const soon = database.finishTaskSoon?.(id);
    if (soon === undefined) await database.transaction((tx) => tx.finishTask(id));
    else if (!this.#finishing.has(soon)) {
      this.#finishing.add(soon);
      soon.catch(this.#report).finally(() => this.#finishing.delete(soon));
    }
  }

  /** Runs one batch of the tasks that are due, and says whether there were any. */
  async runDue(): Promise<boolean> {
    const server = this.#root();
    await Promise.allSettled(this.#finishing);
    const now = server.clock.now();
    const due = await server.database.takeTasks(now, now + LEASE_MS, TAKEN_AT_ONCE);
    const runs = due.filter(({ id }) => !this.#running.has(id)).map((task) => this.#run(server, task));
    await Promise.all(runs);
    return due.length > 0;
  }

  start(): void {
    this.#isStarted = true;
    this.#loop ??= this.#poll();
  }

  async stop(): Promise<void> {
    this.#isStarted = false;
    this.#alarm.ring();
    await this.#loop;
    await Promise.all(this.#running.values());
    await Promise.allSettled(this.#finishing);
  }

  async #poll(): Promise<void> {
    while (this.#isStarted) {
      const wasBusy = await this.runDue().catch(this.#report);
      await this.#alarm.sleep(wasBusy ? 1 : POLL_MS);
    }
    this.#loop = undefined;
  }

  #run(server: Server, task: Task, scheduled?: ScheduledJob): Promise<void> {
    const running = this.#attempt({ ...server, chain: server.chain + 1 }, task, scheduled)
      .catch(this.#report)
      .finally(() => this.#running.delete(task.id));
    this.#running.set(task.id, running);
    return running;
  }

  async #attempt(server: Server, task: Task, given?: ScheduledJob): Promise<void> {
    try {
      const scheduled = given ?? readTask(task);
      if (scheduled !== undefined && (await this.#perform(server, scheduled))) return;
    } catch (cause) {
      const reason = reasonOf(cause);
      this.#report(new FedloomError("callback-failed", `A callback failed, and will be retried: ${reason}`, { cause }));
    }
    const dueAt = server.clock.now() + Math.min(FIRST_RETRY_MS * 2 ** task.failures, LONGEST_RETRY_MS);
    await server.database.transaction(async (tx) => {
      if (await tx.finishTask(task.id)) await tx.putTask({ ...task, failures: task.failures + 1, dueAt });
    });
  }

  readonly #report = (error: unknown): void => (this.#root().options.onError ?? console.error)(error);
}
