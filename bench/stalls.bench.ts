import { existsSync, readFileSync } from "node:fs";
import { Note, PUBLIC } from "fedloom";
import { type Figure, sideBySide } from "./measure.js";
import { DIMENSIONS, MANNERS, sizesOf } from "./stalls/dimensions.js";
import { openScene, type Scene } from "./stalls/scene.js";

const LONGEST_STALL_MS: number = 200;
const SCHEDULER_FILE: string = `/proc/self/task/${process.pid}/schedstat`;

/** Milliseconds of the main thread's CPU on Linux, so that a busy machine does not count; elsewhere, of the clock. */
const elapsed: () => number = existsSync(SCHEDULER_FILE)
  ? () => Number.parseInt(readFileSync(SCHEDULER_FILE, "utf8"), 10) / 1e6
  : () => performance.now();

interface Cost {
  readonly total: number;
  /** The most that was spent between two turns of the event loop. */
  readonly stall: number;
}

async function costOf(work: () => Promise<unknown>): Promise<Cost> {
  const start = elapsed();
  let [last, stall] = [start, 0];
  const tick = (): void => {
    const now = elapsed();
    [last, stall] = [now, Math.max(stall, now - last)];
  };
  const timer = setInterval(tick, 1);
  await work();
  tick();
  clearInterval(timer);
  return { total: last - start, stall };
}

/** Grows each dimension in each manner, and reads the inbox after whatever is accepted. */
async function longestStall(): Promise<Figure> {
  const stalls: [what: string, ms: number][] = [];
  for (const dimension of Object.keys(DIMENSIONS)) {
    const scene = await openScene();
    const time = async (what: string, request: Request): Promise<void> => {
      stalls.push([what, (await costOf(async () => (await scene.server.fetch(request)).arrayBuffer())).stall]);
    };
    for (const size of sizesOf(dimension, scene.cast(), 2 ** 20, () => 3.1)) {
      for (const manner of Object.keys(MANNERS)) {
        await time(`${size} of ${dimension}, ${manner}`, await scene.grown(dimension, size, manner));
      }
      await time(`a page after ${size} of ${dimension}`, scene.get(`${scene.account.inbox}?page=first`));
    }
    await scene.server.stop();
  }
  const worst = stalls.toSorted((a, b) => b[1] - a[1]).slice(0, 3);
  return {
    name: "The longest that a request holds the event loop, in milliseconds",
    value: worst[0]?.[1] ?? Number.NaN,
    atMost: LONGEST_STALL_MS,
    detail: `of ${stalls.length} requests: ${worst.map(([what, ms]) => `${ms.toFixed(0)} ms for ${what}`).join("; ")}`,
  };
}

/** The cost of deleting an actor that has answered and liked so many of the account's posts. */
async function deletionOf(scene: Scene, posts: number): Promise<Cost> {
  const { server, account } = scene;
  const send = async (type: string, object: unknown): Promise<void> => {
    const cast = scene.cast(`leaver${posts}`);
    const json = { "@context": "https://www.w3.org/ns/activitystreams", id: `${cast.actor}/${cast.serial}` };
    const request = await scene.sign(scene.post({ ...json, type, actor: cast.actor, to: PUBLIC, object }), cast);
    const response = await server.fetch(request);
    if (!response.ok) throw new Error(await response.text());
  };
  const { actor } = scene.cast(`leaver${posts}`);
  const ids = Array.from({ length: posts }, (_, index) => `${account.id}/objects/${posts}-${index}`);
  for (const [index, id] of ids.entries()) {
    await server.send(account, Note.create({ id, to: PUBLIC }));
    await send("Like", id);
    await send("Create", {
      id: `${actor}/reply/${index}`,
      type: "Note",
      attributedTo: actor,
      inReplyTo: id,
      to: PUBLIC,
    });
  }
  const cost = await costOf(() => send("Delete", actor).then(server.drain));
  if ((await server.count(ids[0] ?? "", "likes")) > 0) throw new Error("The actor's likes are still there.");
  return cost;
}

async function deletion(): Promise<Figure[]> {
  const scene = await openScene();
  await deletionOf(scene, 200);
  const [small, large] = [await deletionOf(scene, 500), await deletionOf(scene, 5000)];
  const detail = `${large.total.toFixed(0)} ms for 5,000 likes and replies, ${small.total.toFixed(0)} ms for 500`;
  return [
    {
      name: "Deleting an actor ten times as large, over the cost",
      value: large.total / small.total,
      atMost: 15,
      detail,
    },
    { name: "The longest stall of that, in milliseconds", value: large.stall, atMost: LONGEST_STALL_MS, detail },
  ];
}

/** Reads an outbox as a stranger for whom one message lies behind so many that are for others. */
async function readerBehind(hidden: number): Promise<() => Promise<void>> {
  const scene = await openScene();
  const { server, account } = scene;
  const cast = scene.cast();
  await server.send(account, Note.create({ content: "Found", to: cast.actor }), { deliver: false });
  for (let index = 0; index < hidden; index++) {
    await server.send(account, Note.create({ to: `${cast.actor}${index}` }), { deliver: false });
  }
  const request = await scene.sign(scene.get(`${account.outbox}?page=first`), cast);
  return async () => {
    if (!(await (await server.fetch(request)).text()).includes("Found")) throw new Error("The page is empty.");
  };
}

async function hiddenItems(): Promise<Figure> {
  const { few, many } = await sideBySide({ few: await readerBehind(10), many: await readerBehind(20_000) });
  const detail = `${(many * 1000).toFixed(0)} µs and ${(few * 1000).toFixed(0)} µs`;
  return {
    name: "A reader's page behind 20,000 hidden items, over that behind 10",
    value: many / few,
    atMost: 2,
    detail,
  };
}

/** SQLite in memory, with requests handed to `fetch`. */
export async function run(): Promise<Figure[]> {
  return [await longestStall(), ...(await deletion()), await hiddenItems()];
}
