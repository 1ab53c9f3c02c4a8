import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Account, createActor, type SideEffectActor } from "fedloom/pub";
import { openSqlite } from "fedloom/sqlite";
import pg from "pg";
import type { Database, Transaction } from "../../runtime/pub/database.js";
import type { DeliveryOptions } from "../../runtime/pub/delivery/options.js";
import { keyOf } from "../../runtime/pub/store/collections.js";
import { SqlDatabase } from "../../runtime/storage/database.js";
import { openDriver } from "../../runtime/storage/open.js";
import type { Figure } from "../measure.js";

/** The origin of the measured server. Requests for it go to a loopback port, or straight to its handler. */
export const ORIGIN: string = "https://home.example";

export interface Home {
  readonly server: SideEffectActor;
  readonly alice: Account;
}

/** Runs a task with a folder on disk, which is removed afterwards. */
export async function inFolder<Result>(task: (file: (name: string) => string) => Promise<Result>): Promise<Result> {
  const folder = mkdtempSync(join(tmpdir(), "fedloom-bench-"));
  try {
    return await task((name) => join(folder, name));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Takes figures with the URL of a PostgreSQL schema, which is dropped afterwards. Without `DATABASE_URL` there are none. */
export async function inSchema(task: (location: string) => Promise<Figure[]>): Promise<Figure[]> {
  const { DATABASE_URL: url } = process.env;
  if (!url) console.log("  PostgreSQL is left out: DATABASE_URL is not set.");
  if (!url) return [];
  const schema = `bench_${crypto.randomUUID().replaceAll("-", "")}`;
  const location = new URL(url);
  location.searchParams.set("schema", schema);
  const client = new pg.Client(url);
  await client.connect();
  try {
    await client.query(`CREATE SCHEMA ${schema}`);
    return await task(location.href);
  } finally {
    await client.query(`DROP SCHEMA IF EXISTS ${schema}, ${schema}_bullmq CASCADE`).finally(() => client.end());
  }
}

/** A server with default settings, and one account. */
export async function openHome(store: string | Database, delivery: DeliveryOptions = {}): Promise<Home> {
  const database = typeof store === "string" ? await openSqlite(store) : store;
  const server = await createActor({ origin: ORIGIN, database, delivery, allowPrivateNetwork: true });
  return { server, alice: await server.accounts.ensure({ name: "alice" }) };
}

export async function closeHome({ server }: Home): Promise<void> {
  await server.stop();
  await server.database.close();
}

/** What delivery and paging need of a follower: its place in the collection, and its inbox. */
export async function addFollower(tx: Transaction, account: Account, actor: string): Promise<void> {
  await tx.addEntry(keyOf("followers", account.id), { item: actor, public: true });
  await tx.saveAddress({ actor, inbox: `${actor}/inbox`, checkedAt: Date.now() });
}

/** Makes a server's database with followers. To be quick, SQLite has a cache that the measured server does not get. */
export async function createWithFollowers(file: string, count: number, idOf: (index: number) => string): Promise<void> {
  const driver = await openDriver(file);
  if (driver.dialect === "sqlite") await driver.all("PRAGMA cache_size = -500000");
  const home = await openHome(new SqlDatabase(driver));
  await home.server.database.transaction(async (tx) => {
    for (let index = 0; index < count; index++) await addFollower(tx, home.alice, idOf(index));
  });
  await closeHome(home);
}
