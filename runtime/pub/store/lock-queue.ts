/** Lets work that needs the same locks wait its turn in this process, in the order in which it came. */
export class LockQueue {
  /** For each lock that is wanted, when the last that wants it will be done. */
  readonly #lastInLine = new Map<string, Promise<void>>();

  /** The work joins all its lines at once, so no two can wait for each other. */
  async run<Result>(locks: readonly string[], work: () => Promise<Result>): Promise<Result> {
    const result = Promise.all(locks.map((lock) => this.#lastInLine.get(lock))).then(work);
    const leave = (): void => {
      for (const lock of locks) if (this.#lastInLine.get(lock) === done) this.#lastInLine.delete(lock);
    };
    const done: Promise<void> = result.then(leave, leave);
    for (const lock of locks) this.#lastInLine.set(lock, done);
    return result;
  }
}
