import { setTimeout } from "node:timers/promises";
import { describe, expect, onTestFinished, test } from "vitest";
import { openBullMq } from "../../runtime/storage/postgres.js";
import { times } from "../../runtime/testing/contract/support.js";
import { createWorker, startPeer, until } from "../delivery/support.js";
import { startProxy } from "../support/proxy.js";
import {
  DATABASE_URL,
  openStore,
  REDIS_URL,
  temporaryLocation,
  temporaryPrefix,
  temporarySchema,
} from "../support/stores.js";

async function openBroker(url, database) {
  const broker = await openBullMq(url, database);
  onTestFinished(() => broker.close());
  return broker;
}

describe.each([
  ["PostgreSQL", temporarySchema, DATABASE_URL],
  ["Redis", temporaryPrefix, REDIS_URL],
])("BullMQ on %s", (_, temporaryQueue, isAvailable) => {
  const check = test.runIf(isAvailable);

  check("carries what one worker claims to another, once", async () => {
    const [url, location] = [temporaryQueue(), temporaryLocation()];
    const [ours, theirs] = [await openStore(location), await openStore(location)];
    const [sending, receiving] = await Promise.all([openBroker(url, ours), openBroker(url, theirs)]);
    sending.subscribe = () => async () => {};
    receiving.isFull = async () => true;
    const claimer = await createWorker({ database: ours, broker: sending, pollMs: 20 });
    const sender = await createWorker({ database: theirs, broker: receiving });
    const { origin, posts } = await startPeer();
    await claimer.enqueue("m", { inboxes: times(40, (index) => `${origin}/${index}`) });
    sender.worker.start();
    expect(await claimer.worker.drain()).toMatchObject({ delivered: 40 });
    expect([posts.length, claimer.log.length, sender.log.length]).toEqual([40, 0, 40]);
  });

  check("a job that is lost is handed over again, and one that is stale is dropped", async () => {
    const database = await openStore();
    const broker = await openBroker(temporaryQueue(), database);
    const [publish, withheld] = [broker.publish.bind(broker), []];
    broker.publish = async (deliveries) => (withheld.length === 0 ? withheld.push(...deliveries) : publish(deliveries));
    const { worker, enqueue, skip } = await createWorker({ database, broker, pollMs: 20 });
    const peer = await startPeer();
    await enqueue("create", { inboxes: [peer.inbox], orderingKey: "note" });
    worker.start();
    await until(() => expect(withheld).toHaveLength(1));
    skip(20_000);
    await worker.drain();
    await publish(withheld);
    await enqueue("delete", { inboxes: [peer.inbox], orderingKey: "note" });
    await worker.drain();
    expect(peer.bodies()).toEqual(["create", "delete"]);
  });

  check("two databases that share it do not get each other's jobs", async () => {
    const url = temporaryQueue();
    const [ours, theirs] = [await openBroker(url, await openStore()), await openBroker(url, await openStore())];
    const taken = [];
    const stops = [theirs.subscribe(async () => taken.push("theirs"))];
    await ours.publish([{ id: 1, lease: 1 }]);
    await theirs.publish([{ id: 1, lease: 1 }]);
    await until(() => expect(taken).toContain("theirs"));
    stops.push(ours.subscribe(async () => taken.push("ours")));
    await until(() => expect(taken).toEqual(["theirs", "ours"]));
    await Promise.all(stops.map((stop) => stop()));
  });

  check("a worker that starts during an outage works once it is over", async () => {
    const proxy = await startProxy(temporaryQueue());
    const broker = await openBroker(proxy.url, await openStore());
    const taken = [];
    proxy.cut();
    onTestFinished(broker.subscribe(async (deliveries) => taken.push(...deliveries)));
    await until(() => expect(proxy.refused()).toBeGreaterThan(2));
    proxy.restore();
    await until(() => broker.publish([{ id: 1, lease: 1 }]));
    await until(() => expect(taken).toContainEqual({ id: 1, lease: 1 }));
  });

  check("an outage is waited out calmly, and is an error at the start", async () => {
    const proxy = await startProxy(temporaryQueue());
    const database = await openStore();
    const { worker, enqueue } = await createWorker({
      database,
      broker: await openBroker(proxy.url, database),
      leaseMs: 3000,
    });
    const peer = await startPeer();
    await enqueue("before", { inboxes: [peer.inbox] });
    worker.start();
    await worker.drain();
    proxy.cut();
    await enqueue("during", { inboxes: [peer.inbox] });
    await expect(openBullMq(proxy.url, database)).rejects.toMatchObject({ code: "queue-unavailable" });
    const start = performance.now();
    await setTimeout(1000);
    expect(proxy.refused() / (performance.now() - start), "connections a millisecond").toBeLessThan(0.05);
    proxy.restore();
    await until(() => expect(peer.bodies()).toEqual(["before", "during"]));
  });
});
