import { FedloomError, type Registry } from "../../index.js";
import type { Entry } from "../../pub/index.js";
import { BATCH } from "../entries.js";
import { type Context, type Server, WHOLE_SERVER } from "../server.js";
import type { Index } from "./indexes.js";
import { ALL_POSTS } from "./listings.js";
import { loadPosts } from "./load.js";

/** How far the filling of an index has come. */
export interface IndexProgress {
  /** The property's name; `types` for the application's own types; `posts` for what an earlier release stored. */
  readonly index: string;
  readonly done: number;
  readonly total: number;
}

/** The indexes that are complete or being filled. An entry's `activity` is `complete`, or where the filling stands. */
const STATES = "instance:indexes";
const COMPLETE = "complete";
const CHECK_EVERY_MS = 1000;

/** Adds to an index the batch of posts that comes after a position among all posts, and gives their entries, newest first. */
async function addPostsAfter(context: Context, registry: Registry, index: Index, position: number): Promise<Entry[]> {
  const entries = await context.entries(ALL_POSTS.owner, ALL_POSTS.collection, { newerThan: position, limit: BATCH });
  const ids = entries.map(({ item }) => item);
  const stored = await loadPosts(context.transaction, registry, ids);
  for (const { item, public: isPublic } of entries.toReversed()) {
    const post = stored.get(item)?.post;
    for (const { owner, collection } of post ? index.listingsOf(post) : []) {
      // A post that came during the filling is listed already, and must move ahead of the older ones.
      await context.remove(owner, collection, item);
      await context.add(owner, collection, item, { public: isPublic });
    }
  }
  return entries;
}

/** Takes the filling of an index one batch further. Any number of processes may take turns at it. */
async function fillBatch(
  context: Context,
  registry: Registry,
  index: Index,
): Promise<(IndexProgress & { isLast: boolean }) | undefined> {
  const state = (await context.entry(WHOLE_SERVER, STATES, index.id))?.activity ?? "0 0";
  if (state === COMPLETE) return undefined;
  const [position = 0, doneBefore = 0] = state.split(" ").map(Number);
  const batch = await addPostsAfter(context, registry, index, position);
  // What was stored while the last batch was being added now stands behind it, and so is added again.
  const late = batch[0] && batch.length < BATCH ? await addPostsAfter(context, registry, index, batch[0].position) : [];
  const [isLast, done] = [batch.length < BATCH && late.length < BATCH, doneBefore + batch.length + late.length];
  await context.remove(WHOLE_SERVER, STATES, index.id);
  const activity = isLast ? COMPLETE : `${(late[0] ?? batch[0])?.position} ${done}`;
  await context.add(WHOLE_SERVER, STATES, index.id, { public: false, activity });
  const total = isLast ? done : Math.max(done, await context.count(ALL_POSTS.owner, ALL_POSTS.collection));
  return { index: index.name, done, total, isLast };
}

/** Fills an application's indexes from the stored posts, and knows which are complete. */
export class Filler {
  readonly #indexes: readonly Index[];
  readonly #registry: Registry;
  readonly #onProgress: ((progress: IndexProgress) => void) | undefined;
  readonly #running = new Map<string, Promise<void>>();
  #isStopped = false;
  #othersCheckedAt = Number.NEGATIVE_INFINITY;

  constructor(
    indexes: readonly Index[],
    registry: Registry,
    onProgress: ((progress: IndexProgress) => void) | undefined,
  ) {
    this.#indexes = indexes;
    this.#registry = registry;
    this.#onProgress = onProgress;
  }

  /** Fills what fits in one batch before it resolves, and the rest in the background. */
  async start(server: Server, onError: (error: unknown) => void): Promise<void> {
    for (const index of this.#indexes) {
      if ((await this.#isComplete(server, index)) || (await this.#fillBatch(server, index))) continue;
      this.complete(server, index).catch((error) => this.#isStopped || onError(error));
    }
  }

  /** Resolves when an index lists every post that it should. */
  async complete(server: Server, index: Index): Promise<void> {
    if (await this.#isComplete(server, index)) return;
    const running =
      this.#running.get(index.id) ?? this.#fill(server, index).finally(() => this.#running.delete(index.id));
    this.#running.set(index.id, running);
    await running;
  }

  /** Ends the filling after the batch in hand. The next start goes on from there. */
  async stop(): Promise<void> {
    this.#isStopped = true;
    await Promise.allSettled(this.#running.values());
  }

  /** Marks as unfilled the indexes that this process lacks, since it is about to store a post without them. */
  async forgetOthers(context: Context): Promise<void> {
    if (performance.now() - this.#othersCheckedAt < CHECK_EVERY_MS) return;
    const others: string[] = [];
    for await (const id of context.items(WHOLE_SERVER, STATES)) {
      if (!this.#indexes.some((index) => index.id === id)) others.push(id);
    }
    for (const id of others) await context.remove(WHOLE_SERVER, STATES, id);
    // This transaction may yet roll back, so only finding none counts as a check.
    if (others.length === 0) this.#othersCheckedAt = performance.now();
  }

  async #isComplete(server: Server, { id }: Index): Promise<boolean> {
    return (await server.entry({ id: WHOLE_SERVER }, STATES, id))?.activity === COMPLETE;
  }

  async #fill(server: Server, index: Index): Promise<void> {
    do {
      // SQLite answers without waiting, so requests would starve without a pause.
      await new Promise((resolve) => setTimeout(resolve));
      if (this.#isStopped)
        throw new FedloomError("stopped", `The server stopped before the index "${index.name}" was filled.`);
    } while (!(await this.#fillBatch(server, index)));
  }

  /** Says whether the index is now complete. */
  async #fillBatch(server: Server, index: Index): Promise<boolean> {
    const result = await server.transact(
      (context) => fillBatch(context, this.#registry, index),
      [`${STATES} ${index.id}`],
    );
    if (result === undefined) return true;
    const { isLast, ...progress } = result;
    if (progress.total > 0) this.#onProgress?.(progress);
    return isLast;
  }
}
