import pg from "pg";
import { buildContestants, type Contestant, startFedify, startFedloom, startLimit } from "./inbox/contestants.js";
import { send } from "./inbox/load.js";
import { type Senders, startSenders } from "./inbox/senders.js";
import type { Figure } from "./measure.js";
import { inFolder } from "./server/fixture.js";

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
    const before = await this.#contestant.report();
    const start = performance.now();
    const latencies = await send(this.#contestant.port, requests);
    const wallMs = performance.now() - start;
    const after = await this.#contestant.report();
    const heard = after.heard - before.heard;
    if (heard !== requests.length) throw new Error(`Only ${heard} of ${requests.length} activities had their effect.`);
    if (!counts) return;
    this.#latencies.push(...latencies);
    this.#wallMs += wallMs;
    this.#cpuMs += after.cpuMs - before.cpuMs;
  }

  result(): Result {
    const { length } = this.#latencies;
    const slowMs = this.#latencies.toSorted((a, b) => a - b)[Math.floor(length * 0.99)] ?? Number.NaN;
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

async function onPostgres(senders: Senders, url: string): Promise<Figure[]> {
  const schema = `bench_${crypto.randomUUID().replaceAll("-", "")}`;
  const location = new URL(url);
  location.searchParams.set("schema", schema);
  const client = new pg.Client(url);
  await client.connect();
  try {
    await client.query(`CREATE SCHEMA ${schema}`);
    const { limit, ours } = await race(senders, {
      limit: await startLimit(location.href, senders.publicKey),
      ours: await startFedloom(location.href),
    });
    const name = "rate on PostgreSQL, all to one account, over the limit's there";
    return [{ name, value: ours.perSecond / limit.perSecond, atLeast: 0.5, detail: against(ours, limit) }];
  } finally {
    await client.query(`DROP SCHEMA ${schema} CASCADE`).finally(() => client.end());
  }
}

export async function run(): Promise<Figure[]> {
  const { DATABASE_URL: url } = process.env;
  if (!url) console.log("  PostgreSQL is left out: DATABASE_URL is not set.");
  await buildContestants();
  const senders = await startSenders();
  try {
    return [...(await inFolder((file) => onSqlite(senders, file))), ...(url ? await onPostgres(senders, url) : [])];
  } finally {
    senders.close();
  }
}
