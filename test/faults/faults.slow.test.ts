import { execFileSync, spawnSync } from "node:child_process";
import { statSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import fc from "fast-check";
import { expect, test } from "vitest";
import { until } from "../delivery/support.js";
import { startProxy } from "../support/proxy.js";
import {
  clearPrefix,
  DATABASE_URL,
  REDIS_URL,
  storeKinds,
  temporaryLocation,
  temporaryPrefix,
  temporarySchema,
} from "../support/stores.js";
import { start } from "./processes.js";
import { createWorld, progress } from "./world.js";

async function serveUnderLoad(world, args, env = {}) {
  const server = await start("serve", args, env);
  world.addresses = [server.address];
  world.load();
  await progress(world, 10);
  return server;
}

const healthOf = async ({ address }) => (await fetch(`${address}/health`)).status;

test.each(storeKinds)("kill -9 at 20 random moments loses nothing on %s", async (kind) => {
  const db = temporaryLocation(kind);
  const world = await createWorld(db);
  const moments = fc.sample(fc.tuple(fc.integer({ min: 1, max: 8 }), fc.nat(60)), { seed: 20, numRuns: 20 });
  world.load();
  for (let life = 0; life <= moments.length; life++) {
    // Each life's clock is half a minute ahead of the last one's, in place of a wait for its leases.
    const server = await start("serve", ["--db", db], { SKEW_MS: life * 31_000 });
    world.addresses = [server.address];
    if (life === moments.length) break;
    await progress(world, moments[life][0]);
    await setTimeout(moments[life][1]);
    world.addresses = [];
    await server.end("SIGKILL");
  }
  await world.verify();
});

test.runIf(DATABASE_URL)("a server rides out cuts of its connection to PostgreSQL", async () => {
  const db = temporarySchema();
  const [world, proxy] = [await createWorld(db), await startProxy(db)];
  const server = await serveUnderLoad(world, ["--db", proxy.url], { LEASE_MS: 4000 });
  for (let cuts = 0; cuts < 3; cuts++) {
    const refused = world.refusals.length;
    proxy.cut();
    await until(() => expect(world.refusals.length).toBeGreaterThan(refused + 4));
    expect(await healthOf(server)).toBe(503);
    proxy.restore();
    await progress(world, 15);
  }
  expect(await healthOf(server)).toBe(200);
  await world.verify();
  expect(await server.end("SIGTERM")).toBe(0);
});

test.runIf(REDIS_URL)("a server takes requests while Redis is away, and delivers when it is back, empty", async () => {
  const [db, queue] = [temporaryLocation(), temporaryPrefix()];
  const [world, proxy] = [await createWorld(db), await startProxy(queue)];
  const server = await serveUnderLoad(world, ["--db", db, "--queue", proxy.url], { LEASE_MS: 4000 });
  proxy.cut();
  await progress(world, 20);
  await clearPrefix(new URL(queue).searchParams.get("prefix"));
  proxy.restore();
  await progress(world, 20);
  await world.verify();
  expect(world.refusals).toEqual([]);
  proxy.cut();
  expect(await server.end("SIGTERM")).toBe(0);
});

const hasPrlimit = spawnSync("prlimit", ["--version"]).status === 0;

test.runIf(hasPrlimit)("with no room to write, a server acknowledges nothing, and goes on once there is", async () => {
  const db = temporaryLocation();
  const world = await createWorld(db);
  const server = await serveUnderLoad(world, ["--db", db]);
  const limitFiles = (size) => execFileSync("prlimit", ["--pid", String(server.pid), `--fsize=${size}:`]);
  limitFiles(statSync(`${db}-wal`).size + 300_000);
  await until(() => expect(world.refusals.length).toBeGreaterThan(20));
  expect(server.log).toContainEqual(expect.objectContaining({ code: expect.stringMatching(/^database-/) }));
  limitFiles("unlimited");
  await progress(world, 20);
  await world.verify();
});

test.runIf(DATABASE_URL)("two servers and two workers on one PostgreSQL apply no side effect twice", async () => {
  const db = temporarySchema();
  const world = await createWorld(db);
  const servers = [1, 2].map(() => start("serve", ["--db", db, "--no-worker"]));
  const workers = [1, 2].map(() => start("worker", ["--db", db]));
  const processes = await Promise.all([...servers, ...workers]);
  world.addresses = processes.slice(0, 2).map(({ address }) => address);
  world.load();
  await progress(world, 120);
  await world.verify();
  const delivers = ({ log }) => log.some(({ event }) => event === "delivery-done");
  expect(processes.map(delivers)).toEqual([false, false, true, true]);
  expect(await Promise.all(processes.map(({ end }) => end("SIGTERM")))).toEqual([0, 0, 0, 0]);
});
