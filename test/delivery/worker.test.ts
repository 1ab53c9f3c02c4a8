import { setTimeout } from "node:timers/promises";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { times } from "../../runtime/testing/contract/support.js";
import { openStore, storeKinds, temporaryLocation } from "../support/stores.js";
import { createWorker, startPeer, until } from "./support.js";

const HANG = () => {};

test("hosts that hang hold up no other", async () => {
  const { worker, enqueue } = await createWorker({ timeoutMs: 600_000 });
  const hanging = await Promise.all(times(150, () => startPeer(HANG)));
  const healthy = await startPeer();
  await enqueue("first", { inboxes: hanging.flatMap(({ origin }) => times(5, (index) => `${origin}/${index}`)) });
  worker.start();
  await until(() => expect(hanging.every(({ posts }) => posts.length === 1)).toBe(true));
  await enqueue("second", { inboxes: times(30, (index) => `${healthy.origin}/${index}`) });
  await until(() => expect(healthy.posts).toHaveLength(30));
  for (const { sockets } of hanging) for (const socket of sockets) socket.destroy();
});

test.each([
  [{ perHost: 3 }, 1, 3],
  [{ concurrency: 4 }, 3, 4],
])("%o bounds the open requests, on connections that are kept alive", async (options, hosts, most) => {
  const { worker, enqueue } = await createWorker(options);
  let [open, peak] = [0, 0];
  const answer = async () => {
    peak = Math.max(peak, ++open);
    await setTimeout(10);
    open--;
    return 202;
  };
  const peers = await Promise.all(times(hosts, () => startPeer(answer)));
  await enqueue("m", { inboxes: peers.flatMap(({ origin }) => times(30, (index) => `${origin}/${index}`)) });
  expect(await worker.drain()).toMatchObject({ delivered: 30 * hosts });
  expect(peak).toSatisfy((count) => count > 1 && count <= most);
  expect(peers[0].sockets.size).toBeLessThan(15);
});

test("a request that hangs or is reset is tried again", async () => {
  const { worker, enqueue } = await createWorker({ timeoutMs: 500, firstRetryMs: 1 });
  const faults = [HANG, (response) => void response.socket.resetAndDestroy()];
  const peer = await startPeer((_post, response) => (faults.shift() ?? (() => 202))(response));
  await enqueue("m", { inboxes: [peer.inbox] });
  expect(await worker.drain({ waitMs: 60_000 })).toMatchObject({ delivered: 1 });
  expect(faults).toEqual([]);
});

describe.each(storeKinds)("%s", (kind) => {
  test("two workers keep each object's order at each inbox, though peers fail at random", async () => {
    const location = temporaryLocation(kind);
    const options = { firstRetryMs: 1, pollMs: 10 };
    const one = await createWorker({ ...options, database: await openStore(location) });
    const two = await createWorker({ ...options, database: await openStore(location) });
    const statuses = fc.sample(fc.constantFrom(202, 202, 202, 500, 429), { seed: 7, numRuns: 1000 });
    const accepted = {};
    const answer = ({ headers, body }) => {
      const [status, [object, version]] = [statuses.pop(), body.split(" ")];
      const line = `${headers.host} ${object}`;
      if (status === 202) accepted[line] = `${accepted[line] ?? ""}${version}`;
      return status;
    };
    const peers = await Promise.all(times(3, () => startPeer(answer)));
    two.worker.start();
    for (const version of "01234") {
      // An inbox is sometimes known, and sometimes to be looked up.
      const audience = "03".includes(version)
        ? { recipients: peers.map(({ origin }) => origin) }
        : { inboxes: peers.map(({ inbox }) => inbox) };
      for (const object of "abcd") await one.enqueue(`${object} ${version}`, { orderingKey: object, ...audience });
    }
    await one.worker.drain({ waitMs: 90_000 });
    expect(Object.values(accepted)).toEqual(times(12, () => "01234"));
  });
});

test("a slow request keeps its lease, and stopping hands it back at once", async () => {
  const { worker, enqueue, database, skip, summary } = await createWorker({ leaseMs: 90_000 });
  const peer = await startPeer(() => (peer.posts.length === 1 ? undefined : 202));
  await enqueue("m", { inboxes: [peer.inbox] });
  worker.start();
  await until(() => expect(peer.posts).toHaveLength(1));
  skip(60_000);
  await until(async () => expect((await database.deliveries.list(1))[0].at).toBeGreaterThan(Date.now() + 120_000));
  await worker.stop();
  expect(await database.deliveries.list(1)).toMatchObject([{ attempts: 0 }]);
  await worker.drain();
  expect(await summary()).toMatchObject({ delivered: 1 });
});

test("what a crashed worker had claimed is sent within a minute", async () => {
  const { worker, enqueue, database, skip } = await createWorker();
  const peer = await startPeer();
  await enqueue("m", { inboxes: [peer.inbox] });
  const crashed = await createWorker({
    database,
    client: { post: () => Promise.reject(new Error("Crashed.")) },
    store: Object.assign(bound(database.deliveries), { settle: async () => {} }),
  });
  await crashed.worker.drain();
  expect(await worker.drain()).toMatchObject({ pending: 1 });
  skip(20_000);
  expect(await worker.drain()).toMatchObject({ delivered: 1 });
});

function bound(store) {
  const names = Object.getOwnPropertyNames(Object.getPrototypeOf(store));
  return Object.fromEntries(names.map((name) => [name, store[name].bind(store)]));
}

test("an outcome outlasts a failure of the store, so nothing is sent twice", async () => {
  const database = await openStore();
  const store = bound(database.deliveries);
  store.settle = async () => {
    store.settle = bound(database.deliveries).settle;
    throw new Error("The disk is full.");
  };
  const { worker, enqueue, log, summary } = await createWorker({ database, store, leaseMs: 600_000 });
  const peer = await startPeer();
  await enqueue("m", { inboxes: [peer.inbox] });
  worker.start();
  await until(async () => expect(await summary()).toMatchObject({ delivered: 1 }));
  expect(peer.posts).toHaveLength(1);
  expect(log).toContainEqual({ level: "error", event: "worker-error", error: "The disk is full." });
});

test("drain reports progress, rejects if the store fails, and leaves a started worker running", async () => {
  const { worker, enqueue, database } = await createWorker();
  const peer = await startPeer();
  const reports = [];
  worker.start();
  await enqueue("first", { inboxes: [peer.inbox] });
  await worker.drain({ onProgress: (summary) => reports.push(summary) });
  expect(reports.at(-1)).toMatchObject({ delivered: 1 });
  await enqueue("second", { inboxes: [peer.inbox] });
  await until(() => expect(peer.bodies()).toEqual(["first", "second"]));
  await database.close();
  await expect(worker.drain()).rejects.toMatchObject({ code: "database-closed" });
});

test.each([{ perHost: 0 }, { concurrency: Number.NaN }, { timeoutMs: "5" }])("%o is refused", async (options) => {
  await expect(createWorker(options)).rejects.toMatchObject({ code: "invalid-option" });
});
