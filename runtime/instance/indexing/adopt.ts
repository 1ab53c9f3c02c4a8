import { Activity, Announce, Create, idsOf, type Registry, type Resource } from "../../index.js";
import type { ListedDocument } from "../../pub/index.js";
import { BATCH } from "../entries.js";
import { type Context, type Server, WHOLE_SERVER } from "../server.js";
import type { IndexProgress } from "./filler.js";
import { standardListingsOf, timelineOf } from "./listings.js";
import { loadPosts, type OwnedPost } from "./load.js";

/** A stored post, with the account whose inbox or outbox has it, if one does. */
interface Sighting {
  readonly post: string;
  readonly account?: string;
  readonly booster?: string | undefined;
  readonly time: number;
}

const STEPS_DONE = "instance:setUp";
const ADOPTED = "adopted";

function timeOf(value: Resource | string | undefined): number {
  return Date.parse(Reflect.get(Object(value), "published"));
}

/** The posts of one inbox or outbox, oldest first. */
async function sightingsIn(server: Server, account: string, box: string, now: number): Promise<Sighting[]> {
  const sightings: Sighting[] = [];
  let newerTime = now;
  for await (const id of server.items(account, box)) {
    const activity = await server.get(id);
    if (!Activity.is(activity) || !(Create.is(activity) || Announce.is(activity))) continue;
    // What has no date is as old as what came after it. A date in the future would keep a post on top.
    newerTime = Math.min(now, timeOf(activity) || timeOf(activity.object?.[0]) || newerTime);
    const booster = Announce.is(activity) ? idsOf(activity.actor)[0] : undefined;
    for (const post of idsOf(activity.object)) sightings.push({ post, account, booster, time: newerTime });
  }
  return sightings.reverse();
}

/** The posts that came to no account, such as a stranger's reply deep in a thread, if the store can list its documents. */
async function sightingsBeyond(
  server: Server,
  registry: Registry,
  seen: ReadonlySet<string>,
  now: number,
): Promise<Sighting[]> {
  const { database } = server;
  const sightings: Sighting[] = [];
  for (let after: string | undefined = ""; after !== undefined; ) {
    const listed: ListedDocument[] = (await database.listDocuments?.(after, BATCH)) ?? [];
    // The server keeps records of its own under keys that have a space, which no id does.
    const ids = listed.flatMap(({ id, deleted }) => (deleted || seen.has(id) || id.includes(" ") ? [] : [id]));
    for (const { post } of (await loadPosts(database, registry, ids)).values()) {
      sightings.push({ post: post.id, time: Math.min(now, timeOf(post) || now) });
    }
    after = listed.at(-1)?.id;
  }
  return sightings;
}

async function list(
  context: Context,
  { account, booster }: Sighting,
  { post, ownership }: OwnedPost,
  origin: string,
): Promise<void> {
  const { id } = post;
  for (const { owner, collection } of standardListingsOf(post, ownership.local ? ownership.owner : undefined, origin)) {
    await context.add(owner, collection, id, { public: ownership.public });
  }
  if (account === undefined) return;
  const { owner, collection } = timelineOf(account);
  await context.add(owner, collection, id, { public: true, activity: booster });
}

/**
 * Lists the posts that were stored before the database was first opened as an instance, oldest first. If it is cut
 * short, the next start runs it again.
 */
export async function adoptStoredPosts(
  server: Server,
  registry: Registry,
  now: number,
  onProgress: ((progress: IndexProgress) => void) | undefined,
): Promise<void> {
  if ((await server.entry({ id: WHOLE_SERVER }, STEPS_DONE, ADOPTED)) !== undefined) return;
  const boxes: Sighting[][] = [];
  for await (const { id } of server.accounts.list()) {
    for (const box of ["outbox", "inbox"]) boxes.push(await sightingsIn(server, id, box, now));
  }
  boxes.push(await sightingsBeyond(server, registry, new Set(boxes.flat().map(({ post }) => post)), now));
  const sightings = boxes.flat().sort((one, other) => one.time - other.time);
  for (let start = 0; start < sightings.length; start += BATCH) {
    const batch = sightings.slice(start, start + BATCH);
    await server.transact(
      async (context) => {
        const ids = batch.map(({ post }) => post);
        const stored = await loadPosts(context.transaction, registry, ids);
        for (const sighting of batch) {
          const found = stored.get(sighting.post);
          if (found !== undefined) await list(context, sighting, found, server.origin);
        }
      },
      [STEPS_DONE],
    );
    onProgress?.({ index: "posts", done: start + batch.length, total: sightings.length });
  }
  await server.transact(({ add }) => add(WHOLE_SERVER, STEPS_DONE, ADOPTED, { public: false }));
}
