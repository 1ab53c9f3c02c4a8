import { hash } from "node:crypto";
import { Article, Note, PUBLIC, serialize } from "fedloom";
import { createInstance, type Instance, type Page, type Post } from "fedloom/instance";
import type { Account, Transaction } from "fedloom/pub";
import { context } from "fedloom/vocab/activitystreams";
import { postsWith, standardListingsOf, timelineOf } from "../runtime/instance/indexing/listings.js";
import { openDatabase } from "../runtime/storage/open.js";
import { type Figure, sideBySide } from "./measure.js";
import { inFolder, ORIGIN } from "./server/fixture.js";

const SMALL: number = 1000;
const LARGE: number = Number(process.env.FEDLOOM_BENCH_POSTS ?? 1_000_000);
/** Each write counts its collection's row up, which PostgreSQL does ever more slowly within one transaction. */
const POSTS_PER_COMMIT: number = 200;
const TOPICS: number = 5;
const AUTHORS: number = 100;
const TOPIC: string = "https://topics.example/0";

interface Home {
  readonly instance: Instance;
  readonly alice: Account;
}

type Read = (home: Home, after?: string) => Promise<Page<Post>>;

const READS: Readonly<Record<string, Read>> = {
  timeline: ({ instance, alice }, after) => instance.timeline(alice, { after }),
  "find by an index": ({ instance, alice }, after) =>
    instance.find(Note, { where: { context: TOPIC }, reader: alice, after }),
  "find by type": ({ instance }, after) => instance.find(Article, { after }),
};

/** One in eleven is an article. Ids are scattered, as real ones are: ids that only grow would always hit a warm page. */
function postAt(index: number): Post {
  const author = `https://h${index % AUTHORS}.example/users/author`;
  return (index % 11 === 0 ? Article : Note).create({
    id: `${author}/posts/${hash("md5", String(index))}`,
    attributedTo: author,
    to: PUBLIC,
    content: `<p>Post number ${index}, with <a href="https://example.com/">a link</a> and a few more words.</p>`,
    context: `https://topics.example/${index % TOPICS}`,
  }) as Post;
}

/** Writes the rows that receiving a post leaves for the reads, without its signature, its activity and its commit. */
async function store(tx: Transaction, alice: Account, post: Post): Promise<void> {
  const access = { owner: String(post.attributedTo), local: false, public: true, audience: [], deleted: false };
  await tx.insertDocument({ id: post.id, ...access, body: JSON.stringify(serialize(post)) });
  const listings = [
    timelineOf(alice.id),
    postsWith(context, String(post.context)),
    ...standardListingsOf(post, undefined, ORIGIN),
  ];
  for (const { owner, collection } of listings)
    await tx.addEntry(`effect:${collection} ${owner.id}`, { item: post.id, public: true });
}

async function openWithPosts(location: string, count: number): Promise<Home> {
  const database = await openDatabase(location);
  const instance = await createInstance({ origin: ORIGIN, database, indexes: [context] });
  const alice = await instance.accounts.ensure({ name: "alice" });
  for (let start = 0; start < count; start += POSTS_PER_COMMIT) {
    await database.transaction(async (tx) => {
      for (let index = start; index < Math.min(start + POSTS_PER_COMMIT, count); index++)
        await store(tx, alice, postAt(index));
    });
  }
  return { instance, alice };
}

/** Reads page after page, and starts again at the end. So the large store is seldom asked for what it has just read. */
function pager(home: Home, read: Read): () => Promise<void> {
  let after: string | undefined;
  return async () => {
    const { items, next } = await read(home, after);
    if (items.length !== 20 && next !== undefined) throw new Error(`A page had ${items.length} posts.`);
    if (items.length === 0) throw new Error("A page was empty.");
    // Only full pages are timed, but for the last of each pass.
    after = next;
  };
}

async function measure(storeName: string, smallLocation: string, largeLocation: string): Promise<Figure[]> {
  const [small, large] = [await openWithPosts(smallLocation, SMALL), await openWithPosts(largeLocation, LARGE)];
  const figures: Figure[] = [];
  for (const [name, read] of Object.entries(READS)) {
    const times = await sideBySide({ small: pager(small, read), large: pager(large, read) });
    figures.push({
      name: `A page of ${name} on ${storeName} at ${LARGE.toLocaleString("en")} posts, over the cost at a thousand`,
      value: times.large / times.small,
      atMost: 2,
      detail: `${times.large.toFixed(2)} ms against ${times.small.toFixed(2)} ms, for 20 posts`,
    });
  }
  for (const { instance } of [small, large]) await instance.stop().then(() => instance.database.close());
  return figures;
}

async function measureOnPostgres(url: string): Promise<Figure[]> {
  const schemas = ["small", "large"].map((size) => `bench_reading_${size}_${process.pid}`);
  const [small = "", large = ""] = schemas.map((schema) => `${url}${url.includes("?") ? "&" : "?"}schema=${schema}`);
  try {
    return await measure("PostgreSQL", small, large);
  } finally {
    const { default: pg } = await import("pg");
    const client = new pg.Client(url);
    await client.connect();
    await client.query(`DROP SCHEMA IF EXISTS ${schemas.join(", ")} CASCADE`).finally(() => client.end());
  }
}

/** SQLite on disk, and PostgreSQL if `DATABASE_URL` names one. */
export async function run(): Promise<Figure[]> {
  const { DATABASE_URL } = process.env;
  const onSqlite = await inFolder((file) => measure("SQLite", file("small.db"), file("large.db")));
  if (DATABASE_URL === undefined) console.log("  Set DATABASE_URL to measure PostgreSQL too.");
  return [...onSqlite, ...(DATABASE_URL === undefined ? [] : await measureOnPostgres(DATABASE_URL))];
}
