import { Note, PUBLIC } from "fedloom";
import { openDatabase } from "fedloom/node";
import { type Figure, percentile } from "./measure.js";
import { buildContestants, startFedloom } from "./server/contestants.js";
import { addFollower, closeHome, inSchema, openHome } from "./server/fixture.js";
import { send } from "./server/load.js";
import { bytesOf, type Senders, startSenders } from "./server/senders.js";

const POSTS = 400;
const ROUNDS = 5;
const REQUESTS_A_ROUND = 200;

type Reader = "owner" | "follower";

/** Fills an outbox with posts that are public, for followers and direct in turn, and gives each reader's request for a page. */
async function prepare(location: string, senders: Senders): Promise<Record<Reader, Buffer>> {
  const home = await openHome(await openDatabase(location));
  const { server, alice } = home;
  const [follower = "", friend = ""] = senders.actors;
  await server.database.transaction((tx) => addFollower(tx, alice, follower));
  for (let index = 0; index < POSTS; index++) {
    const to = [PUBLIC, alice.followers, friend][index % 3];
    await server.send(alice, Note.create({ content: `Post ${index}`, to }), { deliver: false });
  }
  const accept = "application/activity+json";
  const requestWith = (headers: HeadersInit): Request => new Request(`${alice.outbox}?page=first`, { headers });
  const requests = {
    owner: requestWith({ accept, authorization: `Bearer ${await server.accounts.renewToken(alice)}` }),
    follower: await senders.signAs(follower, requestWith({ accept })),
  };
  for (const [reader, request] of Object.entries(requests)) {
    const page = await (await server.fetch(request)).text();
    const isRight = JSON.parse(page).orderedItems.length === 20 && page.includes(`"${alice.followers}"`);
    if (!isRight) throw new Error(`The ${reader} does not get a full page with the posts for followers.`);
  }
  await closeHome(home);
  return { owner: bytesOf(requests.owner), follower: bytesOf(requests.follower) };
}

async function compare(location: string, senders: Senders): Promise<Figure[]> {
  const requests = await prepare(location, senders);
  const server = await startFedloom(location);
  const totalMs = { owner: 0, follower: 0 };
  const latencies: Record<Reader, number[]> = { owner: [], follower: [] };
  // The readers take turns, and the first round only warms the server up.
  for (let round = 0; round <= ROUNDS; round++) {
    for (const reader of ["owner", "follower"] as const) {
      const start = performance.now();
      const waits = await send(server.port, Array(REQUESTS_A_ROUND).fill(requests[reader]));
      if (round === 0) continue;
      totalMs[reader] += performance.now() - start;
      latencies[reader].push(...waits);
    }
  }
  await server.stop();
  const describe = (reader: Reader): string =>
    `${((latencies[reader].length / totalMs[reader]) * 1000).toFixed(0)} a second, ` +
    `99th percentile ${percentile(latencies[reader], 99).toFixed(0)} ms`;
  const name = "An outbox page for a follower on PostgreSQL, over the owner's";
  const detail = `${describe("follower")}; against ${describe("owner")}`;
  return [{ name, value: totalMs.follower / totalMs.owner, atMost: 2, detail }];
}

export async function run(): Promise<Figure[]> {
  await buildContestants();
  const senders = await startSenders();
  return inSchema((location) => compare(location, senders)).finally(senders.close);
}
