interface Entry<Value> {
  readonly value: Value;
  readonly storedAt: number;
  readonly weight: number;
}

/** Holds a bounded number of values for a bounded time. When it is full, the least recently used goes. */
export class ExpiringCache<Value> {
  readonly #entries = new Map<string, Entry<Value>>();
  readonly #capacity: number;
  readonly #lifeMs: number;
  readonly #now: () => number;
  #weight = 0;

  constructor(capacity: number, lifeMs: number, now: () => number) {
    this.#capacity = capacity;
    this.#lifeMs = lifeMs;
    this.#now = now;
  }

  /** Gives a value unless it is older than `maxAgeMs`. Expired values stay, for callers who accept older ones. */
  get(key: string, maxAgeMs: number = this.#lifeMs): Value | undefined {
    const entry = this.#entries.get(key);
    if (entry === undefined || this.#now() - entry.storedAt >= maxAgeMs) return undefined;
    // Moving an entry to the end is slow, and the order matters only once the cache comes near to being full.
    if (this.#weight * 2 >= this.#capacity) {
      this.#entries.delete(key);
      this.#entries.set(key, entry);
    }
    return entry.value;
  }

  /** `weight` is how many places of the capacity the value takes. Its age counts from `storedAt`. */
  set(key: string, value: Value, weight = 1, storedAt: number = this.#now()): void {
    this.delete(key);
    this.#entries.set(key, { value, storedAt, weight });
    this.#weight += weight;
    for (const oldest of this.#entries.keys()) {
      if (this.#weight <= this.#capacity) break;
      this.delete(oldest);
    }
  }

  delete(key: string): void {
    this.#weight -= this.#entries.get(key)?.weight ?? 0;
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
