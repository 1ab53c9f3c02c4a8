import { hash } from "node:crypto";
import { statSync } from "node:fs";
import { keyOf } from "../runtime/pub/store/collections.js";
import { type Figure, sideBySide } from "./measure.js";
import { addFollower, closeHome, createWithFollowers, type Home, inFolder, openHome } from "./server/fixture.js";

const ROUNDS: number = 40;
const ADDED_AT_A_TIME: number = 200;

/** Spread evenly over the indexes, as real followers are: ids that only grow would always hit a warm page. */
function followerId(index: number): string {
  const scattered = hash("md5", String(index));
  return `https://h${scattered.slice(0, 3)}.example/users/${scattered.slice(3, 15)}`;
}

async function read({ server }: Home, url: string): Promise<{ last: string; orderedItems?: string[] }> {
  const response = await server.fetch(new Request(url, { headers: { accept: "application/activity+json" } }));
  if (!response.ok) throw new Error(`${url} gave ${response.status}.`);
  return response.json();
}

async function lastPageOf(home: Home): Promise<() => Promise<unknown>> {
  const { last } = await read(home, home.alice.followers);
  if (!(await read(home, last)).orderedItems?.includes(followerId(0))) throw new Error(`${last} is not the last page.`);
  return () => read(home, last);
}

/** The mean milliseconds of adding one. The newcomers then leave again, so that the collection keeps its size. */
async function timeAdding({ server: { database }, alice }: Home, round: number): Promise<number> {
  const ids = Array.from({ length: ADDED_AT_A_TIME }, (_, index) => followerId(-1 - index - round * ADDED_AT_A_TIME));
  const start = performance.now();
  for (const id of ids) await database.transaction((tx) => addFollower(tx, alice, id));
  const mean = (performance.now() - start) / ids.length;
  await database.transaction(async (tx) => {
    for (const id of ids) await tx.removeEntry(keyOf("followers", alice.id), id);
  });
  return mean;
}

function figure(name: string, { small, large }: Record<"small" | "large", number>): Figure {
  const detail = `${(large * 1000).toFixed(0)} µs at a million, ${(small * 1000).toFixed(0)} µs at a thousand`;
  return {
    name: `${name} at a million followers, over the cost at a thousand`,
    value: large / small,
    atMost: 2,
    detail,
  };
}

/** SQLite on disk. Each follower is a commit of its own, checkpoints included, and the page is a whole GET. */
export function run(): Promise<Figure[]> {
  return inFolder(async (file) => {
    await createWithFollowers(file("small.db"), 1000, followerId);
    await createWithFollowers(file("large.db"), 1_000_000, followerId);
    const [small, large] = [await openHome(file("small.db")), await openHome(file("large.db"))];
    const page = await sideBySide({ small: await lastPageOf(small), large: await lastPageOf(large) });
    const add = { small: 0, large: 0 };
    for (let round = 0; round < ROUNDS; round++) {
      add.small += (await timeAdding(small, round)) / ROUNDS;
      add.large += (await timeAdding(large, round)) / ROUNDS;
    }
    for (const home of [small, large]) await closeHome(home);
    const megabytes = statSync(file("large.db")).size / 2 ** 20;
    const size = { name: "Megabytes for a million followers", value: megabytes, detail: "their entries and addresses" };
    return [figure("Adding a follower", add), figure("Reading the last page", page), size];
  });
}
