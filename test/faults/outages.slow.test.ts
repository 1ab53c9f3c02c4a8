import { setTimeout } from "node:timers/promises";
import fc from "fast-check";
import { expect } from "vitest";
import { openStore } from "../support/stores.js";
import { start } from "./processes.js";
import { ownPgBouncer, ownPostgres, ownRedis, testWith } from "./services.js";
import { createWorld, progress } from "./world.js";

const healthOf = async ({ address }) => (await fetch(`${address}/health`)).status;

async function serveUnderLoad(world, args) {
  const server = await start("serve", args, { LEASE_MS: 4000 });
  world.addresses = [server.address];
  world.load();
  await progress(world, 10);
  return server;
}

/** Stops a service at seeded moments, for seeded times. Some are long enough for workers to be replaced meanwhile. */
async function disturb(world, service, signals, seed) {
  const outage = fc.record({
    requestsBefore: fc.integer({ min: 1, max: 12 }),
    signal: fc.constantFrom(...signals),
    downMs: fc.constantFrom(0, 300, 1200, 3000),
  });
  const longest = { requestsBefore: 1, signal: signals[0], downMs: 3000 };
  for (const { requestsBefore, signal, downMs } of [...fc.sample(outage, { seed, numRuns: 4 }), longest]) {
    await progress(world, requestsBefore);
    await service.stop(signal);
    await setTimeout(downMs);
    await service.start();
  }
}

testWith("postgres")("all that is acknowledged is delivered while PostgreSQL stops and starts at random", async () => {
  const postgres = await ownPostgres();
  const world = await createWorld(postgres.url);
  const server = await serveUnderLoad(world, ["--db", postgres.url]);
  await disturb(world, postgres, ["SIGINT", "SIGQUIT"], 1);
  await progress(world, 10);
  await world.verify();
  expect(server.log.map(({ event }) => event)).toContain("queue-error");
  expect([await healthOf(server), await server.end("SIGTERM")]).toEqual([200, 0]);
});

testWith("postgres", "redis-server")(
  "a separate worker delivers all while PostgreSQL and Redis stop at random",
  async () => {
    const [postgres, redis] = await Promise.all([ownPostgres(), ownRedis()]);
    const world = await createWorld(postgres.url);
    const args = ["--db", postgres.url, "--queue", redis.url];
    const worker = await start("worker", args, { LEASE_MS: 4000 });
    const server = await serveUnderLoad(world, [...args, "--no-worker"]);
    await Promise.all([
      disturb(world, postgres, ["SIGINT", "SIGQUIT"], 2),
      disturb(world, redis, ["SIGTERM", "SIGKILL"], 3),
    ]);
    await progress(world, 10);
    await world.verify();
    expect([await healthOf(server), await server.end("SIGTERM"), await worker.end("SIGTERM")]).toEqual([200, 0, 0]);
  },
);

testWith("postgres", "pgbouncer").each([
  ["that pools sessions", ["pool_mode = session"]],
  ["that pools transactions", ["pool_mode = transaction", "default_pool_size = 3"]],
  ["that drops start-up options", ["pool_mode = transaction", "ignore_startup_parameters = options"]],
])("a schema and BullMQ work behind a PgBouncer %s", async (_, settings) => {
  const pooler = await ownPgBouncer(await ownPostgres(), settings);
  const db = `${pooler}?schema=Social`;
  const [world, neighbour] = [await createWorld(db), await openStore(pooler)];
  await serveUnderLoad(world, ["--db", db, "--queue", db]);
  await world.verify();
  expect(await neighbour.findActor("acct:alice@home.example")).toBeUndefined();
});
