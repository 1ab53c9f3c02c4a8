import { randomBytes } from "node:crypto";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { openDatabase } from "../../runtime/storage/open.js";
import { temporaryFolder } from "./cli.js";

export const { DATABASE_URL, REDIS_URL } = process.env;

/** The stores that can be tested here. */
export const storeKinds = DATABASE_URL ? ["SQLite", "PostgreSQL"] : ["SQLite"];

export async function queryPostgres(statement: string) {
  const { default: pg } = await import("pg");
  const client = new pg.Client(DATABASE_URL);
  await client.connect();
  return client.query(statement).finally(() => client.end());
}

/** The URL of a schema of the running test's own. */
export function temporarySchema() {
  const schema = `test_${randomBytes(6).toString("hex")}`;
  onTestFinished(() => queryPostgres(`DROP SCHEMA IF EXISTS ${schema}, ${schema}_bullmq CASCADE`));
  const url = new URL(DATABASE_URL);
  url.searchParams.set("schema", schema);
  return url.href;
}

/** The URL of a Redis prefix of the running test's own. */
export function temporaryPrefix() {
  const prefix = `test_${randomBytes(6).toString("hex")}`;
  onTestFinished(() => clearPrefix(prefix));
  const url = new URL(REDIS_URL);
  url.searchParams.set("prefix", prefix);
  return url.href;
}

export async function clearPrefix(prefix: string) {
  const { Redis } = await import("ioredis");
  const redis = new Redis(REDIS_URL);
  for (const key of await redis.keys(`${prefix}:*`)) await redis.del(key);
  redis.disconnect();
}

/** What `--db` takes, for a database that is removed when the running test ends. */
export function temporaryLocation(kind = "SQLite") {
  return kind === "PostgreSQL" ? temporarySchema() : join(temporaryFolder(), "fedloom.db");
}

/** Opens a database until the running test ends. */
export async function openStore(location = ":memory:") {
  const database = await openDatabase(location);
  onTestFinished(() => database.close());
  return database;
}
