interface Entry<Value> {
  readonly value: Value;
  readonly storedAt: number;
}

/** Holds a bounded number of values for a bounded time. When it is full, the least recently used goes. */
export class ExpiringCache<Value> {
  readonly #entries = new Map<string, Entry<Value>>();
  readonly #capacity: number;
  readonly #lifeMs: number;
  readonly #now: () => number;

  constructor(capacity: number, lifeMs: number, now: () => number) {
    this.#capacity = capacity;
    this.#lifeMs = lifeMs;
    this.#now = now;
  }

  /** An expired value stays until it is pushed out, for a caller who passes a greater age. */
  get(key: string, maxAgeMs: number = this.#lifeMs): Value | undefined {
    const entry = this.#entries.get(key);
    if (entry === undefined || this.#now() - entry.storedAt >= maxAgeMs) return undefined;
    this.#entries.delete(key);
    this.#entries.set(key, entry);
    return entry.value;
  }

  set(key: string, value: Value): void {
    this.#entries.delete(key);
    this.#entries.set(key, { value, storedAt: this.#now() });
    if (this.#entries.size > this.#capacity) this.#entries.delete(this.#entries.keys().next().value as string);
  }

  delete(key: string): void {
    this.#entries.delete(key);
  }
}

/** Lets callers who want the same thing at the same time share one piece of work. */
export class SharedWork<Value> {
  readonly #running = new Map<string, Promise<Value>>();

  run(key: string, work: () => Promise<Value>): Promise<Value> {
    let running = this.#running.get(key);
    if (running === undefined) {
      running = work().finally(() => this.#running.delete(key));
      this.#running.set(key, running);
    }
    return running;
  }
}
