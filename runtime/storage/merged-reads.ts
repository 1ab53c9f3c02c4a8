// Answers the reads of concurrent requests with one statement.
import { setImmediate } from "node:timers/promises";

/** The most keys that one statement asks for. */
const MOST_KEYS = 200;

/**
 * Gathers the keys that are asked for in one turn of the event loop, and looks them up together. No caller joins a
 * look-up that has been sent, so each sees all that was committed before it asked.
 */
export class MergedReads<Row> {
  readonly #lookUp: (keys: readonly string[]) => Promise<ReadonlyMap<string, Row>>;
  #next: { readonly keys: Set<string>; readonly rows: Promise<ReadonlyMap<string, Row>> } | undefined;

  constructor(lookUp: (keys: readonly string[]) => Promise<ReadonlyMap<string, Row>>) {
    this.#lookUp = lookUp;
  }

  /** The rows of those keys that have one. */
  async get(keys: readonly string[]): Promise<Row[]> {
    if (this.#next === undefined || this.#next.keys.size + keys.length > MOST_KEYS) {
      const gathered = new Set<string>();
      const rows = setImmediate().then(() => {
        if (this.#next?.keys === gathered) this.#next = undefined;
        return this.#lookUp([...gathered]);
      });
      this.#next = { keys: gathered, rows };
    }
    for (const key of keys) this.#next.keys.add(key);
    const rows = await this.#next.rows;
    return [...new Set(keys)].flatMap((key) => rows.get(key) ?? []);
  }
}
