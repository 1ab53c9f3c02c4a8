import { type Figure, percentile } from "./measure.js";
import { buildContestants, type Contestant, startFedify, startFedloom, startLimit } from "./server/contestants.js";
import { inFolder, inSchema } from "./server/fixture.js";
import { send } from "./server/load.js";
import type { Report } from "./server/report.js";
import { type Senders, startSenders } from "./server/senders.js";

const ROUNDS = 6;
const WARM_UP_ROUNDS = 2;
const REQUESTS_A_ROUND = 2500;
/** Fedify is given the first of each round's requests, since it takes several times as long over them. */
const FEDIFY_REQUESTS_A_ROUND = 400;

/** What one contestant took over the measured rounds. */
interface Result {
  readonly cpuMs: number;
  readonly perSecond: number;
  readonly slowMs: number;
}

/** Sums what a contestant takes. These are means and not medians, so that checkpoints and garbage collection count. */
class Score {
  readonly #contestant: Contestant;
  readonly #latencies: number[] = [];
  #wallMs = 0;
  #cpuMs = 0;

  constructor(contestant: Contestant) {
    this.#contestant = contestant;
  }

  async play(requests: readonly Buffer[], counts: boolean): Promise<void> {
    const before = await this.#contestant.ask<Report>("report");
    const start = performance.now();
    const latencies = await send(this.#contestant.port, requests);
    const wallMs = performance.now() - start;
    const after = await this.#contestant.ask<Report>("report");
    const heard = after.heard - before.heard;
    if (heard !== requests.length) throw new Error(`Only ${heard} of ${requests.length} activities had their effect.`);
    if (!counts) return;
    this.#latencies.push(...latencies);
    this.#wallMs += wallMs;
    this.#cpuMs += after.cpuMs - before.cpuMs;
  }

  result(): Result {
    const { length } = this.#latencies;
    const slowMs = percentile(this.#latencies, 99);
    return { cpuMs: this.#cpuMs / length, perSecond: (length / this.#wallMs) * 1000, slowMs };
  }
}

/** The contestants get the same requests, and take turns, so that a change in the machine's speed falls on all alike. */
async function race<Name extends string>(
  senders: Senders,
  field: Record<Name, Contestant>,
): Promise<Record<Name, Result>> {
  const scores = Object.entries<Contestant>(field).map(([name, contestant]) => [name, new Score(contestant)] as const);
  try {
    for (let round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
      const requests = await senders.requests(REQUESTS_A_ROUND);
      for (const [name, score] of scores) {
        await score.play(name === "fedify" ? requests.slice(0, FEDIFY_REQUESTS_A_ROUND) : requests, round >= 0);
      }
    }
  } finally {
    await Promise.all(Object.values<Contestant>(field).map((contestant) => contestant.stop()));
  }
  return Object.fromEntries(scores.map(([name, score]) => [name, score.result()])) as Record<Name, Result>;
}

function against(...results: readonly Result[]): string {
  const describe = ({ cpuMs, perSecond, slowMs }: Result): string =>
    `${cpuMs.toFixed(2)} ms of CPU, ${perSecond.toFixed(0)} a second, 99th percentile ${slowMs.toFixed(0)} ms`;
  return results.map(describe).join("; against ");
}

async function onSqlite(senders: Senders, file: (name: string) => string): Promise<Figure[]> {
  const { limit, normal, full, fedify } = await race(senders, {
    limit: await startLimit(file("limit.db"), senders.publicKey),
    normal: await startFedloom(file("normal.db")),
    full: await startFedloom(`file:${file("full.db")}?synchronous=full`),
    fedify: await startFedify(),
  });
  return [
    {
      name: "CPU on SQLite, over the limit's",
      value: normal.cpuMs / limit.cpuMs,
      atMost: 2,
      detail: against(normal, limit),
    },
    {
      name: "rate with synchronous=FULL, over the default's",
      value: full.perSecond / normal.perSecond,
      atLeast: 0.7,
      detail: against(full, normal),
    },
    {
      name: "rate on SQLite, over Fedify's in memory",
      value: normal.perSecond / fedify.perSecond,
      atLeast: 10,
      detail: against(normal, fedify),
    },
  ];
}

async function onPostgres(senders: Senders, location: string): Promise<Figure[]> {
  const { limit, ours } = await race(senders, {
    limit: await startLimit(location, senders.publicKey),
    ours: await startFedloom(location),
  });
  const name = "rate on PostgreSQL, all to one account, over the limit's there";
  return [{ name, value: ours.perSecond / limit.perSecond, atLeast: 0.5, detail: against(ours, limit) }];
}

export async function run(): Promise<Figure[]> {
  await buildContestants();
  const senders = await startSenders();
  try {
    return [
      ...(await inFolder((file) => onSqlite(senders, file))),
      ...(await inSchema((at) => onPostgres(senders, at))),
    ];
  } finally {
    senders.close();
  }
}
