import { hash } from "node:crypto";
import { Article, Note, PUBLIC, serialize } from "fedloom";
import { createInstance, type Instance, type Page, type Post } from "fedloom/instance";
import type { Account } from "fedloom/pub";
import { context } from "fedloom/vocab/activitystreams";
import { postsWith, standardListingsOf, timelineOf } from "../runtime/instance/indexing/listings.js";
import { keyOfNamed } from "../runtime/pub/store/collections.js";
import { openDriver } from "../runtime/storage/open.js";
import { rowsOf, type Sql } from "../runtime/storage/sql.js";
import { type Figure, sideBySide } from "./measure.js";
import { inFolder, ORIGIN } from "./server/fixture.js";

const SMALL: number = 1000;
const LARGE: number = Number(process.env.FEDLOOM_BENCH_POSTS ?? 1_000_000);
const POSTS_PER_COMMIT: number = 10_000;
const TOPICS: number = 5;
const AUTHORS: number = 100;
const TOPIC: string = "https://topics.example/1";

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

/** One in ten is an article. Ids are scattered, as real ones are: ids that only grow would always hit a warm page. */
function postAt(index: number): Post {
  const author = `https://h${index % AUTHORS}.example/users/author`;
  return (index % 10 === 0 ? Article : Note).create({
    id: `${author}/posts/${hash("md5", String(index))}`,
    attributedTo: author,
    to: PUBLIC,
    content: `<p>Post number ${index}, with <a href="https://example.com/">a link</a> and a few more words.</p>`,
    context: `https://topics.example/${index % TOPICS}`,
  }) as Post;
}

const INSERT_DOCUMENTS: string = `INSERT INTO fedloom_documents (id, owner, local, public, deleted, audience, body)
  SELECT id, owner, 0, 1, 0, '[]', body FROM ${rowsOf("$1", "id TEXT", "owner TEXT", "body TEXT")} given`;
const INSERT_COLLECTION: string = `INSERT INTO fedloom_collections (name, size, public_size, last_position)
  VALUES ($1, 0, 0, 0) ON CONFLICT (name) DO NOTHING`;
const INSERT_ENTRIES: string = `INSERT INTO fedloom_entries (collection, position, item, public)
  SELECT id, last_position + place, item, 1 FROM fedloom_collections, ${rowsOf("$2", "place BIGINT", "item TEXT")} given
  WHERE name = $1`;
const COUNT_ENTRIES: string = `UPDATE fedloom_collections
  SET size = size + $2, public_size = public_size + $2, last_position = last_position + $2 WHERE name = $1`;

/** Writes in bulk the rows that receiving the posts would leave for the reads. Their activities are left out. */
async function store(sql: Sql, alice: Account, posts: readonly Post[]): Promise<void> {
  const documents = posts.map((post) => [post.id, String(post.attributedTo), JSON.stringify(serialize(post))]);
  await sql.run(INSERT_DOCUMENTS, [JSON.stringify(documents)]);
  const itemsByCollection = new Map<string, string[]>();
  for (const post of posts) {
    const own = [timelineOf(alice.id), postsWith(context, String(post.context))];
    for (const { owner, collection } of [...own, ...standardListingsOf(post, undefined, ORIGIN)]) {
      const name = keyOfNamed(collection, owner.id);
      const items = itemsByCollection.get(name) ?? [];
      itemsByCollection.set(name, items);
      items.push(post.id);
    }
  }
  for (const [name, items] of itemsByCollection) {
    await sql.run(INSERT_COLLECTION, [name]);
    await sql.run(INSERT_ENTRIES, [name, JSON.stringify(items.map((item, index) => [index + 1, item]))]);
    await sql.run(COUNT_ENTRIES, [name, items.length]);
  }
}

/** Fills a store, and opens it afresh: the large cache that makes the filling quick is not the measured server's. */
async function openWithPosts(location: string, count: number): Promise<Home> {
  const open = (): Promise<Instance> => createInstance({ origin: ORIGIN, database: location, indexes: [context] });
  const empty = await open();
  const alice = await empty.accounts.ensure({ name: "alice" }).finally(empty.stop);
  const driver = await openDriver(location);
  if (driver.dialect === "sqlite") await driver.all("PRAGMA cache_size = -1000000");
  for (let start = 0; start < count; start += POSTS_PER_COMMIT) {
    const posts = Array.from({ length: Math.min(POSTS_PER_COMMIT, count - start) }, (_, index) =>
      postAt(start + index),
    );
    await driver.transaction((sql) => store(sql, alice, posts));
  }
  // A server that grew to this size would have been analysed by autovacuum.
  if (driver.dialect === "postgres")
    await driver.all("ANALYZE fedloom_documents, fedloom_entries, fedloom_collections");
  await driver.close();
  return { instance: await open(), alice };
}

/** Reads page after page, and starts again at the end. So the large store is seldom asked for what it has just read. */
function pager(home: Home, read: Read): () => Promise<void> {
  let after: string | undefined;
  return async () => {
    const { items, next } = await read(home, after);
    if (items.length !== 20) throw new Error(`A page had ${items.length} posts.`);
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
  for (const { instance } of [small, large]) await instance.stop();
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
