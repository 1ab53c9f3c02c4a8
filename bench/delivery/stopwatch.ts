// What every sender sends, and how it measures itself.

export const CONTENT: string = `<p>${"The beans are up, and the slugs know. ".repeat(20)}</p>`;

export interface Report {
  readonly ms: number;
  /** The time by which 99 in 100 inboxes had answered, for a sender that can tell. */
  readonly slowMs: number | undefined;
  readonly cpuMs: number;
  /** The most memory that the process has had resident, garbage included, as the kernel counts it. */
  readonly peakMegabytes: number;
}

export class Stopwatch {
  readonly #expected: number;
  readonly #start: number = performance.now();
  readonly #cpuAtStart: NodeJS.CpuUsage = process.cpuUsage();
  #answered = 0;
  #slowMs: number | undefined;

  constructor(expected: number) {
    this.#expected = expected;
  }

  /** Counts an inbox that has answered, and says whether it was the last. */
  count(): boolean {
    if (++this.#answered === Math.ceil(this.#expected * 0.99)) this.#slowMs = performance.now() - this.#start;
    return this.#answered === this.#expected;
  }

  report(): Report {
    const { user, system } = process.cpuUsage(this.#cpuAtStart);
    const peakMegabytes = process.resourceUsage().maxRSS / 1024;
    return { ms: performance.now() - this.#start, slowMs: this.#slowMs, cpuMs: (user + system) / 1000, peakMegabytes };
  }
}
