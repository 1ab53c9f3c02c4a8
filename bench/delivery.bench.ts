import { type ChildProcess, fork } from "node:child_process";
import type { Errand } from "./delivery/sender.js";
import type { Report } from "./delivery/stopwatch.js";
import type { Figure } from "./measure.js";
import { ask, buildContestants, startFedloom } from "./server/contestants.js";
import { createWithFollowers, inFolder, inSchema } from "./server/fixture.js";

const HOSTS: number = 500;
const INBOXES: number = 10_000;
/** Fedify's rate is taken from fewer, to keep the run short. It opens a socket for each inbox at once. */
const FEDIFY_INBOXES: number = 2000;

/** The process that plays the other servers, and their origins. */
interface Network {
  readonly peers: ChildProcess;
  readonly origins: readonly string[];
}

function followerOn({ origins }: Network, index: number, isHanging = false): string {
  return `${origins[index % HOSTS]}/${isHanging ? "hang" : "users"}/${index}`;
}

/** The peers must confirm what a sender says that it delivered. */
async function confirmed({ peers }: Network, report: Report, expected: number): Promise<Report> {
  const answered = await ask<number>(peers, "count");
  if (answered !== expected) throw new Error(`A sender reached ${answered} of ${expected} inboxes.`);
  return report;
}

async function measureRival(network: Network, sender: Errand["sender"], count: number): Promise<Report> {
  const errand: Errand = { sender, followers: Array.from({ length: count }, (_, index) => followerOn(network, index)) };
  return confirmed(network, await ask(fork(new URL("delivery/sender.ts", import.meta.url)), errand), count);
}

/** With `someHang`, a tenth of the hosts never answer, and the time is that of the others. */
async function measureFedloom(network: Network, database: string, count: number, someHang = false): Promise<Report> {
  await createWithFollowers(database, count, (index) => followerOn(network, index, someHang && index % 10 === 0));
  const expected = someHang ? count * 0.9 : count;
  const server = await startFedloom(database, "delivery");
  return confirmed(network, await server.ask<Report>(expected).finally(server.stop), expected);
}

function pace({ ms, cpuMs, slowMs }: Report, count: number): string {
  const slow = slowMs === undefined ? "" : `, 99 in 100 within ${(slowMs / 1000).toFixed(1)} s`;
  return `${((count / ms) * 1000).toFixed(0)} a second (${(cpuMs / count).toFixed(2)} ms of CPU each${slow})`;
}

function overBare(name: string, atLeast: number, ours: Report, bare: Report): Figure {
  return { name, value: bare.ms / ours.ms, atLeast, detail: `${pace(ours, INBOXES)}, against ${pace(bare, INBOXES)}` };
}

async function onSqlite(network: Network, file: (name: string) => string): Promise<Figure[]> {
  const bare = await measureRival(network, "bare", INBOXES);
  const ours = await measureFedloom(network, file("all.db"), INBOXES);
  const hampered = await measureFedloom(network, file("hanging.db"), INBOXES, true);
  const theirs = await measureRival(network, "fedify", FEDIFY_INBOXES);
  const tenfold = await measureFedloom(network, file("tenfold.db"), 10 * INBOXES);
  const weight = ({ peakMegabytes }: Report): string => `${peakMegabytes.toFixed(0)} MB`;
  return [
    overBare(
      `One post to 10,000 inboxes on ${HOSTS} hosts, over the rate of bare RSA signing plus POST`,
      0.8,
      ours,
      bare,
    ),
    {
      name: "The same, over Fedify's rate with no queue",
      value: INBOXES / ours.ms / (FEDIFY_INBOXES / theirs.ms),
      atLeast: 1,
      detail: `Fedify: ${pace(theirs, FEDIFY_INBOXES)} to ${FEDIFY_INBOXES} inboxes`,
    },
    {
      name: "Peak resident memory at 100,000 inboxes, over that at 10,000",
      value: tenfold.peakMegabytes / ours.peakMegabytes,
      atMost: 1.25,
      detail: `${weight(tenfold)} at ${pace(tenfold, 10 * INBOXES)}, against ${weight(ours)}`,
    },
    {
      name: "The time for the healthy inboxes when a tenth of the hosts hang, over the time when none does",
      value: hampered.ms / ours.ms,
      atMost: 1.5,
      detail: `${(hampered.ms / 1000).toFixed(1)} s, against ${(ours.ms / 1000).toFixed(1)} s`,
    },
  ];
}

/** On PostgreSQL, `fedloom serve` hands its deliveries through BullMQ in the same database. */
async function onPostgres(network: Network, location: string): Promise<Figure[]> {
  const bare = await measureRival(network, "bare", INBOXES);
  const ours = await measureFedloom(network, location, INBOXES);
  return [overBare("One post to 10,000 inboxes through PostgreSQL and BullMQ, over the bare rate", 0.5, ours, bare)];
}

export async function run(): Promise<Figure[]> {
  await buildContestants();
  const peers = fork(new URL("delivery/peers.ts", import.meta.url), [String(HOSTS)]);
  try {
    const network = { peers, origins: await ask<string[]>(peers) };
    return [
      ...(await inFolder((file) => onSqlite(network, file))),
      ...(await inSchema((at) => onPostgres(network, at))),
    ];
  } finally {
    peers.kill();
  }
}
