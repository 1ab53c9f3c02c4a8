import { Alarm, delay } from "./alarm.js";
import { Attempts, YOUNG_MS } from "./attempts.js";
import { Courier } from "./courier.js";
import { Dispatcher } from "./dispatcher.js";
import { type DeliverySettings, settingsOf, type WorkerOptions } from "./options.js";
import { StallWatch, WATCH_EVERY_MS } from "./stall-watch.js";
import type { DeliveryFilter, QueueSummary } from "./store.js";

/** How long `drain` goes on, and what it reports on. */
export interface DrainOptions {
  /** Also waits for retries, and for other workers, for up to this long from the start. Default: 0. */
  readonly waitMs?: number | undefined;
  /** Narrows what is reported and waited for. Everything that is due is sent in any case. */
  readonly filter?: DeliveryFilter | undefined;
  /** Is called about once a second, and at the end. */
  readonly onProgress?: ((summary: QueueSummary) => void) | undefined;
}

interface Waiter {
  readonly resolve: () => void;
  readonly reject: (error: unknown) => void;
}

const PRUNE_EVERY_MS: number = 600_000;
const PAUSE_AFTER_ERROR_MS: number = 1000;
const PROGRESS_EVERY_MS: number = 1000;
const GATHER_MS: number = 4;
const GRACE_MS: number = 3000;

/** Sends what is in the queue. Any number of workers, in any number of processes, may share one store. */
export class DeliveryWorker {
  readonly #options: WorkerOptions;
  readonly #settings: DeliverySettings;
  readonly #now: () => number;
  readonly #alarm = new Alarm();
  readonly #attempts: Attempts;
  readonly #dispatcher: Dispatcher;
  readonly #stallWatch: StallWatch;
  /** One token for `start`, and one for each `drain`. The loop runs while there are any. */
  readonly #users = new Set<unknown>();
  readonly #waiters = new Set<Waiter>();
  #loop: Promise<void> | undefined;
  #pruning: Promise<void> | undefined;
  #pruneAt = 0;

  /** @internal */
  constructor(options: WorkerOptions) {
    this.#options = options;
    this.#settings = settingsOf(options);
    this.#now = () => options.now?.() ?? Date.now();
    const courier = new Courier(options, this.#settings, this.#now);
    this.#attempts = new Attempts(options.store, courier, this.#settings, () => this.wake());
    this.#dispatcher = new Dispatcher(options, this.#settings, this.#attempts, this.#now);
    this.#stallWatch = new StallWatch(options.store, this.#now, options.log);
  }

  /** Works in the background until `stop`. It outlasts any failure of the store or the broker. */
  start(): void {
    this.#use(this);
  }

  /** Looks for work now, and not at the next poll. */
  wake(): void {
    this.#alarm.ring();
  }

  /** Sends everything that is due, and gives the state of the queue after that. It needs no `start`. */
  async drain({ waitMs = 0, filter, onProgress }: DrainOptions = {}): Promise<QueueSummary> {
    const token = {};
    const deadline = performance.now() + waitMs;
    const summarise = (): Promise<QueueSummary> => this.#options.store.summary(this.#now(), filter);
    const tick = (): unknown =>
      summarise()
        .then((summary) => this.#users.has(token) && onProgress?.(summary))
        .catch(this.#report);
    const ticker = onProgress && setInterval(tick, PROGRESS_EVERY_MS);
    this.#use(token);
    try {
      for (;;) {
        if (this.#users.has(token)) await this.#untilIdle();
        const summary = await summarise();
        const isOnItsWay = this.#options.broker !== undefined && summary.ready > 0;
        const isAwaited = summary.pending + summary.fanningOut > 0 && performance.now() < deadline;
        if (!this.#users.has(token) || !(isOnItsWay || isAwaited)) {
          onProgress?.(summary);
          return summary;
        }
        await delay(this.#settings.pollMs);
      }
    } finally {
      clearInterval(ticker);
      this.#users.delete(token);
      if (this.#users.size === 0) await this.stop();
    }
  }

  /** Whether work has been due for a minute, and no worker in any process has attempted any. A stall is also logged. */
  isStalled(): Promise<boolean> {
    return this.#stallWatch.isStalled();
  }

  /** Gives open requests three seconds, and hands the rest back to the queue. */
  async stop(): Promise<void> {
    this.#users.clear();
    this.wake();
    await this.#loop;
  }

  #use(token: unknown): void {
    this.#users.add(token);
    this.#loop ??= this.#run();
  }

  /** Resolves once a round that began after this call has found nothing to do. */
  #untilIdle(): Promise<void> {
    this.wake();
    return new Promise((resolve, reject) => this.#waiters.add({ resolve, reject }));
  }

  async #run(): Promise<void> {
    // The watch has a timer of its own, since a round that hangs is one of the things to notice.
    const watching = setInterval(() => this.isStalled().catch(this.#report), WATCH_EVERY_MS);
    // A user may come while the last one's work is being wound up.
    while (this.#users.size > 0) {
      const stopListening = this.#dispatcher.listen(() => this.wake());
      while (this.#users.size > 0) await this.#round();
      await Promise.all([stopListening().catch(this.#report), this.#attempts.end(GRACE_MS), this.#pruning]);
      await this.#attempts.record(this.#now()).catch(this.#report);
    }
    clearInterval(watching);
    for (const { resolve } of this.#waiters) resolve();
    this.#waiters.clear();
    this.#loop = undefined;
  }

  async #round(): Promise<void> {
    // An embedded store never yields by itself. This lets requests in, and outcomes gather into one batch.
    do await delay(this.#attempts.isBusy ? GATHER_MS : 0);
    while (this.#attempts.isBusy && this.#users.size > 0);
    if (this.#users.size === 0) return;
    const waiters = [...this.#waiters];
    const answer = (tell: (waiter: Waiter) => void): void => {
      for (const waiter of waiters) if (this.#waiters.delete(waiter)) tell(waiter);
    };
    try {
      this.#pruneIfDue();
      if (await this.#dispatcher.step()) return;
      if (this.#attempts.size === 0) answer(({ resolve }) => resolve());
      const { pollMs } = this.#settings;
      await this.#alarm.sleep(this.#attempts.size === 0 ? pollMs : Math.min(pollMs, YOUNG_MS / 4));
    } catch (error) {
      if (waiters.length > 0) answer(({ reject }) => reject(error));
      else this.#report(error);
      await delay(waiters.length > 0 ? 0 : PAUSE_AFTER_ERROR_MS);
    }
  }

  #pruneIfDue(): void {
    const now = this.#now();
    if (now < this.#pruneAt || this.#pruning) return;
    this.#pruneAt = now + PRUNE_EVERY_MS;
    const { keepDeliveredMs, keepFailedMs } = this.#settings;
    this.#pruning = this.#options.store
      .prune({ delivered: now - keepDeliveredMs, failed: now - keepFailedMs })
      .then(() => this.#options.prune?.(now))
      .catch(this.#report)
      .finally(() => {
        this.#pruning = undefined;
      });
  }

  readonly #report = (error: unknown): void => {
    const { log, onError = console.error } = this.#options;
    const { code, message = String(error) } = Object(error) as { code?: string; message?: string };
    if (log) log({ level: "error", event: "worker-error", code, error: message });
    else onError(error);
  };
}
