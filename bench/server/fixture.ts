import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Account, createActor, type SideEffectActor } from "fedloom/pub";
import { openSqlite } from "fedloom/sqlite";
import type { Database, Transaction } from "../../runtime/pub/database.js";
import type { DeliveryOptions } from "../../runtime/pub/delivery/options.js";
import { keyOf } from "../../runtime/pub/store/collections.js";
import { SqlDatabase } from "../../runtime/storage/database.js";
import { openDriver } from "../../runtime/storage/open.js";

/** Requests to it are handed straight to the handler. */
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
  await tx.saveAddress({ actor, inbox: `${actor}/inbox` });
}

/** Makes a server's file with followers. To be quick, it has a cache that the measured server does not get. */
export async function createWithFollowers(file: string, count: number, idOf: (index: number) => string): Promise<void> {
  const driver = await openDriver(file);
  await driver.all("PRAGMA cache_size = -500000");
  const home = await openHome(new SqlDatabase(driver));
  await home.server.database.transaction(async (tx) => {
    for (let index = 0; index < count; index++) await addFollower(tx, home.alice, idOf(index));
  });
  await closeHome(home);
}
