/** One figure of a benchmark: a ratio between things measured in the same run, and the bound that it should keep. */
export interface Figure {
  readonly name: string;
  readonly value: number;
  readonly atMost?: number;
  readonly atLeast?: number;
  /** The absolute measurements behind the figure. */
  readonly detail: string;
}

/** What each `bench/*.bench.ts` exports as `run`. */
export type Benchmark = () => Promise<Figure[]>;

export function median(samples: readonly number[]): number {
  return samples.toSorted((a, b) => a - b)[samples.length >> 1] ?? Number.NaN;
}

export function percentile(samples: readonly number[], rank: number): number {
  return samples.toSorted((a, b) => a - b)[Math.floor((samples.length * rank) / 100)] ?? Number.NaN;
}

/**
 * The median milliseconds of one call of each task. The tasks take turns, so that a change in the machine's speed
 * falls on all alike, and the first round only warms them up.
 */
export async function sideBySide<Name extends string>(
  tasks: Record<Name, () => unknown>,
  { rounds = 9, sliceMs = 150 }: { rounds?: number; sliceMs?: number } = {},
): Promise<Record<Name, number>> {
  const runs = Object.entries<() => unknown>(tasks).map(([name, task]) => ({ name, task, samples: [] as number[] }));
  for (let round = 0; round <= rounds; round++) {
    for (const { task, samples } of runs) {
      const start = performance.now();
      let calls = 0;
      do {
        const result = task();
        if (result instanceof Promise) await result;
        calls++;
      } while (performance.now() - start < sliceMs);
      if (round > 0) samples.push((performance.now() - start) / calls);
    }
  }
  return Object.fromEntries(runs.map(({ name, samples }) => [name, median(samples)])) as Record<Name, number>;
}

/** The bytes of the heap that are in use after a collection. It needs `--expose-gc`. */
export function liveBytes(): number {
  globalThis.gc?.();
  return process.memoryUsage().heapUsed;
}
