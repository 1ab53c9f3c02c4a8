import { hash } from "node:crypto";
import { type Figure, sideBySide } from "./measure.js";
import { addFollower, addFollowers, closeHome, type Home, inFolder, openHome } from "./server/fixture.js";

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

async function tasksAt(home: Home, size: number): Promise<Record<"add" | "page", () => Promise<unknown>>> {
  await addFollowers(home, size, followerId);
  const { last } = await read(home, home.alice.followers);
  if (!(await read(home, last)).orderedItems?.includes(followerId(0))) throw new Error(`${last} is not the last page.`);
  let next = size;
  return {
    add: () => home.server.database.transaction((tx) => addFollower(tx, home.alice, followerId(next++))),
    page: () => read(home, last),
  };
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

/** SQLite on disk. Each follower is a commit of its own, and the page is a whole GET through the handler. */
export function run(): Promise<Figure[]> {
  return inFolder(async (file) => {
    const homes = [await openHome(file("small.db")), await openHome(file("large.db"))] as const;
    const [small, large] = [await tasksAt(homes[0], 1000), await tasksAt(homes[1], 1_000_000)];
    const page = await sideBySide({ small: small.page, large: large.page });
    const add = await sideBySide({ small: small.add, large: large.add });
    for (const home of homes) await closeHome(home);
    return [figure("Adding a follower", add), figure("Reading the last page", page)];
  });
}
