import { type ChildProcess, fork, type Serializable } from "node:child_process";
import type { Figure } from "./measure.js";
import { createWithFollowers, inFolder } from "./server/fixture.js";
import type { Errand, Report } from "./server/sender.js";

const HOSTS: number = 500;
const INBOXES: number = 10_000;
/** Fedify's rate is taken from fewer, to keep the run short. It opens a socket for each inbox at once. */
const FEDIFY_INBOXES: number = 2000;

function ask<Answer>(child: ChildProcess, question?: Serializable): Promise<Answer> {
  if (question !== undefined) child.send(question);
  return new Promise((resolve, reject) => {
    child.once("message", resolve).once("exit", (code) => reject(new Error(`A child process ended with ${code}.`)));
  });
}

interface Network {
  readonly peers: ChildProcess;
  readonly origins: readonly string[];
  file(name: string): string;
}

/** Each sender runs alone in a new process, and the peers confirm what it says that it delivered. */
async function measure(
  network: Network,
  sender: Errand["sender"],
  count: number,
  { hanging = false, weighed = false } = {},
): Promise<Report> {
  const idOf = (index: number): string =>
    `${network.origins[index % HOSTS]}/${hanging && index % 10 === 0 ? "hang" : "users"}/${index}`;
  let followers: Errand["followers"] = network.file(`${crypto.randomUUID()}.db`);
  if (sender === "fedloom") {
    await createWithFollowers(followers, count, idOf);
  } else {
    followers = Array.from({ length: count }, (_, index) => idOf(index));
  }
  const errand: Errand = { sender, followers, weighed, expected: hanging ? count * 0.9 : count };
  const report = await ask<Report>(fork(new URL("server/sender.ts", import.meta.url)), errand);
  const answered = await ask<number>(network.peers, "count");
  if (answered !== errand.expected) throw new Error(`${sender} reached ${answered} of ${errand.expected} inboxes.`);
  return report;
}

function pace({ ms, cpuMs }: Report, count: number): string {
  return `${((count / ms) * 1000).toFixed(0)} a second (${(cpuMs / count).toFixed(2)} ms of CPU each)`;
}

function weight({ liveMegabytes, peakMegabytes }: Report): string {
  return `${liveMegabytes.toFixed(0)} MB (${peakMegabytes.toFixed(0)} MB resident at the peak)`;
}

async function compare(network: Network): Promise<Figure[]> {
  const bare = await measure(network, "bare", INBOXES);
  const ours = await measure(network, "fedloom", INBOXES);
  const hampered = await measure(network, "fedloom", INBOXES, { hanging: true });
  const theirs = await measure(network, "fedify", FEDIFY_INBOXES);
  const single = await measure(network, "fedloom", INBOXES, { weighed: true });
  const tenfold = await measure(network, "fedloom", 10 * INBOXES, { weighed: true });
  return [
    {
      name: `One post to 10,000 inboxes on ${HOSTS} hosts, over the rate of bare RSA signing plus POST`,
      value: bare.ms / ours.ms,
      atLeast: 0.5,
      detail: `${pace(ours, INBOXES)}, against ${pace(bare, INBOXES)}`,
    },
    {
      name: "The same, over Fedify's rate with no queue",
      value: INBOXES / ours.ms / (FEDIFY_INBOXES / theirs.ms),
      atLeast: 1,
      detail: `Fedify: ${pace(theirs, FEDIFY_INBOXES)} to ${FEDIFY_INBOXES} inboxes`,
    },
    {
      name: "Memory in use at 100,000 inboxes, over that at 10,000",
      value: tenfold.liveMegabytes / single.liveMegabytes,
      atMost: 1.25,
      detail: `${weight(tenfold)} at ${pace(tenfold, 10 * INBOXES)}, against ${weight(single)}`,
    },
    {
      name: "The time for the healthy inboxes when a tenth of the hosts hang, over the time when none does",
      value: hampered.ms / ours.ms,
      atMost: 1.5,
      detail: `${(hampered.ms / 1000).toFixed(1)} s, against ${(ours.ms / 1000).toFixed(1)} s`,
    },
  ];
}

export async function run(): Promise<Figure[]> {
  const peers = fork(new URL("server/peers.ts", import.meta.url), [String(HOSTS)]);
  try {
    const origins = await ask<string[]>(peers);
    return await inFolder((file) => compare({ peers, origins, file }));
  } finally {
    peers.kill();
  }
}
